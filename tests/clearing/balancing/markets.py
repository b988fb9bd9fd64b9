"""Small invented markets, written in MW, euros and hours of 3 March 2025."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import count

from clearing.balancing.rules.allocation import allocate
from clearing.balancing.rules.market import (
    Capacity,
    Cnec,
    Day,
    Demand,
    EnergyBid,
    Market,
    ProcurementBounds,
    ReserveBid,
    Route,
    Sharing,
)
from clearing.balancing.rules.validation import Operated
from sap.core.direction import Direction
from sap.core.market_time import midnight, quarter_of

MIDNIGHT = quarter_of(midnight(date(2025, 3, 3)))
FIRST_HOUR = "2025-03-03T00:00+01:00 to 2025-03-03T01:00+01:00"
TABLES = {
    Demand: "demands",
    ReserveBid: "bids",
    EnergyBid: "energy",
    Capacity: "capacities",
    Cnec: "cnecs",
    Direction: "directions",
    Sharing: "sharing",
    ProcurementBounds: "bounds",
}
numbers = count()


def span(hours):
    return MIDNIGHT + int(4 * hours[0]), MIDNIGHT + int(4 * hours[1])


def market(name):
    """`CZ` is aFRR up in CZ; `CZ mFRR down` says it all."""
    words = name.split()
    return Market(*words, *("aFRR", "up")[len(words) - 1 :])


def way(from_zone, to_zone):
    return Direction(from_zone, to_zone, "-".join(sorted((from_zone, to_zone))))


def demand(name, mw, hours=(0, 1), **options):
    return [Demand(*span(hours), market(name), f"TSO-{name[:2]}", mw * 1000, **options)]


def bid(name, mw, price, hours=(0, 1), code=None, **options):
    code = code or f"B{next(numbers):06d}"
    return [ReserveBid(*span(hours), market(name), round(price * 100), code, mw * 1000, **options)]


def energy(zone, price, hours=(0, 1)):
    """A zone whose price stays at `price`, whatever crosses its borders."""
    return [
        EnergyBid(*span(hours), zone, True, round(price * 100), 20_000_000),
        EnergyBid(*span(hours), zone, False, 3000_00, 10_000_000),
    ]


def border(a, b, mw=1000, hours=(0, 1), limit=None):
    percent = None if limit is None else Decimal(limit)
    return [Capacity(*span(hours), direction, mw * 1000, percent) for direction in (way(a, b), way(b, a))]


def cnec(name, ram, **ptdfs):
    return [Cnec(*span((0, 1)), name, ram * 1000, tuple(sorted(ptdfs.items())))]


def sharing(provider, receiver, mw):
    return [Sharing(*span((0, 1)), Route(way(provider, receiver), "aFRR", "up"), mw * 1000)]


def bounds(name, least=0, greatest=None):
    return [ProcurementBounds(*span((0, 1)), market(name), least * 1000, None if greatest is None else greatest * 1000)]


def grid(spread=5, hours=(0, 1), **options):
    """AT and CZ, joined by 1,000 MW; energy costs 50 in AT and `spread` more in CZ."""
    return border("AT", "CZ", hours=hours, **options) + energy("AT", 50, hours) + energy("CZ", 50 + spread, hours)


def cheaper_in_at(cz_offer=200, hours=(0, 1)):
    """aFRR up at 10 in AT and 30 in CZ; AT needs 100 MW and CZ 150."""
    offers = bid("AT", 400, 10, hours) + bid("CZ", cz_offer, 30, hours)
    return offers + demand("AT", 100, hours) + demand("CZ", 150, hours)


def day(*parts, **options):
    rows = [row for part in parts for row in part]
    tables = {name: [row for row in rows if type(row) is kind] for kind, name in TABLES.items()}
    return replace(Day(range(MIDNIGHT, MIDNIGHT + 96), **tables), **options)


def cleared(*parts, **options):
    [outcome] = allocate(day(*parts, **options)).outcomes
    return outcome


def operated(*parts):
    outcomes = allocate(day(*parts)).outcomes
    held = {each.start: {use.element.name: use.withheld_kw for use in each.elements} for each in outcomes}
    return Operated(held, sum(each.reserve_surplus for each in outcomes))


def reserved(outcome):
    return {f"{r.route.direction} {r.route.product} {r.route.activation}": r.kw / 1000 for r in outcome.reservations}


def withheld(outcome):
    return {result.element.name: result.withheld_kw / 1000 for result in outcome.elements if result.withheld_kw}


def accepted(outcome):
    return {offer.code: kw / 1000 for offer, kw in outcome.accepted.items()}


def result(outcome, name):
    return next(each for each in outcome.markets if each.market == market(name))


def prices(outcome, *names):
    return [result(outcome, name).price / 100 for name in names]
