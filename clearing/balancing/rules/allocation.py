"""Allocates a day, and sets it against the same day with no capacity for reserves (HCZCAM 19(5), 26(4)(b))."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, Decimal
from typing import NamedTuple

from clearing.balancing.rules.checks import check_day
from clearing.balancing.rules.market import Day, Market, Terms, megawatts, period_label, rounded_worth
from clearing.balancing.rules.outcome import ElementResult, Outcome
from clearing.balancing.rules.periods import Period, blocks_of, periods_of
from sap.core.money import Cents, grouped

LIMIT_RAISED, FALLBACK, NOT_PROVEN = "limit_raised", "fallback", "not_proven"


class Notice(NamedTuple):
    kind: str
    start: int
    end: int
    text: str


@dataclass(frozen=True)
class Allocation:
    """`outcomes` and `unaided` (without cross-zonal capacity) have one entry per period."""

    outcomes: list[Outcome]
    unaided: list[Outcome]
    notices: list[Notice]
    solver_seconds: float


def allocate(day: Day) -> Allocation:
    from pyomo.common.gc_manager import PauseGC

    with PauseGC():  # the models hold no cycles, and looking for them takes a tenth of the time
        periods = periods_of(day)
        check_day(day, periods)
        return allocate_periods(periods, day.terms)


def allocate_periods(periods: Sequence[Period], terms: Terms, *, compare: bool = True) -> Allocation:
    from clearing.balancing.rules.optimisation import Optimiser

    outcomes, unaided, notices, seconds = [], [], [], 0.0
    for block in blocks_of(periods):
        optimiser = Optimiser(block, terms)
        outcomes += optimiser.solve()
        if optimiser.gap >= 1:
            notices.append(_not_proven(block, round(optimiser.gap)))
        unaided += optimiser.solve(cross_zonal=False) if compare else []
        seconds += optimiser.seconds
    for outcome, without in zip(outcomes, unaided, strict=False):
        notices += _shortage_notices(outcome, without)
    return Allocation(outcomes, unaided, notices, seconds)


def unaided_costs(unaided: Outcome, terms: Terms) -> dict[Market, Cents]:
    """A zone that its own bids cannot cover clears at the maximum price, a fiction of HCZCAM 4(9)."""
    quarters = unaided.end - unaided.start
    return {
        result.market: rounded_worth(terms.maximum_price * result.demand_kw, quarters)
        if result.shortfall_kw
        else result.cost
        for result in unaided.markets
    }


def _shortage_notices(outcome: Outcome, unaided: Outcome) -> Iterator[Notice]:
    """HCZCAM 17(1)(b) asks for the final percentage and the reason for the shortage; 4(9) for the fallback."""
    highest: dict[str, ElementResult] = {}
    for result in sorted((result for result in outcome.elements if result.raised_kw), key=lambda each: each.percent):
        highest[result.element.group] = result
    short = [result for result in outcome.markets if result.shortfall_kw]
    if not highest and not short:
        return
    when = period_label(outcome.start, outcome.end)
    for group, raised in highest.items():
        served = {each.route.receiver for each in outcome.reservations if each.route.direction in raised.element.loads}
        lacking = [result for result in unaided.markets if result.shortfall_kw]
        reasons = "; ".join(
            f"local bids leave {result.market} {megawatts(result.shortfall_kw)} MW short"
            for result in [result for result in lacking if result.market in served] or lacking
        )
        percent = raised.percent.quantize(Decimal("0.01"), ROUND_CEILING).normalize()
        text = (
            f"The limit on {group} was raised from {raised.element.limit_percent.normalize():f}% to {percent:f}% "
            f"from {when}: {reasons} (HCZCAM 17(1)(b))."
        )
        yield Notice(LIMIT_RAISED, outcome.start, outcome.end, text)
    for market in short:
        text = (
            f"Fallback: {market.market} stays {megawatts(market.shortfall_kw)} MW short from {when}. "
            "Its TSOs must procure that outside this allocation (HCZCAM 4(9))."
        )
        yield Notice(FALLBACK, outcome.start, outcome.end, text)


def _not_proven(block: Sequence[Period], gap: Cents) -> Notice:
    start, end = block[0].start, block[-1].end
    text = (
        f"The search among indivisible and linked bids from {period_label(start, end)} was cut short. "
        f"The allocation keeps every limit, and its surplus is within {grouped(gap)} EUR of the best."
    )
    return Notice(NOT_PROVEN, start, end, text)
