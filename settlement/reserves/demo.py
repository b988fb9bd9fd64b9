"""Invented days on which DE, FR and BE exchange reserves: some in a settled quarter, and today."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from random import Random
from typing import Any

from django.utils import timezone

from clearing.balancing.services.allocating import allocate_day
from sap.core.market_time import ONE_DAY, add_months, day_hours, hour_start, market_day, midnight
from sap.demo.invented.plan import TSO_OF_ZONE, Tables, last_billed_delivery_month
from sap.demo.scenes import SCENES, Scene, Stage
from sap.files.loader import load_rows
from settlement.prices.models import Price
from settlement.reserves.rules.report import quarter_containing

ZONES = ("DE", "FR", "BE")
DIRECTIONS = [{"from": a, "to": b} for a, b in (("DE", "FR"), ("FR", "DE"), ("DE", "BE"), ("BE", "DE"))]
# The cheapest bid in each zone, in EUR per MW and hour.
PRICE_LEVELS = {("aFRR", "up"): (7, 16, 13), ("aFRR", "down"): (9, 5, 12), ("mFRR", "up"): (3, 6, 8)}
PAST_DAYS = 5
SOURCE = "the demo's invented balancing market"


def _period(first_hour: int, last_hour: int) -> dict[str, datetime]:
    return {"start": hour_start(first_hour), "end": hour_start(last_hour)}


def _curves(zone: str, hour: int, basis: str, price: int) -> Iterator[dict[str, Any]]:
    """They clear near `price`, and move by 2 EUR for each 1,000 MW that crosses a border."""
    row = {"zone": zone, **_period(hour, hour + 1), "basis": basis}
    yield {**row, "side": "buy", "price": 3000, "mw": 6500}
    yield {**row, "side": "sell", "price": price - 20, "mw": 4000}
    yield from ({**row, "side": "sell", "price": price + step, "mw": 1000} for step in (-4, -2, 0, 2, 4, 30))


def _reserves(tables: Tables, hours: range, chance: Random, *, scarce: bool) -> None:
    """Bids last four hours. On a scarce day, BE lacks aFRR in the evening."""
    for (product, activation), levels in PRICE_LEVELS.items():
        for zone, level in zip(ZONES, levels, strict=True):
            market = {"zone": zone, "product": product, "activation": activation}
            demand = {"tso": TSO_OF_ZONE[zone], **market, **_period(hours.start, hours.stop), "mw": 140}
            tables["reserve_demand"].append(demand)
            for block, first in enumerate(hours[::4]):
                period = _period(first, min(first + 4, hours.stop))
                lacking = scarce and block == 4 and (zone, product, activation) == ("BE", "aFRR", "up")
                for step, mw in enumerate([20] if lacking else [90, 90, 120, 200]):
                    code = f"{zone}-{product}-{activation}-{market_day(period['start']):%y%m%d}-{block}{step}"
                    offer = {"price": level + 2 * step + chance.randrange(4), "mw": mw}
                    tables["reserve_bids"].append({"bid": code, **market, **period, **offer})


def _allocate(day: date, *, scarce: bool = False) -> None:
    """The actual bids follow the demo's prices, where there are any yet."""
    tables, hours, chance = Tables(list), day_hours(day, day), Random(day.toordinal())
    tables["day_ahead_capacity"] = [{**way, **_period(hours.start, hours.stop), "mw": 900} for way in DIRECTIONS]
    _reserves(tables, hours, chance, scarce=scarce)
    known = Price.objects.filter(zone__in=ZONES, start__gte=midnight(day), start__lt=midnight(day + ONE_DAY))
    actual = {(row.zone_id, row.start): int(row.price or 0) for row in known}
    for zone in ZONES:
        for hour in hours:
            price = actual.get((zone, hour_start(hour)))
            tables["energy_bids"] += _curves(zone, hour, "forecast", (price or 85) + round(chance.gauss(0, 10)))
            tables["energy_bids"] += _curves(zone, hour, "actual", price) if price is not None else []
    load_rows(tables, source=SOURCE)
    allocate_day(day, now=midnight(day) - timedelta(hours=14))


def _last_settled_quarter_end(today: date) -> date:
    return quarter_containing(add_months(last_billed_delivery_month(today), 1)).first_day - ONE_DAY


def past_days(stage: Stage) -> None:
    """The next invoice day validates them, settles their month and reports on their quarter."""
    last = _last_settled_quarter_end(stage.today)
    for earlier in range(PAST_DAYS):
        _allocate(last - timedelta(earlier))
    noon = day_hours(last, last)[12]
    cut = {"curtailment": "R001", **DIRECTIONS[0], **_period(noon, noon + 3), "remaining_percent": 40}
    tables: dict[str, list[dict[str, Any]]] = {
        "reserve_curtailments": [{**cut, "reason": "emergency", "requested_by": TSO_OF_ZONE["DE"]}],
        "firmness_costs": [{"curtailment": "R001", "tso": TSO_OF_ZONE["FR"], "amount": "3150.00"}],
    }
    load_rows(tables, source=SOURCE)


def today(stage: Stage) -> None:
    _allocate(stage.today, scarce=True)
    stage.say(f"Balancing capacity is allocated for today: see /public/balancing/{stage.today}/.")


_today = market_day(timezone.now())
SCENES.add(Scene("five days of balancing capacity", past_days, (_today - _last_settled_quarter_end(_today)).days))
SCENES.add(Scene("today's balancing capacity", today))
