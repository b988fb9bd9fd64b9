"""Whether a delivery month's inputs are there, day by day."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Any

from django.db.models import QuerySet

from clearing.auctions.models import Result
from clearing.rights.models import Curtailment
from clearing.rights.rules.facts import SECURITY
from sap.core.market_time import ONE_DAY, add_months, midnight, month_end
from sap.registry.models import Border
from settlement.income.services.long_term import delivering, pools
from settlement.prices.models import DailyPrice, Price, ShortTermIncome

Periods = list[tuple[datetime, datetime]]
COMPLETE, PARTLY, MISSING, AHEAD = "complete", "partly", "missing", "ahead"


@dataclass(frozen=True)
class Coverage:
    table: str
    series: str
    days: list[str]  # for each day of the month: complete, partly, missing, or ahead if it is not over yet

    @property
    def has_gaps(self) -> bool:
        return PARTLY in self.days or MISSING in self.days


def days_of(month: date) -> list[date]:
    return [month + timedelta(offset) for offset in range(month_end(month).day)]


def _covered(rows: QuerySet[Any], *names: str) -> dict[tuple[str, ...], Periods]:
    """A series' rows never overlap, so a stretch begins where no row ends, and ends where none begins.

    The database finds those edges, which spares reading every quarter-hour.
    """
    starts, ends = rows.values_list(*names, "start"), rows.values_list(*names, "end")
    found = defaultdict(list)
    for begins, stops in zip(sorted(starts.difference(ends)), sorted(ends.difference(starts)), strict=True):
        found[begins[:-1]].append((begins[-1], stops[-1]))
    return found


def _state(day: date, periods: Periods, today: date) -> str:
    start, end = midnight(day), midnight(day + ONE_DAY)
    if any(first <= start and end <= last for first, last in periods):
        return COMPLETE
    if day >= today:
        return AHEAD
    return PARTLY if any(first < end and start < last for first, last in periods) else MISSING


def coverage(month: date, today: date) -> list[Coverage]:
    """The series that the month's rights may be paid at. Only drafting can tell whether a gap matters."""
    within = {"start__lt": midnight(add_months(month, 1)), "end__gt": midnight(month)}
    sold = Result.objects.filter(auction__in=delivering(month), allocated_mw__gt=0)
    directions = set(sold.values_list("border_id", "from_zone_id", "to_zone_id"))
    explicit = set(Border.objects.filter(day_ahead="explicit").values_list("code", flat=True))
    capped = Curtailment.objects.filter(reason=SECURITY, **within).exclude(border__cap="none")
    earning = {*capped.values_list("border_id", flat=True), *(b for pool in pools(month).values() for b in pool)}
    needed: dict[str, tuple[Any, tuple[str, ...], set[Any]]] = {
        "prices": (Price, ("zone_id",), {(zone,) for b, *zones in directions if b not in explicit for zone in zones}),
        "daily_prices": (
            DailyPrice,
            ("border_id", "from_zone_id", "to_zone_id"),
            {d for d in directions if d[0] in explicit},
        ),
        "short_term_income": (ShortTermIncome, ("border_id",), {(border,) for border in earning}),
    }
    found = []
    for table, (model, names, keys) in needed.items():
        covered = _covered(model.objects.filter(**within), *names) if keys else {}
        for key in sorted(keys):
            states = [_state(day, covered.get(key, []), today) for day in days_of(month)]
            found.append(Coverage(table, " → ".join(key[-2:]), states))
    return found
