"""The cap on compensation for security curtailments, term by term (HAR 59, 65(6), 65(7))."""

from typing import Any

from sap.core.money import Cents, euros
from sap.documents.explaining import Chart, Input
from sap.documents.spreadsheets import Cell, Column, Table, money
from sap.documents.wording import amount, long_month, short_month
from settlement.compensation.rules.caps import Room, cap_of
from settlement.explanations.deriving.derivation import AMOUNT, SPLIT, Derivation, added, eur, expect
from settlement.explanations.deriving.origins import joined

TERMS = {
    "long_term": (1, "long-term income"),
    "day_ahead": (1, "day-ahead income"),
    "intraday": (1, "intraday income"),
    "returns": (-1, "paid for returns"),
    "remuneration": (-1, "UIOSI and FTR remuneration"),
    "force_majeure": (-1, "force majeure compensation"),
    "emergency": (-1, "emergency compensation"),
}


def _rooms(cap: dict[str, Any]) -> dict[str, Room]:
    return {month: Room(*(terms[name] for name in Room._fields)) for month, terms in sorted(cap["rooms"].items())}


def _of(amounts: dict[str, Cents], participant: str | None) -> Cents:
    return amounts.get(participant, 0) if participant else sum(amounts.values())


def apply_cap(derivation: Derivation, cap: dict[str, Any], participant: str | None) -> None:
    """Takes the running amount from the claim to what the cap leaves of it. None stands for all holders."""
    rooms = _rooms(cap)
    terms = {name: sign * sum(getattr(room, name) for room in rooms.values()) for name, (sign, _) in TERMS.items()}
    for name, cents in terms.items():
        derivation.note(f"Cap: {TERMS[name][1]}", "", eur(cents))
    expect(cap_of(rooms.values()), cap["cap"])
    period = cap["period"] if len(cap["period"]) == len("2025") else long_month(cap["period"])
    derivation.note(f"The border's cap for {period}", f"max(0, {added(terms.values())})", eur(cap["cap"]), "HAR 59(2)")
    for month, room in rooms.items():
        value = f"day-ahead {amount(room.day_ahead)}, intraday {amount(room.intraday)}"
        origin = joined(cap["rooms"][month]["origins"])
        derivation.inputs.append(Input(f"Short-term income, {long_month(month)}", value, origin))
    claims, own, due = sum(cap["claims"].values()), _of(cap["claims"], participant), _of(cap["due"], participant)
    derivation.note("Claims of all holders", "", eur(claims))
    if claims <= cap["cap"]:
        derivation.arrive("Paid in full", f"{amount(claims)} is within {amount(cap['cap'])}", due, "HAR 59(2)")
    elif participant:
        formula = f"{amount(cap['cap'])} × {amount(own)} ÷ {amount(claims)}; {SPLIT}"
        derivation.arrive("Your share of the cap", formula, due, "HAR 59(4)", row="Cut by the cap")
    else:
        derivation.arrive("Paid up to the cap", "", due, "HAR 59(4)", row="Cut by the cap")


def derive_true_up(year: dict[str, Any] | None, participant: str | None) -> Derivation:
    summary = (
        "The months were paid on account, each within its own cap. With December the year's claims are set against "
        "the year's cap, and the difference from what the months paid is settled."
    )
    if not year:
        derivation = Derivation(summary, "HAR 65(7)")
        derivation.arrive("True-up", "the year no longer has a capped claim", 0)
        return derivation
    months = sorted(year["months"].items())
    rows = [
        (long_month(m), euros(_of(of["claims"], participant)), euros(_of(of["paid"], participant))) for m, of in months
    ]
    columns = [Column("Claim of the month"), AMOUNT, money("Paid on account", summed=False)]
    derivation = Derivation(summary, "HAR 65(7)", Table("Claims", columns, [row for row in rows if row[1]]))
    claims = [cents for _, of in months if (cents := _of(of["claims"], participant))]
    derivation.arrive("Your claims of the year" if participant else "Claims of the year", added(claims), sum(claims))
    apply_cap(derivation, year, participant)
    due, paid = derivation.cents, _of(year["paid"], participant)
    formula = f"{added([due, -paid])} paid on account"
    derivation.arrive("True-up", formula, due - paid, "HAR 65(7)", row="Less paid on account")
    _show_months(derivation, year)
    return derivation


def _show_months(derivation: Derivation, year: dict[str, Any]) -> None:
    rooms = _rooms(year)
    columns = [Column("Month"), *(money(title[0].upper() + title[1:]) for _, title in TERMS.values()), money("Room")]
    rows: list[list[Cell]] = [
        [
            long_month(month),
            *(euros(sign * getattr(room, name)) for name, (sign, _) in TERMS.items()),
            euros(room.total),
        ]
        for month, room in rooms.items()
    ]
    derivation.tables.append(Table("The cap by month", columns, rows, "Negative months count too (HAR 59(2))."))
    claims = [euros(sum(year["months"].get(month, {"claims": {}})["claims"].values())) for month in rooms]
    series = {"Room": [euros(room.total) for room in rooms.values()], "Claims of all holders": claims}
    derivation.charts.append(Chart("Room and claims", "EUR", list(map(short_month, rooms)), series, bars=True))
