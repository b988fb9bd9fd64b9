"""Reading prices and short-term income for a month."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from datetime import date
from fractions import Fraction
from typing import Any

from django.db.models import QuerySet

from sap.core.direction import Direction
from sap.core.errors import Problem, Refusal
from sap.core.market_time import QUARTER_SECONDS, add_months, midnight, month_hours, quarter_of
from sap.database.expressions import Ticks, scaled
from sap.files.models import origin_text
from sap.hooks import Hook
from sap.registry.models import DIRECTION
from settlement.prices.models import DailyPrice, Price, ShortTermIncome
from settlement.prices.rules import PRICE_PLACES, Income, Quote, describe_periods, gaps, quarters_of

QUOTE = (Ticks("start", QUARTER_SECONDS), Ticks("end", QUARTER_SECONDS), scaled("price", PRICE_PLACES))

# Further day-ahead income of a month, as (border, income). An app registers a source in its `receivers` module,
# and calls record_change when what the source gives has changed.
OTHER_INCOME: Hook[Callable[[date], Iterable[tuple[str, Income]]]] = Hook("receivers")


def _in_month(rows: "QuerySet[Any]", month: date) -> "QuerySet[Any]":
    return rows.filter(start__lt=midnight(add_months(month, 1)), end__gt=midnight(month))


def _quotes(rows: "QuerySet[Any]", month: date, *names: str) -> Iterator[tuple[list[str], Quote]]:
    quarters = quarters_of(month_hours(month))
    values = _in_month(rows, month).values_list(*QUOTE, "source__name", "source_row", *names)
    for start, end, price, file, number, *series in values:
        yield series, Quote(max(start, quarters.start), min(end, quarters.stop), price, origin_text(file, number))


def zone_prices(month: date, zones: Collection[str] | None = None) -> dict[str, list[Quote]]:
    found = defaultdict(list)
    rows = Price.objects.all() if zones is None else Price.objects.filter(zone__in=zones)
    for (zone,), quote in _quotes(rows, month, "zone_id"):
        found[zone].append(quote)
    return {zone: sorted(quotes) for zone, quotes in found.items()}


def daily_prices(month: date) -> dict[Direction, list[Quote]]:
    found = defaultdict(list)
    for direction, quote in _quotes(DailyPrice.objects.all(), month, *DIRECTION):
        found[Direction(*direction)].append(quote)
    return {direction: sorted(quotes) for direction, quotes in found.items()}


def loaded_income(month: date, borders: Collection[str]) -> dict[str, list[Income]]:
    """A row that a later one has cut keeps its part of the sums."""
    found: dict[str, list[Income]] = {border: [] for border in borders}
    rows = _in_month(ShortTermIncome.objects.filter(border__in=borders), month)
    for row in rows.select_related("source").order_by("start"):
        start, end, stated_start, stated_end = map(quarter_of, (row.start, row.end, *row.stated_period))
        part = Fraction(end - start, stated_end - stated_start)
        found[row.border_id].append(Income(start, end, row.day_ahead * part, row.intraday * part, row.origin))
    return found


def short_term_income(month: date, borders: Collection[str], needed_for: str) -> dict[str, list[Income]]:
    """Raises Refusal unless it is known for the whole month: missing income is never taken as zero."""
    found = loaded_income(month, borders)
    problems = [
        Problem(
            f"The {needed_for} needs the short-term income of {border} for {describe_periods(missing)}.",
            "Load it as short_term_income, with 0 where there was none, or hold the border back.",
        )
        for border, rows in found.items()
        if (missing := gaps(rows, quarters_of(month_hours(month))))
    ]
    if problems:
        raise Refusal(problems)
    for source in OTHER_INCOME:
        for border, income in source(month):
            if border in found:
                found[border].append(income)
    return found
