"""A day of balancing capacity against the solver's own time: `python -m tests.benchmarks.balancing`.

The market is invented: 12 zones, 18 borders, all six reserves, and 50,000 reserve bids over 96 quarter-hours.
"""

import random
import sys
import time
from datetime import date

from clearing.balancing.rules.allocation import allocate
from clearing.balancing.rules.market import (
    DOWN,
    PRODUCTS,
    UP,
    Capacity,
    Cnec,
    Day,
    Demand,
    EnergyBid,
    Market,
    ReserveBid,
    reverse,
)
from sap.core.direction import Direction
from sap.core.market_time import midnight, quarter_of

ZONES = [f"Z{number:02d}" for number in range(12)]
PAIRS = [(at, (at + 1) % 12) for at in range(12)] + [(at, at + 6) for at in range(6)]
BORDERS = [Direction(ZONES[a], ZONES[b], f"{ZONES[a]}-{ZONES[b]}") for a, b in PAIRS]
DIRECTIONS = BORDERS + [reverse(border) for border in BORDERS]
MARKETS = [Market(zone, product, way) for zone in ZONES for product in PRODUCTS for way in (UP, DOWN)]
FIRST = quarter_of(midnight(date(2025, 3, 3)))
BIDS_PER_DAY = 50_000
ENERGY_STEPS = 10
CNECS = 40


def reserve_bids(chance, quarter, count, lumpy):
    level = {market: chance.randrange(300, 3000) for market in MARKETS}
    for number in range(count):
        market = MARKETS[number % len(MARKETS)]
        price, kw = level[market] + chance.randrange(2000), chance.randrange(25, 60) * 1000
        link = f"L{quarter}-{number // 52}" if lumpy and number % 52 in (0, 2) else ""
        indivisible = lumpy and chance.random() < 0.05
        yield ReserveBid(quarter, quarter + 1, market, price, f"{quarter}-{number}", kw, indivisible, link)


def energy_bids(chance, quarter):
    for zone in ZONES:
        level = chance.randrange(4000, 7000)
        for step in range(ENERGY_STEPS):
            yield EnergyBid(quarter, quarter + 1, zone, True, level + 500 * step, chance.randrange(500, 1500) * 1000)
            yield EnergyBid(quarter, quarter + 1, zone, False, 14000 - 900 * step, chance.randrange(400, 1000) * 1000)


def market_day(periods, *, lumpy=False, flow_based=False):
    chance = random.Random(9)
    demands, bids, energy, capacities, cnecs = [], [], [], [], []
    for number, quarter in enumerate(range(FIRST, FIRST + periods)):
        span = (quarter, quarter + 1)
        demands += [Demand(*span, market, market.zone, chance.randrange(60, 160) * 1000) for market in MARKETS]
        bids += reserve_bids(chance, quarter, BIDS_PER_DAY * (number + 1) // 96 - BIDS_PER_DAY * number // 96, lumpy)
        energy += energy_bids(chance, quarter)
        if flow_based:
            for name in range(CNECS):
                ptdfs = tuple((zone, round(chance.uniform(-0.2, 0.2), 4)) for zone in ZONES)
                cnecs.append(Cnec(*span, f"C{name}", chance.randrange(400, 1500) * 1000, ptdfs))
        else:
            capacities += [Capacity(*span, direction, chance.randrange(500, 2500) * 1000) for direction in DIRECTIONS]
    return Day(range(FIRST, FIRST + periods), demands, bids, energy, capacities, cnecs, DIRECTIONS)


def measure(name, day):
    started = time.perf_counter()
    solver = allocate(day).solver_seconds
    whole, periods = time.perf_counter() - started, len(day.quarters)
    print(f"{name:34}{periods:8}{len(day.bids):8}{whole:9.2f}{solver:9.2f}{whole / solver:7.2f}", end="")
    print(f"{1000 * whole / periods:11.1f}", flush=True)


def main(only):
    allocate(market_day(1))  # imports Pyomo, which is no part of a day's work
    print(f"{'market':34}{'periods':>8}{'bids':>8}{'whole s':>9}{'solver s':>9}{'ratio':>7}{'ms/period':>11}")
    markets = {
        "NTC, divisible bids": {},
        "NTC, 5% indivisible, 4% linked": {"lumpy": True},
        "flow-based, 40 CNECs": {"flow_based": True},
    }
    for name, options in markets.items():
        if only in name:
            for periods in (24, 48, 96):
                measure(name, market_day(periods, **options))


if __name__ == "__main__":
    main("".join(sys.argv[1:2]))
