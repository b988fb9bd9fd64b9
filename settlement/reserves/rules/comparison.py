"""The capacity that reserves kept from the day-ahead market: what it would have earned, and what was curtailed."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from clearing.balancing.rules.market import megawatt_hours, worth
from sap.core.direction import Direction
from sap.core.errors import Problem, Refusal
from sap.core.market_time import overlap
from sap.core.money import Cents, Exact, percent, round_cents
from settlement.prices.rules import NO_PRICE, NOT_LOADED, UNITS_PER_CENT, describe_periods


class Held(NamedTuple):
    direction: Direction
    start: int
    end: int
    kw: int


def day_ahead_earnings(
    held: Sequence[Held], prices: Mapping[str, Sequence[int]], first_quarter: int, losses: Mapping[str, Fraction]
) -> dict[str, Cents]:
    """By border, at the actual day-ahead spread of each quarter-hour (HCZCAM 24(2)). Without a price, nothing."""
    earned: Counter[str] = Counter()
    missing: dict[str, set[int]] = defaultdict(set)
    for (from_zone, to_zone, border), start, end, kw in held:
        kept, whole = (1 - losses[border]).as_integer_ratio()
        earned[border] += 0
        for quarter in range(start, end):
            pair = {zone: prices[zone][quarter - first_quarter] for zone in (from_zone, to_zone)}
            for zone in (zone for zone, price in pair.items() if price == NOT_LOADED):
                missing[zone].add(quarter)
            if NO_PRICE not in pair.values():
                earned[border] += kw * max(0, pair[to_zone] * kept - pair[from_zone] * whole)
    if missing:
        raise Refusal(
            Problem(
                f"The day-ahead comparison needs the price of {zone} for {describe_periods(_runs(gap))}.",
                "Load it in prices, as `none` where no price was calculated.",
            )
            for zone, gap in sorted(missing.items())
        )
    return {
        border: round_cents(worth(units, 1) / UNITS_PER_CENT / losses[border].denominator)
        for border, units in earned.items()
    }


def curtailed_volume(held: Iterable[Held], direction: Direction, quarters: range, remaining_percent: Exact) -> Fraction:
    """In MW times hours. Reserves lose the same part of their capacity as energy does (HCZCAM 22(2))."""
    cut = (each for each in held if each.direction == direction)
    kw_quarters = sum(each.kw * len(overlap(range(each.start, each.end), quarters)) for each in cut)
    return Fraction(megawatt_hours(kw_quarters)) * (1 - percent(remaining_percent))


def _runs(quarters: set[int]) -> list[range]:
    starts = sorted(quarter for quarter in quarters if quarter - 1 not in quarters)
    ends = sorted(quarter + 1 for quarter in quarters if quarter + 1 not in quarters)
    return list(map(range, starts, ends))
