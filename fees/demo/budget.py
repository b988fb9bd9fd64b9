"""An invented budget that grows a little each year."""

from typing import Any

from sap.files.loader import load_rows

SOURCE = "the demo's invented budget"
TASKS = ("Yearly auctions", "Monthly auctions", "Quarterly auctions", "Clearing and settlement", "Daily auctions")
STAFF = (210_000, 385_000, 64_000, 340_000, 295_000)
QUARTERLY_BORDERS = ("DE-FR", "BE-DE", "AT-CZ", "AT-HU")
DRIVERS = {
    "IT usage": (14, 31, 4, 12, 39),
    "Hours worked": (3100, 5900, 950, 5200, 4600),
    "Invoice lines": (900, 2600, 240, 7400, 3100),
}
INDIRECT = (
    ("Auction platform licence", 480_000, "IT usage"),
    ("IT maintenance", 215_000, "IT usage"),
    ("Rent", 186_000, "Hours worked"),
    ("Insurance", 48_500, "Hours worked"),
    ("Training", 27_000, "Hours worked"),
    ("Finance department", 232_000, "Invoice lines"),
    ("Audit", 61_000, "Invoice lines"),
)


def load(user: Any = None, **tables: list[dict[str, Any]]) -> None:
    load_rows(tables, source=SOURCE, user=user)


def set_mix(year: int, percent: int, user: Any) -> None:
    load(user, fee_tasks=[{"year": year, "task": TASKS[3], "sap_task": True, "border_key_percent": percent}])


def set_rent(year: int, amount: int, user: Any) -> None:
    load(user, fee_costs=[{"year": year, "item": "Rent", "amount": amount, "driver": "Hours worked"}])


def load_budget(year: int, age: int, user: Any) -> None:
    """`age` counts the years since the first, which is kept only for comparison."""
    growth = 100 + 4 * age
    mixes = (100, 100, 75, 30 + 10 * age, None)
    costs: list[dict[str, Any]] = [
        *(
            {"item": f"Staff: {t.lower()}", "amount": n * growth // 100, "task": t}
            for t, n in zip(TASKS, STAFF, strict=True)
        ),
        *({"item": item, "amount": n * growth // 100, "driver": driver} for item, n, driver in INDIRECT),
    ]
    tables: dict[str, list[dict[str, Any]]] = {
        "fee_years": [{"margin_percent": "3.5", "invoiced_elsewhere": not age}],
        "fee_tasks": [
            {"task": task, "sap_task": mix is not None, "border_key_percent": mix}
            for task, mix in zip(TASKS, mixes, strict=True)
        ],
        "fee_drivers": [
            {"driver": driver, "task": task, "units": count}
            for driver, units in DRIVERS.items()
            for task, count in zip(TASKS, units, strict=True)
        ],
        "fee_costs": costs,
        "fee_usage": [{"task": TASKS[2], "border": border} for border in QUARTERLY_BORDERS[: age + 1]],
    }
    load(user, **{name: [{"year": year, **row} for row in rows] for name, rows in tables.items()})
