"""Price series and short-term income over a month. Time is in quarter-hours, and prices in millionths of a euro."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from sap.core.market_time import QUARTERS_PER_HOUR, quarter_start, stamp
from sap.core.money import Cents, round_cents

PRICE_PLACES = 6
UNITS_PER_CENT = 10 ** (PRICE_PLACES - 2)
# Far below any price. A price that was never loaded is not the same as one known not to exist.
NOT_LOADED, NO_PRICE = -(10**15), -(10**15) + 1


class Quote(NamedTuple):
    start: int
    end: int
    price: int | None
    origin: str = ""


class Income(NamedTuple):
    """Cents earned evenly from `start` up to `end`."""

    start: int
    end: int
    day_ahead: Fraction
    intraday: Fraction
    origin: str = ""


def quarters_of(hours: range) -> range:
    return range(hours.start * QUARTERS_PER_HOUR, hours.stop * QUARTERS_PER_HOUR)


def per_quarter(quotes: Iterable[Quote], quarters: range) -> list[int]:
    """The quotes lie within the quarters."""
    series = [NOT_LOADED] * len(quarters)
    for start, end, price, _ in quotes:
        series[start - quarters.start : end - quarters.start] = [NO_PRICE if price is None else price] * (end - start)
    return series


def gaps(rows: Iterable[Quote | Income], quarters: range) -> list[range]:
    found, reached = [], quarters.start
    for start, end in sorted((row.start, row.end) for row in rows):
        if start > reached:
            found.append(range(reached, start))
        reached = max(reached, end)
    return [*found, range(reached, quarters.stop)] if reached < quarters.stop else found


def describe_periods(periods: Sequence[range], shown: int = 3) -> str:
    text = ", ".join(f"{stamp(quarter_start(p.start))} to {stamp(quarter_start(p.stop))}" for p in periods[:shown])
    return text + (f", and {len(periods) - shown} more periods" if len(periods) > shown else "")


def income_totals(rows: Sequence[Income]) -> tuple[Cents, Cents]:
    return round_cents(sum(row.day_ahead for row in rows)), round_cents(sum(row.intraday for row in rows))
