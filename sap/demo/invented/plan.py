"""The size and shape of an invented market."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from itertools import combinations
from typing import Any, NamedTuple

from sap.core.market_time import ONE_DAY, add_months, month_of
from sap.core.working_days import WorkingDays

Tables = defaultdict[str, list[dict[str, Any]]]
TSO_OF_ZONE = {
    "AT": "APG",
    "BE": "ELIA",
    "CZ": "CEPS",
    "DE": "AMPRION",
    "FR": "RTE",
    "HR": "HOPS",
    "HU": "MAVIR",
    "NL": "TENNET-NL",
    "PL": "PSE",
    "RO": "TRANSELECTRICA",
    "SI": "ELES",
    "SK": "SEPS",
}


class InventedBorder(NamedTuple):
    zone_a: str
    zone_b: str
    right: str
    cap: str = "yearly"
    flow_based: bool = False

    @property
    def code(self) -> str:
        return f"{self.zone_a}-{self.zone_b}"

    @property
    def directions(self) -> list[dict[str, str]]:
        return [{"from": self.zone_a, "to": self.zone_b}, {"from": self.zone_b, "to": self.zone_a}]


@dataclass(frozen=True)
class Plan:
    first_month: date
    last_day: date  # with prices, nominations and closed auctions
    participants: int
    borders: tuple[InventedBorder, ...]
    bidders: int  # on each direction of an auction
    curtailments: int  # a month
    calendar_years: bool = True  # else long products last twelve months from the first
    quarter_hours_from: date = date(2025, 10, 1)
    seed: int = 1

    @property
    def codes(self) -> list[str]:
        width = max(2, len(str(self.participants)))
        return [f"P{number:0{width}d}" for number in range(1, self.participants + 1)]


def last_billed_delivery_month(today: date) -> date:
    month = month_of(today)
    return add_months(month, -1 if WorkingDays().invoice_day(month) < today else -2)


def small_plan(today: date) -> Plan:
    """At least a year, and with a December that has been settled up."""
    billed = last_billed_delivery_month(today)
    december = date(add_months(billed, 1).year - 1, 12, 1)
    borders = (
        InventedBorder("DE", "FR", "PTR"),
        InventedBorder("BE", "DE", "FTR", "monthly"),
        InventedBorder("AT", "CZ", "FTR", flow_based=True),
        InventedBorder("AT", "HU", "FTR", flow_based=True),
    )
    first_month = min(add_months(billed, -11), add_months(december, -2))
    return Plan(first_month, today - ONE_DAY, participants=6, borders=borders, bidders=5, curtailments=1)


def europe_plan(
    first_month: date, last_day: date, participants: int = 430, borders: int = 60, bidders: int = 60
) -> Plan:
    pairs = list(combinations(TSO_OF_ZONE, 2))[:borders]
    invented = tuple(InventedBorder(*pair, ("FTR", "PTR")[index % 2]) for index, pair in enumerate(pairs))
    return Plan(first_month, last_day, participants, invented, bidders, 2 * borders // 3, False, first_month)
