"""A period's bids and routes, listed in the order in which the model numbers its variables."""

from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache

from clearing.balancing.rules.market import EnergyBid, Market, ReserveBid, Route
from clearing.balancing.rules.periods import Element, Period
from sap.core.direction import Direction
from sap.core.money import Cents


@dataclass(slots=True)
class Step:
    """Divisible bids of one market at one price. A linked bid is a step of its own."""

    market: Market
    price: Cents
    kw: int
    bids: list[ReserveBid]
    linked: bool


@dataclass(frozen=True)
class Layout:
    period: Period
    markets: list[Market]
    steps: list[Step]
    indivisible: list[ReserveBid]
    links: list[list[ReserveBid]]
    routes: list[Route]
    route_ends: list[tuple[Market, Market]]
    shared_routes: list[Route]
    substitutions: list[tuple[Market, Market]]
    energy: list[EnergyBid]
    ntc_directions: list[Direction]
    groups: list[list[Element]]


def lay_out(period: Period) -> Layout:
    substitutions = [(market, better) for market in period.substitutable for better in market.better()]
    wanted = {*period.demand, *(better for _, better in substitutions), *(row.market for row in period.bounds)}
    reserves = tuple(sorted({market[1:] for market in wanted}))
    routes, route_ends = _routes(tuple(period.directions), reserves)
    markets = {market for ends in route_ends for market in ends}.union(period.demand)
    bids = [bid for bid in period.bids if bid.kw and bid.market in markets]
    links = defaultdict(list)
    for bid in bids:
        if bid.link:
            links[bid.link].append(bid)
    exclusive = {link: members for link, members in links.items() if len(members) > 1}
    zones = set(period.zones)
    groups = defaultdict(list)
    for element in period.elements:
        groups[element.group].append(element)
    return Layout(
        period,
        markets=sorted(markets),
        steps=_steps(bids, set(exclusive)),
        indivisible=[bid for bid in bids if bid.indivisible],
        links=list(exclusive.values()),
        routes=routes,
        route_ends=route_ends,
        shared_routes=[
            way for way in period.sharing if way.provider in period.demand and way.receiver in period.demand
        ],
        substitutions=[(market, better) for market, better in substitutions if better in markets],
        energy=[bid for bid in period.energy if bid.zone in zones],
        ntc_directions=[element.direction for element in period.elements if element.direction],
        groups=list(groups.values()),
    )


@lru_cache(maxsize=8)
def _routes(
    directions: tuple[Direction, ...], reserves: tuple[tuple[str, str], ...]
) -> tuple[list[Route], list[tuple[Market, Market]]]:
    routes = [Route(direction, *reserve) for direction in directions for reserve in reserves]
    return routes, [(route.provider, route.receiver) for route in routes]


def _steps(bids: list[ReserveBid], exclusive: set[str]) -> list[Step]:
    steps: dict[tuple[Market, Cents, str], Step] = {}
    for bid in bids:
        if bid.indivisible:
            continue
        linked = bid.link in exclusive
        key = (bid.market, bid.price, bid.code if linked else "")
        if step := steps.get(key):
            step.kw += bid.kw
            step.bids.append(bid)
        else:
            steps[key] = Step(bid.market, bid.price, bid.kw, [bid], linked)
    return list(steps.values())
