"""Allocates a day, and sets it against the same day with no capacity for reserves (HCZCAM 19(5), 26(4)(b))."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from clearing.balancing.rules.checks import check_day
from clearing.balancing.rules.market import Day, Market, Terms, megawatts, period_label, rounded_worth
from clearing.balancing.rules.outcome import ElementResult, Outcome
from clearing.balancing.rules.periods import Period, blocks_of, periods_of, stretches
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
    shortages = stretches(
        (shortage, outcome.start, outcome.end)
        for period, outcome, without in zip(periods, outcomes, unaided, strict=False)
        for shortage in _shortages(outcome, _lacking(period, without))
    )
    for (kind, event, comment), start, end in shortages:
        notices.append(Notice(kind, start, end, f"{event} from {period_label(start, end)}: {comment}."))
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


def _lacking(period: Period, unaided: Outcome) -> dict[Market, int]:
    """The kW that each market's own bids leave open, before the fallback turns to better products."""
    open_kw = {
        each.market: each.shortfall_kw + max(0, each.substituted_kw - period.substitutable.get(each.market, 0))
        for each in unaided.markets
    }
    return {market: kw for market, kw in open_kw.items() if kw}


def _shortages(outcome: Outcome, lacking: dict[Market, int]) -> Iterator[tuple[str, str, str]]:
    """The kind, event and comment of each notice. HCZCAM 17(1)(b) asks for the final percentage and the reason."""
    highest: dict[str, ElementResult] = {}
    for result in sorted((result for result in outcome.elements if result.raised_kw), key=lambda each: each.percent):
        highest[result.element.group] = result
    for group, raised in highest.items():
        served = {each.route.receiver for each in outcome.reservations if each.route.direction in raised.element.loads}
        named = [market for market in lacking if market in served] or lacking
        reasons = "; ".join(f"local bids leave {market} {megawatts(lacking[market])} MW short" for market in named)
        change = f"from {raised.element.limit_percent.normalize():f}% to {raised.percent.normalize():f}%"
        yield LIMIT_RAISED, f"The limit on {group} was raised {change}", f"{reasons} (HCZCAM 17(1)(b))"
    for market in outcome.markets:
        if market.shortfall_kw:
            event = f"{market.market} stays {megawatts(market.shortfall_kw)} MW short"
            yield FALLBACK, event, "the fallback applies, and its TSOs must procure the rest elsewhere (HCZCAM 4(9))"


def _not_proven(block: Sequence[Period], gap: Cents) -> Notice:
    start, end = block[0].start, block[-1].end
    text = (
        f"The search among indivisible and linked bids from {period_label(start, end)} was cut short. "
        f"The allocation keeps every limit, and its surplus is within {grouped(gap)} EUR of the best."
    )
    return Notice(NOT_PROVEN, start, end, text)
