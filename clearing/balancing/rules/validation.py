"""Forecast validation (HCZCAM 19): what the day's allocation was worth once the actual energy bids are known."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from clearing.balancing.rules.allocation import allocate_periods
from clearing.balancing.rules.checks import check_day
from clearing.balancing.rules.market import Day, Terms
from clearing.balancing.rules.periods import Period, periods_of
from sap.core.money import Cents, round_cents

Withheld = Mapping[str, int]  # kW by element


class Operated(NamedTuple):
    """The day as it was allocated on the forecast."""

    withheld: Mapping[int, Withheld]  # by the start of each period
    reserve_surplus: Cents


class Deviation(NamedTuple):
    start: int
    end: int
    element: str
    allocated_kw: int
    optimal_kw: int


@dataclass(frozen=True)
class Validation:
    """All on the actual energy bids. The two changes are against no allocation at all (HCZCAM 19(5))."""

    error_one: Cents
    deviations: list[Deviation]
    energy_change: Cents
    reserve_change: Cents
    cost_of_raises: Cents  # day-ahead surplus lost above the default limit (HCZCAM 26(7)(e))
    potential: Cents  # what the highest limit would add to the best allocation (HCZCAM 26(7)(h))

    @property
    def over_kw_quarters(self) -> int:
        return sum(max(0, each.allocated_kw - each.optimal_kw) * (each.end - each.start) for each in self.deviations)

    @property
    def error_two(self) -> Cents:
        """The over-allocated volume, at the day's loss per volume that was misallocated either way (HCZCAM 19(6))."""
        wrong = sum(abs(each.allocated_kw - each.optimal_kw) * (each.end - each.start) for each in self.deviations)
        return round_cents(Fraction(self.error_one * self.over_kw_quarters, wrong or 1))


def validate(actual: Day, operated: Operated) -> Validation:
    starts = sorted(operated.withheld)
    periods = periods_of(actual, also_cut_at=starts)
    check_day(actual, periods)
    terms = actual.terms
    rerun = allocate_periods(periods, terms)
    withheld = [operated.withheld[starts[bisect_right(starts, period.start) - 1]] for period in periods]
    within_limits = [
        {element.name: min(kw.get(element.name, 0), element.limit_kw) for element in period.elements}
        for period, kw in zip(periods, withheld, strict=True)
    ]
    deviations = [
        Deviation(best.start, best.end, element.name, kw.get(element.name, 0), best_kw)
        for best, kw in zip(rerun.outcomes, withheld, strict=True)
        for element, best_kw, _ in best.elements
        if kw.get(element.name, 0) != best_kw
    ]
    energy = _energy_surplus(periods, withheld, terms)
    reserves = operated.reserve_surplus
    optimum = sum(outcome.surplus for outcome in rerun.outcomes)
    widest = allocate_periods([_at_highest_limit(period) for period in periods], terms, compare=False)
    return Validation(
        error_one=max(0, optimum - energy - reserves) if deviations else 0,  # HCZCAM 19(4)
        deviations=deviations,
        energy_change=energy - sum(outcome.energy_surplus for outcome in rerun.unaided),
        reserve_change=reserves - sum(outcome.reserve_surplus for outcome in rerun.unaided),
        cost_of_raises=0 if within_limits == withheld else _energy_surplus(periods, within_limits, terms) - energy,
        potential=max(0, sum(outcome.surplus for outcome in widest.outcomes) - optimum),
    )


def _energy_surplus(periods: Sequence[Period], withheld: Sequence[Withheld], terms: Terms) -> Cents:
    """Of the day-ahead market alone, on the capacity that reserves left to it."""
    markets = []
    for period, kw in zip(periods, withheld, strict=True):
        left = [replace(element, kw=max(0, element.kw - kw.get(element.name, 0))) for element in period.elements]
        markets.append(replace(period, demand={}, substitutable={}, bids=[], sharing={}, bounds=[], elements=left))
    return sum(outcome.energy_surplus for outcome in allocate_periods(markets, terms, compare=False).outcomes)


def _at_highest_limit(period: Period) -> Period:
    return replace(period, elements=[replace(each, limit_percent=each.highest_percent) for each in period.elements])
