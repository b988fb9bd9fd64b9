"""Auctions and bids, and what holders then do with their rights.

Some bids are so high that they must win. Returns, transfers and nominations use only part of those MW, so they fit
without this module having to clear anything.
"""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from random import Random
from typing import NamedTuple

from sap.core.market_time import ONE_DAY, add_months, midnight, month_end, months_between, stamp
from sap.core.money import plain
from sap.core.working_days import WorkingDays
from sap.demo.invented.plan import InventedBorder, Plan, Tables

SURE_PRICE = 9_00
LOOP_FLOWS = ((300, 0.31, -0.22, 0.04), (260, 0.18, 0.05, -0.27), (280, -0.26, 0.21, 0.02), (240, -0.2, -0.03, 0.25))


class Product(NamedTuple):
    letter: str
    first_day: date
    last_day: date
    closes: date

    def code(self, market: str) -> str:
        return f"{market}-{self.letter}-{self.first_day:%y%m%d}"


def _products(plan: Plan) -> Iterator[Product]:
    calendar = WorkingDays()
    for index, month in enumerate(months_between(plan.first_month, add_months(plan.last_day, 2))):
        if index == 0 or (month.month == 1 if plan.calendar_years else index % 12 == 0):
            last_day = date(month.year, 12, 31) if plan.calendar_years else add_months(month, 12) - ONE_DAY
            yield Product("Y", month, last_day, calendar.after(add_months(month, -1), -5))
        if plan.calendar_years or month <= plan.last_day:
            yield Product("M", month, month_end(month), calendar.after(month, -5))


def add_auctions(tables: Tables, plan: Plan, chance: Random) -> None:
    products = [product for product in _products(plan) if product.closes <= plan.last_day]
    region = [border for border in plan.borders if border.flow_based]
    for product in products if region else []:
        code = _announce(tables, product, "CORE", "flow-based")
        for direction in (direction for border in region for direction in border.directions):
            tables["offers"].append({"auction": code, **direction, "mw": ""})
            _bid(tables, plan, chance, {"auction": code, **direction}, 500, sure=0)
        for number, (ram, *ptdfs) in enumerate(LOOP_FLOWS, 1):
            margin = {"cnec": f"Invented line {number}", "ram": ram // (2 if product.letter == "Y" else 4)}
            tables["cnecs"].append(
                {"auction": code, **margin, **dict(zip(("ptdf_AT", "ptdf_CZ", "ptdf_HU"), ptdfs, strict=True))}
            )
    for border in plan.borders:
        for direction in () if border.flow_based else border.directions:
            _sell_direction(tables, plan, chance, products, border, direction)


def _announce(tables: Tables, product: Product, market: str, method: str) -> str:
    opens, closes = (
        datetime.combine(day, time(hour)).isoformat(timespec="minutes")
        for day, hour in ((product.closes - 2 * ONE_DAY, 10), (product.closes, 14))
    )
    days = {"first_day": product.first_day, "last_day": product.last_day}
    row = {"auction": product.code(market), "method": method, **days, "bidding_opens": opens, "bidding_closes": closes}
    tables["auctions"].append(row)
    return product.code(market)


def _bid(tables: Tables, plan: Plan, chance: Random, where: dict[str, str], offered: int, sure: int) -> dict[str, int]:
    """Gives the MW that the first `sure` bidders must win: together at most half the offer."""
    bidders, certain = chance.sample(plan.codes, plan.bidders), {}
    for index, participant in enumerate(bidders):
        prices = chance.sample(range(40, SURE_PRICE, 5), 2)
        sizes = [chance.randint(offered // (2 * plan.bidders), offered * 3 // (2 * plan.bidders)) for _ in prices]
        if index < sure:
            prices[0], sizes[0] = SURE_PRICE + chance.randrange(200), offered // (2 * sure)
            certain[participant] = sizes[0]
        bids = zip(prices, sizes, strict=True)
        tables["bids"] += [{**where, "participant": participant, "price": plain(price), "mw": mw} for price, mw in bids]
    return certain


def _sell_direction(
    tables: Tables,
    plan: Plan,
    chance: Random,
    products: list[Product],
    border: InventedBorder,
    direction: dict[str, str],
) -> None:
    market, yearly, holders = "-".join(direction.values()), "", {}
    for product in products:
        code = _announce(tables, product, market, "ntc")
        where, offered = (
            {"auction": code, **direction},
            max(20 * plan.bidders, 400) // (1 if product.letter == "Y" else 2),
        )
        tables["offers"].append({**where, "mw": offered})
        certain = _bid(tables, plan, chance, where, offered, sure=max(2, plan.bidders // 2))
        if product.letter == "Y":
            yearly, holders = code, certain
            tables["reductions"].append(
                {**where, **period_in(product.last_day.replace(day=1), chance), "mw": offered * 3 // 4}
            )
            continue
        # Each of these takes at most a fifth of what a sure bid won, of which a reduction leaves over three fifths.
        giver, taker = chance.sample(sorted(holders), 2)
        if chance.random() < 0.5:
            source = {"participant": giver, "auction": yearly, "to_auction": code}
            tables["returns"].append({**source, **direction, "mw": holders[giver] // 5})
        if product.first_day <= plan.last_day:
            parties = {"transfer": f"T-{code}", "transferor": giver, "transferee": taker, "auction": yearly}
            tables["transfers"].append(
                {**parties, **direction, **period_in(product.first_day, chance), "mw": holders[giver] // 5}
            )
            if border.right == "PTR":
                _nominate(tables, plan, chance, product.first_day, direction, holders)


def _nominate(
    tables: Tables, plan: Plan, chance: Random, month: date, direction: dict[str, str], holders: dict[str, int]
) -> None:
    for participant, mw in holders.items():
        for week in range(4):
            start = midnight(month) + timedelta(days=7 * week, hours=chance.randrange(48))
            end = start + timedelta(hours=chance.randint(6, 96))
            if end <= midnight(plan.last_day):
                period = {"start": stamp(start), "end": stamp(end)}
                tables["nominations"].append(
                    {"participant": participant, **direction, **period, "mw": chance.randint(1, mw // 5)}
                )


def period_in(month: date, chance: Random) -> dict[str, str]:
    start = midnight(month) + timedelta(hours=chance.randrange(20 * 24))
    return {"start": stamp(start), "end": stamp(start + timedelta(hours=chance.randint(4, 72)))}
