"""Reads a day's inputs into the rules' terms."""

from collections.abc import Iterator
from dataclasses import fields
from datetime import UTC, date, datetime
from functools import cache
from typing import Any

from django.db.models import BigIntegerField, F, Model, TextField
from django.db.models.functions import Cast, Round

from clearing.balancing import models
from clearing.balancing.models.inputs import MARKET
from clearing.balancing.rules import market as rules
from sap.core.digests import sha256
from sap.core.direction import Direction
from sap.core.market_time import ONE_DAY, midnight, quarter_of
from sap.registry.models import DIRECTION, Border

POWERS = ("mw", "ram", "least_mw", "greatest_mw")
# A day has few distinct instants: parsing each once is several times faster than Django converting every row.
PERIOD_AS_TEXT = (Cast("start", TextField()), Cast("end", TextField()))


def terms_on(day: date) -> models.BalancingTerms:
    dated = models.BalancingTerms.objects.filter(valid_from__lte=day).order_by("valid_from")
    return dated.last() or models.BalancingTerms()


def read_day(day: date, terms: rules.Terms, basis: str) -> rules.Day:
    first, last = midnight(day), midnight(day + ONE_DAY)
    quarters = range(quarter_of(first), quarter_of(last))
    quarter = cache(lambda text: min(max(quarter_of(_instant(text)), quarters.start), quarters.stop))
    market = cache(rules.Market)

    def rows(model: type[Model], *names: str, **filters: str) -> Iterator[tuple[Any, ...]]:
        """With the period cut to the day, and power in kW."""
        found = model._default_manager.filter(start__lt=last, end__gt=first, **filters).order_by("start", "end")
        wanted = [_kilowatts(name) if name in POWERS else name for name in names]
        return ((quarter(row[0]), quarter(row[1]), *row[2:]) for row in found.values_list(*PERIOD_AS_TEXT, *wanted))

    def of_market(kind: Any, model: type[Model], *names: str) -> list[Any]:
        return [kind(*row[:2], market(*row[2:5]), *row[5:]) for row in rows(model, *MARKET, *names)]

    energy = rows(models.EnergyBid, "zone_id", "side", "price", "mw", basis=basis)
    capacities = rows(models.DayAheadCapacity, *DIRECTION, "mw", "limit_percent")
    cnecs = [
        rules.Cnec(start, end, name, kw, tuple(sorted((zone, float(ptdf)) for zone, ptdf in ptdfs.items())), limit)
        for start, end, name, kw, ptdfs, limit in rows(models.DayAheadCnec, "name", "ram", "ptdfs", "limit_percent")
    ]
    sharing = rows(models.SharingAgreement, *DIRECTION, "product", "activation", "mw")
    return rules.Day(
        quarters,
        demands=of_market(rules.Demand, models.ReserveDemand, "tso_id", "mw", "substitutable"),
        bids=of_market(rules.ReserveBid, models.ReserveBid, "price", "code", "mw", "indivisible", "link"),
        energy=[rules.EnergyBid(start, end, zone, side == "sell", *rest) for start, end, zone, side, *rest in energy],
        capacities=[rules.Capacity(row[0], row[1], Direction(*row[2:5]), *row[5:]) for row in capacities],
        cnecs=cnecs,
        directions=_domain_directions({zone for cnec in cnecs for zone, _ in cnec.ptdfs}),
        sharing=[rules.Sharing(row[0], row[1], _route(Direction(*row[2:5]), *row[5:7]), row[7]) for row in sharing],
        terms=terms,
        bounds=of_market(rules.ProcurementBounds, models.ProcurementLimit, "least_mw", "greatest_mw"),
        basis=basis,
    )


def digests(day: rules.Day) -> tuple[str, str]:
    """Of all but the energy bids, and of those."""
    parts = {field.name: getattr(day, field.name) for field in fields(day) if field.name != "basis"}
    texts = {name: "".join(sorted(map(repr, v))) if isinstance(v, list) else repr(v) for name, v in parts.items()}
    energy = texts.pop("energy")
    return sha256("".join(texts.values()).encode()), sha256(energy.encode())


def _instant(text: str) -> datetime:
    """Django keeps its database connections in UTC."""
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


def _kilowatts(name: str) -> Cast:
    return Cast(Round(F(name) * rules.KW_PER_MW), BigIntegerField())


def _domain_directions(zones: set[str]) -> list[Direction]:
    """A border with a virtual hub is a DC link: it takes part through its NTC."""
    borders = Border.objects.filter(zone_a__in=zones, zone_b__in=zones, hub_a="", hub_b="")
    return [direction for border in borders for direction in border.directions]


def _route(provided: Direction, product: str, activation: str) -> rules.Route:
    return rules.Route(provided if activation == rules.UP else rules.reverse(provided), product, activation)
