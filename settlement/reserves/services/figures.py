"""Reads a delivery month of allocations into the settlement's terms."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date
from fractions import Fraction
from typing import Any

from django.db.models import F, QuerySet, Sum

from clearing.balancing.models import BalancingDay, BalancingTerms, ReservedCapacity, ZoneResult
from clearing.balancing.models.inputs import MARKET
from clearing.balancing.rules.market import Market, Route, Terms, period_label, worth
from clearing.balancing.rules.outcome import held_capacity
from sap.core.direction import Direction
from sap.core.errors import Problem, Refusal
from sap.core.market_time import add_months, market_day, midnight, month_end, month_hours, month_of, quarter_of
from sap.core.money import percent, round_cents
from sap.registry.models import DIRECTION, Border
from sap.registry.services import keys_in_force
from settlement.prices.rules import Income, per_quarter, quarters_of
from settlement.prices.services import zone_prices
from settlement.reserves import models
from settlement.reserves.rules.comparison import Held, curtailed_volume, day_ahead_earnings
from settlement.reserves.rules.settlement import Comparison, FirmnessCost, Month, Owner, Trade


def months_to_settle(before: date = date.max) -> list[date]:
    """Every month with an allocation, a curtailment or an earlier settlement, since any of them may be corrected."""
    days = [
        *BalancingDay.objects.dates("day", "month"),
        *map(market_day, models.ReserveCurtailment.objects.values_list("start", flat=True)),
        *models.ReserveMonth.objects.values_list("month", flat=True),
    ]
    return sorted({month_of(day) for day in days if day < before})


def congestion_income(month: date) -> Iterator[tuple[str, Income]]:
    """It counts as day-ahead income (HCZCAM 24(1))."""
    periods = ReservedCapacity.objects.filter(day__in=_days(month)).values_list("border_id", "start", "end")
    hourly = Sum(F("price") * (F("exchanged_kw") + F("shared_kw")))
    for border, start, end, price_kw in periods.annotate(hourly=hourly).order_by("border_id", "start"):
        first, last = quarter_of(start), quarter_of(end)
        origin = f"balancing capacity of {market_day(start)}"
        yield border, Income(first, last, worth(price_kw, last - first), Fraction(0), origin)


def read_month(month: date) -> Month:
    days = _days(month)
    market_based = days.filter(process=BalancingTerms.Process.MARKET_BASED)
    trades = _trades(days)
    demands: dict[Market, Counter[str]] = defaultdict(Counter)
    for rows in days.values_list("demands", flat=True):
        for tso, *market, volume in rows:
            demands[Market(*market)][tso] += volume
    savings = ZoneResult.objects.filter(day__in=market_based).values_list(*MARKET)
    costs = models.FirmnessCost.objects.filter(curtailment__in=_curtailments(month)).select_related("curtailment")
    return Month(
        trades,
        dict(demands),
        _keys(month, {trade.route.direction.border for trade in trades}),
        _comparisons(month, market_based),
        {Market(*row[:3]): row[3] for row in savings.annotate(saving=Sum(F("unaided_cost") - F("cost")))},
        [
            FirmnessCost(
                c.curtailment.border_id, c.curtailment.requested_by_id, c.tso_id, c.amount - c.shared_regionally
            )
            for c in costs
        ],
    )


def curtailments_in(month: date) -> list[dict[str, Any]]:
    """As a statement shows them."""
    rows = []
    for cut in _curtailments(month).prefetch_related("costs"):
        held = _held(BalancingDay.objects.filter(day__range=(market_day(cut.start), market_day(cut.end))))
        quarters = range(quarter_of(cut.start), quarter_of(cut.end))
        rows.append(
            {
                "code": cut.code,
                "border": cut.border_id,
                "direction": str(cut.direction),
                "period": period_label(quarters.start, quarters.stop),
                "requested_by": cut.requested_by_id,
                "curtailed_mwh": str(curtailed_volume(held, cut.direction, quarters, cut.remaining_percent)),
                "costs": {cost.tso_id: cost.amount - cost.shared_regionally for cost in cut.costs.all()},
            }
        )
    return rows


def _days(month: date) -> "QuerySet[BalancingDay]":
    return BalancingDay.objects.filter(day__range=(month, month_end(month)))


def _curtailments(month: date) -> "QuerySet[models.ReserveCurtailment]":
    within = {"start__gte": midnight(month), "start__lt": midnight(add_months(month, 1))}
    return models.ReserveCurtailment.objects.filter(**within).order_by("start", "code")


def _reservations(days: "QuerySet[BalancingDay]", *names: str) -> Iterator[tuple[Any, ...]]:
    """The route, its period in quarter-hours, and the named fields."""
    rows = ReservedCapacity.objects.filter(day__in=days)
    for row in rows.values_list(*DIRECTION, "product", "activation", "start", "end", *names).iterator():
        yield Route(Direction(*row[:3]), *row[3:5]), quarter_of(row[5]), quarter_of(row[6]), *row[7:]


def _trades(days: "QuerySet[BalancingDay]") -> list[Trade]:
    reserves: Counter[Route] = Counter()
    capacity: Counter[Route] = Counter()
    names = ("exchanged_kw", "shared_kw", "price", "provider_price")
    for route, start, end, exchanged, shared, price, provider_price in _reservations(days, *names):
        reserves[route] += provider_price * exchanged * (end - start)
        capacity[route] += price * (exchanged + shared) * (end - start)
    return [Trade(route, worth(reserves[route], 1), worth(capacity[route], 1)) for route in sorted(capacity)]


def _held(days: "QuerySet[BalancingDay]") -> list[Held]:
    periods: dict[tuple[int, int, bool], dict[Route, int]] = defaultdict(dict)
    names = ("exchanged_kw", "shared_kw", "day__separate_activations")
    for route, start, end, exchanged, shared, separate in _reservations(days, *names):
        periods[start, end, separate][route] = exchanged + shared
    return [
        Held(direction, start, end, kw)
        for (start, end, separate), routes in sorted(periods.items())
        for direction, kw in held_capacity(routes, Terms(separate_activations=separate)).items()
    ]


def _comparisons(month: date, days: "QuerySet[BalancingDay]") -> dict[str, Comparison]:
    held, quarters = _held(days), quarters_of(month_hours(month))
    zones = {zone for each in held for zone in each.direction[:2]}
    quotes = zone_prices(month, zones)
    prices = {zone: per_quarter(quotes.get(zone, ()), quarters) for zone in zones}
    losses = {code: percent(loss) for code, loss in Border.objects.values_list("code", "loss_percent")}
    income: dict[str, Fraction] = defaultdict(Fraction)
    for trade in _trades(days):
        income[trade.route.direction.border] += trade.capacity
    earnings = day_ahead_earnings(held, prices, quarters.start, losses)
    return {border: Comparison(round_cents(income[border]), earned) for border, earned in earnings.items()}


def _keys(month: date, borders: set[str]) -> dict[str, list[Owner]]:
    keys = keys_in_force(month)
    if missing := sorted(borders - keys.keys()):
        raise Refusal(Problem(f"{border} has no sharing key on {month}.", "Load border_shares.") for border in missing)
    return {border: [Owner(share.tso, share.zone, share.fraction) for share in keys[border]] for border in borders}
