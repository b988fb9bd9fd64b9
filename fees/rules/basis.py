"""Everything that a year's fees are computed from (SAP 60(3)). A report keeps its own copy."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from sap.core.money import Cents


@dataclass(frozen=True)
class Cost:
    item: str
    amount: Cents
    task: str = ""  # of a direct cost
    driver: str = ""  # of an indirect one
    origin: str = field(default="", compare=False)


class Stake(NamedTuple):
    """A TSO's place in a border's congestion income key."""

    tso: str
    side: str
    share: Fraction


class Use(NamedTuple):
    """How a SAP task is shared: its mix of the two keys, and its borders (none named means all)."""

    border_key_percent: Decimal
    borders: tuple[str, ...] = ()


@dataclass(frozen=True)
class Period:
    """Who uses what, from `start` until the next period or the end of the year."""

    start: date
    uses: Mapping[str, Use]  # by SAP task
    keys: Mapping[str, tuple[Stake, ...]]  # by border

    def borders_of(self, task: str) -> list[str]:
        return sorted(border for border in self.uses[task].borders or self.keys if border in self.keys)

    @property
    def mix(self) -> dict[str, Decimal]:
        return {task: use.border_key_percent for task, use in self.uses.items()}

    def with_mix(self, mix: Mapping[str, Decimal]) -> "Period":
        uses = {task: Use(mix.get(task, use.border_key_percent), use.borders) for task, use in self.uses.items()}
        return replace(self, uses=uses)


@dataclass(frozen=True)
class Basis:
    year: int
    margin_percent: Decimal
    tasks: tuple[str, ...]  # with those outside the SAP
    costs: tuple[Cost, ...]
    drivers: Mapping[str, Mapping[str, Decimal]]  # units by driver and task
    periods: tuple[Period, ...]  # more than one only after an extraordinary update
    realised: bool = False  # the costs are realised, not budgeted

    @property
    def latest(self) -> Period:
        return self.periods[-1]

    @property
    def sap_tasks(self) -> list[str]:
        return [task for task in self.tasks if task in self.latest.uses]

    def days_of(self, period: Period) -> int:
        later = [other.start for other in self.periods if other.start > period.start]
        return (min(later, default=date(self.year + 1, 1, 1)) - period.start).days

    def with_mix(self, mix: Mapping[str, Decimal]) -> "Basis":
        return replace(self, periods=tuple(period.with_mix(mix) for period in self.periods))

    def to_json(self) -> dict[str, Any]:
        return {
            "year": self.year,
            "margin_percent": number_text(self.margin_percent),
            "tasks": list(self.tasks),
            "costs": [[c.item, c.amount, c.task, c.driver, c.origin] for c in self.costs],
            "drivers": {d: {task: number_text(n) for task, n in units.items()} for d, units in self.drivers.items()},
            "periods": [_period_to_json(period) for period in self.periods],
            "realised": self.realised,
        }

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Basis":
        return cls(
            data["year"],
            Decimal(data["margin_percent"]),
            tuple(data["tasks"]),
            tuple(Cost(*cost) for cost in data["costs"]),
            {driver: {task: Decimal(n) for task, n in units.items()} for driver, units in data["drivers"].items()},
            tuple(_period_from_json(period) for period in data["periods"]),
            data["realised"],
        )


def number_text(number: Decimal) -> str:
    return f"{number.normalize():f}"


def _period_to_json(period: Period) -> dict[str, Any]:
    return {
        "start": period.start.isoformat(),
        "uses": {task: [number_text(use.border_key_percent), list(use.borders)] for task, use in period.uses.items()},
        "keys": {border: [[s.tso, s.side, str(s.share)] for s in key] for border, key in period.keys.items()},
    }


def _period_from_json(data: Mapping[str, Any]) -> Period:
    return Period(
        date.fromisoformat(data["start"]),
        {task: Use(Decimal(mix), tuple(borders)) for task, (mix, borders) in data["uses"].items()},
        {b: tuple(Stake(tso, side, Fraction(share)) for tso, side, share in key) for b, key in data["keys"].items()},
    )
