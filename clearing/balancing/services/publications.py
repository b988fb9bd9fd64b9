"""What is published about a day (HCZCAM 26). The export, the public pages and the API all show these tables."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet, Sum

from clearing.balancing import models
from clearing.balancing.models.inputs import MARKET
from clearing.balancing.rules.market import KW_PER_MW, megawatt_hours, megawatts
from sap.core.market_time import ONE_DAY, midnight, quarter_of, stamp
from sap.core.money import plain
from sap.registry.models import DIRECTION

Rows = Iterator[tuple[Any, ...]]


@dataclass(frozen=True)
class Publication:
    name: str
    title: str
    description: str
    columns: list[str]
    rows: Callable[[models.BalancingDay], Rows]


def _mw(kw: int) -> str:
    return str(megawatts(kw))


def reserved_capacity(day: models.BalancingDay) -> Rows:
    used = defaultdict(list)
    for use in models.ReserveUse.objects.filter(start__lt=midnight(day.day + ONE_DAY), end__gt=midnight(day.day)):
        used[use.direction, use.product, use.activation].append(use)
    for row in models.ReservedCapacity.objects.filter(day=day).order_by("start", *DIRECTION, "product", "activation"):
        within = [use for use in used[row.route] if use.start < row.end and use.end > row.start]
        volume = sum(
            u.used_mw * (quarter_of(min(u.end, row.end)) - quarter_of(max(u.start, row.start))) for u in within
        )
        use_mw = _mw(round(volume * KW_PER_MW / row.quarters)) if within else None
        yield (
            *(stamp(row.start), row.from_zone_id, row.to_zone_id, row.product, row.activation),
            *(_mw(row.kw), plain(row.price), stamp(row.end), row.border_id, _mw(row.shared_kw), use_mw),
        )


def capacity_split(day: models.BalancingDay) -> Rows:
    for row in models.CapacitySplit.objects.filter(day=day).order_by("start", "element"):
        yield (
            *(stamp(row.start), stamp(row.end), row.element, _mw(row.capacity_kw), _mw(row.energy_kw)),
            *(_mw(row.withheld_kw), str(row.percent), f"{row.limit_percent.normalize():f}", plain(row.energy_value)),
        )


def reserve_prices(day: models.BalancingDay) -> Rows:
    for row in models.ZoneResult.objects.filter(day=day).order_by("start", *MARKET):
        volumes = (row.demand_kw, row.procured_kw, row.substituted_kw, row.shortfall_kw)
        yield stamp(row.start), stamp(row.end), *row.market, plain(row.price), *map(_mw, volumes)


def procured_bids(day: models.BalancingDay) -> Rows:
    """Without the bids' codes, and in an order that does not betray them."""
    for row in models.AcceptedBid.objects.filter(day=day).order_by("start", *MARKET, "price", "offered_kw"):
        yield stamp(row.start), stamp(row.end), *row.market, plain(row.price), _mw(row.offered_kw), _mw(row.accepted_kw)


def accepted_bids_for(tso: str) -> "QuerySet[models.AcceptedBid]":
    """With their codes, so only for the TSOs of the bids' zone."""
    zones = models.ReserveDemand.objects.filter(tso=tso).values("zone")
    return models.AcceptedBid.objects.filter(zone__in=zones).order_by("-day_id", "start", *MARKET, "code")


def procurement_costs(day: models.BalancingDay) -> Rows:
    markets = models.ZoneResult.objects.filter(day=day).values_list(*MARKET).order_by(*MARKET)
    for *market, cost, unaided in markets.annotate(Sum("cost"), Sum("unaided_cost")):
        yield day.day, *market, plain(cost), plain(unaided), plain(unaided - cost)


def notices(day: models.BalancingDay) -> Rows:
    for row in models.AllocationNotice.objects.filter(day=day):
        yield stamp(row.start), stamp(row.end), row.kind, row.text


def forecast_errors(day: models.BalancingDay) -> Rows:
    for row in models.ForecastValidation.objects.filter(day=day):
        amounts = (row.error_one, row.error_two, row.welfare_gain, row.energy_change, row.reserve_change)
        yield day.day, *map(plain, amounts), str(megawatt_hours(row.over_kw_quarters))


def forecast_deviations(day: models.BalancingDay) -> Rows:
    for row in models.ForecastValidation.objects.filter(day=day):
        yield from map(tuple, row.deviations)


_TABLES = [
    Publication(
        "reserved_capacity",
        "Reserved capacity",
        "Cross-zonal capacity allocated to reserves, its price in EUR per MW and hour, and its use where reported.",
        ["start", "from", "to", "product", "activation", "mw", "price", "end", "border", "shared_mw", "used_mw"],
        reserved_capacity,
    ),
    Publication(
        "capacity_split",
        "Energy and reserves",
        "How each direction or CNEC was divided, and what one more MW was worth to the day-ahead market.",
        ["start", "end", "element", "capacity_mw", "energy_mw", "reserves_mw", "percent", "limit_percent", "value"],
        capacity_split,
    ),
    Publication(
        "reserve_prices",
        "Clearing prices",
        "Each zone's clearing price in EUR per MW and hour, and its volumes.",
        [
            *("start", "end", "zone", "product", "activation", "price"),
            *("demand_mw", "procured_mw", "substituted_mw", "shortfall_mw"),
        ],
        reserve_prices,
    ),
    Publication(
        "procured_reserves",
        "Procured bids",
        "The accepted reserve bids, anonymised.",
        ["start", "end", "zone", "product", "activation", "price", "offered_mw", "accepted_mw"],
        procured_bids,
    ),
    Publication(
        "procurement_costs",
        "Costs and benefits",
        "What reserves cost each zone in EUR, and would have cost with no cross-zonal capacity.",
        ["day", "zone", "product", "activation", "cost", "cost_without", "saving"],
        procurement_costs,
    ),
    Publication(
        "balancing_notices", "Notices", "Raised limits and fallbacks.", ["start", "end", "kind", "text"], notices
    ),
    Publication(
        "forecast_errors",
        "Forecast errors",
        "Both forecast errors and the welfare gained, in EUR, on the actual day-ahead bids.",
        ["day", "error_one", "error_two", "welfare_gain", "energy_change", "reserve_change", "over_allocated_mwh"],
        forecast_errors,
    ),
    Publication(
        "forecast_deviations",
        "Deviations",
        "Where the actual day-ahead bids would have given reserves more or less capacity.",
        ["start", "end", "element", "allocated_mw", "optimal_mw"],
        forecast_deviations,
    ),
]
PUBLICATIONS = {publication.name: publication for publication in _TABLES}
