"""What stops a day from being allocated. Every problem names its zone and period."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from clearing.balancing.rules.market import Day, Terms, megawatts, period_label, reverse
from clearing.balancing.rules.periods import Period, stretches
from sap.core.direction import Direction
from sap.core.errors import Problem, Refusal
from sap.core.money import grouped

Finding = tuple[str, str]  # the cause, to be followed by its period, and the remedy


def check_day(day: Day, periods: Sequence[Period]) -> None:
    """Refuses with all problems at once; one that lasts several periods is told once."""
    used = {element.direction for period in periods for element in period.elements if element.direction}
    expected = sorted(used | {reverse(direction) for direction in used})
    found = stretches(
        (finding, period.start, period.end)
        for period in periods
        for finding in (*_capacity(period, expected), *_bids(period, day.basis), *_prices(period, day.terms))
    )
    if found:
        raise Refusal(Problem(f"{cause} from {period_label(a, b)}.", remedy) for (cause, remedy), a, b in found)


def _capacity(period: Period, expected: list[Direction]) -> Iterator[Finding]:
    remedy = "Load it in day_ahead_capacity, with 0 MW if there is none."
    given = Counter(period.directions)
    for direction in expected:
        if not given[direction]:
            yield f"There is no day-ahead capacity for {direction}", remedy
        elif given[direction] > 1:
            yield f"{direction} has both an NTC and a flow-based domain", "Withdraw one of them."
    reached = {zone for direction in expected for zone in direction[:2]}.union(period.zones)
    for zone in sorted({market.zone for market in period.demand} - reached):
        yield f"{zone} has reserve demand but no day-ahead capacity on any border", remedy
    for zone in sorted({bid.market.zone for bid in period.bids} - reached - {market.zone for market in period.demand}):
        yield f"{zone} has reserve bids but no day-ahead capacity on any border", remedy
    for route in period.sharing:
        if not given[route.direction]:
            yield f"Reserves are shared over {route.direction}, which has no day-ahead capacity", remedy


def _bids(period: Period, basis: str) -> Iterator[Finding]:
    offered: dict[tuple[str, str, str], int] = defaultdict(int)
    for bid in period.bids:
        offered[bid.market] += bid.kw
    on_offer = {market[1:] for market, kw in offered.items() if kw}
    for market, kw in period.demand.items():
        if market[1:] not in on_offer and not any(better[1:] in on_offer for better in market.better()):
            cause = f"No zone has a bid for the demand of {megawatts(kw)} MW of {market}"
            yield cause, "Load reserve_bids for it, or withdraw the demand."
    for bounds in period.bounds:
        if bounds.least_kw > offered[bounds.market]:
            cause = (
                f"The bids for {bounds.market} fall short of its least procurement, {megawatts(bounds.least_kw)} MW,"
            )
            yield cause, "Load more reserve_bids, or lower least_mw in reserve_procurement_limits."
    for zone in sorted(set(period.zones) - {bid.zone for bid in period.energy}):
        yield f"{zone} has no {basis} energy bids", f"Load them in energy_bids, with basis {basis}."


def _prices(period: Period, terms: Terms) -> Iterator[Finding]:
    """HCZCAM 4(3)."""
    maximum = terms.maximum_price
    above = f"is above the day-ahead maximum of {grouped(maximum)} EUR"
    remedy = "Correct the price, or load the maximum now in force in balancing_terms."
    for bid in period.bids:
        if bid.price > maximum:
            yield f"Bid {bid.code} for {bid.market}, at {grouped(bid.price)} EUR, {above}", remedy
    for energy in period.energy:
        if energy.price > maximum:
            yield f"An energy bid in {energy.zone}, at {grouped(energy.price)} EUR, {above}", remedy
