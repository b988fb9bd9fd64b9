"""Tables of prices and short-term income."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from functools import cache
from typing import Any

from sap.core.market_time import (
    QUARTER_SECONDS,
    QUARTERS_PER_HOUR,
    add_months,
    market_day,
    midnight,
    month_label,
    month_of,
    quarter_of,
    quarter_start,
)
from sap.core.money import plain, round_ratio
from sap.files.column_types import Amount, Number, OrNone
from sap.files.context import LoadContext, Row, RowError
from sap.files.declarations import EXPORTS, TABLES, Column, Export, Table, period_columns, their_periods
from sap.registry.columns import BORDER, ZONE, direction_columns, find_border
from settlement.prices.models import DailyPrice, Price, ShortTermIncome
from settlement.prices.rules import PRICE_PLACES, UNITS_PER_CENT
from settlement.prices.services import QUOTE

PERIOD = period_columns(QUARTER_SECONDS)
HIGHEST_PRICE = 10**6


def check_one_month(row: Row, context: LoadContext) -> None:
    if row["end"] > midnight(add_months(month_of(market_day(row["start"])), 1)):
        raise RowError("end", "The period reaches into the next month.", "Give a row for each month.")


@cache
def _month_around(quarter: int) -> tuple[date, int]:
    month = month_of(market_day(quarter_start(quarter)))
    return month, quarter_of(midnight(add_months(month, 1)))


def price_coverage() -> Iterator[tuple[Any, ...]]:
    totals: dict[tuple[str, date], list[int]] = defaultdict(lambda: [0, 0])
    for zone, start, end, price in Price.objects.exclude(price=None).values_list("zone_id", *QUOTE).iterator():
        while start < end:
            month, month_stop = _month_around(start)
            quarters, total = min(end, month_stop) - start, totals[zone, month]
            total[0] += quarters
            total[1] += quarters * price
            start += quarters
    for (zone, month), (quarters, units) in sorted(totals.items()):
        yield zone, month_label(month), quarters, plain(round_ratio(units, UNITS_PER_CENT * QUARTERS_PER_HOUR))


TABLES.add(
    Table(
        "prices",
        "Day-ahead prices. An hourly price stands for its four quarters.",
        Price,
        [
            Column("zone", ZONE, key=True),
            *PERIOD,
            Column("price", OrNone(Number(PRICE_PLACES, None, HIGHEST_PRICE)), "EUR/MWh; `none` if not calculated."),
        ],
        affects=their_periods,
    )
)
TABLES.add(
    Table(
        "daily_prices",
        "Marginal prices of daily explicit and fallback auctions.",
        DailyPrice,
        [*direction_columns(), *PERIOD, Column("price", OrNone(Number(PRICE_PLACES, 0, HIGHEST_PRICE)), "EUR/MWh.")],
        complete_key=find_border,
        affects=their_periods,
    )
)
TABLES.add(
    Table(
        "short_term_income",
        "A border's day-ahead and intraday congestion income over a period within one month.",
        ShortTermIncome,
        [
            Column("border", BORDER, key=True),
            *PERIOD,
            Column("day_ahead", Amount(minimum=None), "EUR."),
            Column("intraday", Amount(minimum=None), "EUR."),
        ],
        check_row=check_one_month,
        affects=their_periods,
        holds_totals=True,
    )
)
EXPORTS.add(
    Export(
        "price_coverage",
        "The quarter-hours that have a day-ahead price, and what 1 MW over them costs.",
        ["zone", "month", "quarter_hours", "baseload"],
        price_coverage,
    )
)
