"""A period's results (HCZCAM 5(2)): from the solver's quantities to prices, costs and surplus, in exact arithmetic."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from clearing.balancing.rules.market import Market, ReserveBid, Route, Terms, rounded_worth
from clearing.balancing.rules.periods import Element, Period
from sap.core.direction import Direction
from sap.core.money import Cents

# Every route is rounded down to the kW, so a CNEC at its limit can show a few kW less.
AT_LIMIT_KW = 10


@dataclass(frozen=True)
class Quantities:
    accepted: dict[ReserveBid, int]
    exchanged: dict[Route, int]
    shared: dict[Route, int]
    substituted: dict[tuple[Market, Market], int]
    shortfall: dict[Market, int]
    energy_surplus: Cents


class Reservation(NamedTuple):
    route: Route
    exchanged_kw: int
    shared_kw: int
    price: Cents
    provider_price: Cents

    @property
    def kw(self) -> int:
        return self.exchanged_kw + self.shared_kw


class MarketResult(NamedTuple):
    """`cost` is what the zone's TSOs pay in the period, with any shortfall at the maximum price."""

    market: Market
    demand_kw: int
    procured_kw: int
    substituted_kw: int
    shortfall_kw: int
    price: Cents
    cost: Cents


class ElementResult(NamedTuple):
    """`energy_value` is what one more MW of the element would add to the day-ahead surplus (HCZCAM 11, 18)."""

    element: Element
    withheld_kw: int
    energy_value: Cents

    @property
    def percent(self) -> Decimal:
        return percent_of(self.withheld_kw, self.element.kw)

    @property
    def raised_kw(self) -> int:
        return max(0, self.withheld_kw - self.element.limit_kw)


@dataclass(frozen=True)
class Outcome:
    start: int
    end: int
    accepted: dict[ReserveBid, int]
    reservations: list[Reservation]
    markets: list[MarketResult]
    elements: list[ElementResult]
    energy_surplus: Cents
    reserve_surplus: Cents

    @property
    def surplus(self) -> Cents:
        return self.energy_surplus + self.reserve_surplus


def outcome_of(
    period: Period, terms: Terms, found: Quantities, marginal: dict[Market, Cents], energy_values: dict[str, Cents]
) -> Outcome:
    allocated = {route: found.exchanged.get(route, 0) + found.shared.get(route, 0) for route in found.shared}
    allocated = found.exchanged | allocated
    held = held_capacity(allocated, terms)
    elements = [
        ElementResult(element, _load(element, held), energy_values.get(element.name, 0)) for element in period.elements
    ]
    prices = _clearing_prices(found, marginal, elements, terms.maximum_price)
    reservations = [
        Reservation(
            route,
            found.exchanged.get(route, 0),
            found.shared.get(route, 0),
            price=max(0, prices[route.receiver] - prices[route.provider]),  # HCZCAM 23(2)
            provider_price=prices[route.provider],
        )
        for route in sorted(allocated)
    ]
    # HCZCAM 3: clearing prices only move surplus between TSOs, providers and congestion income, and cancel in the sum.
    served = sum(period.demand.values()) - sum(found.shortfall.values())
    surplus = terms.maximum_price * served - sum([bid.price * kw for bid, kw in found.accepted.items()])
    return Outcome(
        period.start,
        period.end,
        found.accepted,
        reservations,
        _market_results(period, found, prices, reservations, terms.maximum_price),
        elements,
        found.energy_surplus,
        rounded_worth(surplus, period.quarters),
    )


def percent_of(kw: int, capacity_kw: int) -> Decimal:
    return round(Decimal(100 * kw) / (capacity_kw or 1), 2)


def held_capacity(allocated: Mapping[Route, int], terms: Terms) -> dict[Direction, int]:
    """The kW of each direction that the day-ahead market does not get (HCZCAM 4(6), 4(8))."""
    holders: dict[tuple[Direction, str, str], int] = defaultdict(int)
    for route, kw in allocated.items():
        holder = terms.holder(route)
        holders[holder] = max(holders[holder], kw)
    held: dict[Direction, int] = defaultdict(int)
    for (direction, _, _), kw in holders.items():
        held[direction] += kw
    return dict(held)


def _load(element: Element, held: dict[Direction, int]) -> int:
    return round(sum([load * held.get(direction, 0) for direction, load in element.loads.items()]))


def _clearing_prices(
    found: Quantities, marginal: dict[Market, Cents], elements: list[ElementResult], maximum: Cents
) -> dict[Market, Cents]:
    """Pay-as-cleared (HCZCAM 4(2)): the marginal prices, lifted until no accepted bid is paid less than it asked.

    Only indivisible bids, links and least procurement call for lifting. It carries on to the markets that are served
    from a lifted one, and back over a border that is not congested.
    """
    prices = dict(marginal)
    for bid in found.accepted:
        if bid.price > prices[bid.market]:
            prices[bid.market] = bid.price
    if prices != marginal:
        full = [result.element for result in elements if result.withheld_kw + AT_LIMIT_KW > result.element.limit_kw]
        congested = {direction for element in full for direction in element.loads}
        follows = list(found.substituted)
        for route in found.exchanged:
            follows.append((route.receiver, route.provider))
            if route.direction not in congested and marginal[route.receiver] == marginal[route.provider]:
                follows.append((route.provider, route.receiver))
        while lifted := {market: prices[leader] for market, leader in follows if prices[market] < prices[leader]}:
            prices.update(lifted)
    return {market: min(price, maximum) for market, price in prices.items()}


def _market_results(
    period: Period, found: Quantities, prices: dict[Market, Cents], reservations: list[Reservation], maximum: Cents
) -> list[MarketResult]:
    procured: dict[Market, int] = defaultdict(int)
    for bid, kw in found.accepted.items():
        procured[bid.market] += kw
    substituted: dict[Market, int] = defaultdict(int)
    for (market, _), kw in found.substituted.items():
        substituted[market] += kw
    cost = defaultdict(int, {market: prices[market] * kw for market, kw in procured.items()})
    for reservation in reservations:
        bought = reservation.provider_price * reservation.exchanged_kw
        cost[reservation.route.provider] -= bought
        cost[reservation.route.receiver] += bought + reservation.price * reservation.kw
    for market, kw in found.shortfall.items():
        cost[market] += maximum * kw
    return [
        MarketResult(
            market,
            period.demand.get(market, 0),
            procured[market],
            substituted[market],
            found.shortfall.get(market, 0),
            prices[market],
            rounded_worth(cost[market], period.quarters),
        )
        for market in sorted({*period.demand, *cost})
    ]
