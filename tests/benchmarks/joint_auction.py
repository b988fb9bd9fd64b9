"""The joint auction against its baselines: python -m tests.benchmarks.joint_auction [--limit SECONDS]

Times are CPU seconds, without imports. Each measurement has a process of its own, so that its memory is its own.
"""

import argparse
import multiprocessing
import resource
import time

import highspy
import numpy as np
import pyomo.environ as pyo

from clearing.auctions.joint import Cnec, JointBid, clear_jointly, problem
from sap.core.direction import Direction

BIDS, CNECS, BORDERS, ZONES = 20_000, 2_000, 20, 12
SEEDS = (1, 2, 3)


def invented_auction(scale, seed):
    """Twelve zones in a meshed ring; demand is several times what the grid can carry."""
    random = np.random.default_rng(seed)
    zones = [f"Z{number:02}" for number in range(ZONES)]
    pairs = [(zones[a], zones[(a + gap) % ZONES]) for gap in (1, 2) for a in range(ZONES)][:BORDERS]
    directions = [Direction(*ends, "-".join(pair)) for pair in pairs for ends in (pair, pair[::-1])]
    levels = random.uniform(100, 400, len(directions))
    columns = random.integers(len(directions), size=BIDS * scale)
    prices = (levels[columns] * random.lognormal(0, 0.5, columns.size)).astype(int)
    sizes = random.integers(1, 31, size=columns.size)
    bids = [
        JointBid(directions[c], p, mw)
        for c, p, mw in zip(*map(np.ndarray.tolist, (columns, prices, sizes)), strict=True)
    ]
    cnecs = [
        Cnec(
            f"Line {number}",
            float(random.integers(1000, 5000) * scale),
            dict(zip(zones, random.normal(0, 0.06, ZONES).round(5).tolist(), strict=True)),
        )
        for number in range(CNECS * scale)
    ]
    return {"bids": bids, "offers": dict.fromkeys(directions), "cnecs": cnecs}


def as_arrays(data):
    return problem.build(**data, limits=(), crossings={}, returned={})


def fastest(work):
    times = []
    for _ in range(3):
        started = time.process_time()
        work()
        times.append(time.process_time() - started)
    return min(times)


def ours(scale, seed):
    data = invented_auction(scale, seed)
    return fastest(lambda: clear_jointly(**data)), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def bare(seed, only_binding):
    """HiGHS's run alone, on a variable per direction and one per price step, with the matrix already loaded."""
    data = invented_auction(1, seed)
    auction = as_arrays(data)
    certificate = clear_jointly(**data).certificate
    rows = [
        row for row, each in enumerate(certificate["constraints"]) if each["shadow_price_cents"] or not only_binding
    ]
    highs = highspy.Highs()
    highs.silent()
    count = len(auction.directions)
    highs.addVars(count, np.zeros(count), np.full(count, np.inf))
    for column, curve in enumerate(auction.curves):
        steps = np.arange(len(curve.prices)) + highs.getNumCol()
        highs.addVars(steps.size, np.zeros(steps.size), np.diff(curve.ends))
        highs.changeColsCost(steps.size, steps, -curve.prices)
        highs.addRow(0, 0, steps.size + 1, np.append(steps, column), np.append(np.ones(steps.size), -1))
    for row in rows:
        loaded = np.flatnonzero(auction.loads[row])
        highs.addRow(-np.inf, auction.capacities[row], loaded.size, loaded, auction.loads[row, loaded])
    seconds = fastest(lambda: (highs.clearSolver(), highs.run()))
    quantities = [direction["unrounded_mw"] for direction in certificate["directions"]]
    assert np.allclose(highs.getSolution().col_value[:count], quantities, atol=1e-3), "The baseline disagrees."
    return seconds


def textbook(limit):
    """A variable per bid in every row. Returns its seconds and the rows it had built; it stops at the limit."""
    data = invented_auction(1, SEEDS[0])
    auction, bids = as_arrays(data), data["bids"]
    started = time.process_time()
    model = pyo.ConcreteModel()
    model.mw = pyo.Var(range(len(bids)), bounds=lambda _, index: (0, bids[index].mw))
    model.value = pyo.Objective(expr=sum(bid.price * model.mw[i] for i, bid in enumerate(bids)), sense=pyo.maximize)
    solver = pyo.SolverFactory("highs")
    model.rows = pyo.ConstraintList()
    solver.set_instance(model)
    for row, capacity in zip(auction.loads.tolist(), auction.capacities.tolist(), strict=True):
        loads = dict(zip(auction.directions, row, strict=True))
        flow = sum(loads[bid.direction] * model.mw[i] for i, bid in enumerate(bids))
        solver.add_constraints([model.rows.add(flow <= capacity)])
        if time.process_time() - started > limit:
            break
    else:
        solver.solve(model)
    return time.process_time() - started, len(model.rows)


def alone(measure, *arguments):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(measure, arguments)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--limit", type=float, default=30, help="CPU seconds after which the textbook model is stopped")
    limit = parser.parse_args().limit
    own = np.mean([alone(ours, 1, seed)[0] for seed in SEEDS])
    print(f"{BIDS:,} bids, {CNECS:,} CNECs, {2 * BORDERS} directions; mean of {len(SEEDS)} invented auctions")
    print(f"build, solve, tie-breaks, certificate and check: {own:.3f} s")
    for only_binding, label in ((False, "all CNECs"), (True, "told which CNECs bind")):
        seconds = np.mean([alone(bare, seed, only_binding) for seed in SEEDS])
        print(f"bare highspy, reduced model, {label}: {seconds:.3f} s; we take {own / seconds:.1f} times that")
    large, megabytes = np.transpose([alone(ours, 10, seed) for seed in SEEDS])
    print(
        f"ten times the bids and CNECs: {large.mean():.3f} s, {large.mean() / own:.1f} times; {max(megabytes):.0f} MB"
    )
    seconds, rows = alone(textbook, limit)
    outcome = "finished" if rows == CNECS else f"stopped with {rows} of {CNECS} rows built and nothing solved"
    print(f"textbook Pyomo model: {seconds:.1f} s, {outcome}; at least {seconds / own:.0f} times ours")


if __name__ == "__main__":
    main()
