"""Seeded auctions made of few distinct numbers, so that ties, exact fills and twin CNECs are the rule."""

import json
import random
from fractions import Fraction

import pytest

from clearing.auctions.joint import Cnec, Crossing, JointBid, Limit, checker, clear_jointly
from sap.core.direction import Direction
from tests.clearing.auctions.joint import oracle

ZONES = ("AT", "CZ", "DE", "PL")
DIRECTIONS = [Direction(a, b, "-".join(sorted((a, b)))) for a in ZONES for b in ZONES if a != b]


def loads_on(cnec, directions, crossings):
    return {
        each: max(0, cnec.ptdfs[each.from_zone] - (1 - crossings[each].loss) * cnec.ptdfs[each.to_zone])
        for each in directions
    }


def tied_auction(seed, most_bids=6, most_directions=4, prices=(0, 100, 200, 200, 400)):
    pick = random.Random(seed)
    directions = pick.sample(DIRECTIONS, pick.randint(1, most_directions))
    crossings = {each: Crossing(loss=pick.choice([0, 0, 0, Fraction(1, 50)])) for each in directions}
    cnecs = []
    for number in range(pick.randint(0, most_directions)):
        ram, ptdfs = pick.choice([0, 2, 3, 6, 6]), {zone: Fraction(pick.randint(-1, 2), 10) for zone in ZONES}
        for copy, factor in enumerate(pick.choice([[1], [1, 1], [1, 2]])):
            cnecs.append(Cnec(f"{number}/{copy}", ram * factor, {zone: ptdfs[zone] * factor for zone in ZONES}))
    limits = [
        Limit(f"L{number}", pick.choice([10, 20, 30, 41]), pick.sample(directions, pick.randint(1, len(directions))))
        for number in range(pick.randint(0, 2))
    ]
    loaded = {each for cnec in cnecs for each, load in loads_on(cnec, directions, crossings).items() if load}
    return {
        "bids": [
            JointBid(pick.choice(directions), pick.choice(prices), pick.choice([3, 10, 10, 20, 30]))
            for _ in range(pick.randint(2, most_bids))
        ],
        "offers": {each: pick.choice([None, None, 20] if each in loaded else [0, 10, 30, 50]) for each in directions},
        "limits": limits,
        "cnecs": cnecs,
        "crossings": crossings,
        "returned": {each: 10 for each in directions if pick.random() < 0.15},
    }


def larger_auction(seed):
    return tied_auction(seed, most_bids=120, most_directions=12, prices=[0, 200] if seed % 2 else range(0, 500, 10))


def by_the_letter(bids, offers, limits, cnecs, crossings, returned):
    constraints = [
        ({other: int(other == each) for other in offers}, mw) for each, mw in offers.items() if mw is not None
    ]
    constraints += [({each: int(each in limit.members) for each in offers}, limit.mw) for limit in limits]
    constraints += [(loads_on(cnec, offers, crossings), cnec.ram) for cnec in cnecs]
    freed = [(loads, mw + sum(loads[each] * back for each, back in returned.items())) for loads, mw in constraints]
    return oracle.clear(bids, list(offers), freed)


def assert_follows_the_rules(auction):
    mw, prices = by_the_letter(**auction)
    rows = clear_jointly(**auction).certificate["directions"]
    assert [row["unrounded_mw"] for row in rows] == pytest.approx([mw[each] for each in sorted(mw)], abs=1e-6)
    assert [row["unrounded_price_cents"] for row in rows] == pytest.approx(
        [prices[each] for each in sorted(mw)], abs=1e-6
    )


@pytest.mark.parametrize("seed", range(80))
def test_the_result_is_the_one_that_exact_arithmetic_gives(seed):
    assert_follows_the_rules(tied_auction(seed))


@pytest.mark.parametrize("seed", range(20))
def test_shuffling_changes_nothing_not_even_the_certificate(seed):
    auction, shuffle = larger_auction(seed), random.Random(seed)

    def mixed(items):
        return shuffle.sample(list(items), len(items))

    shuffled = auction | {
        "bids": mixed(auction["bids"]),
        "offers": dict(mixed(auction["offers"].items())),
        "limits": [Limit(limit.name, limit.mw, mixed(limit.members)) for limit in mixed(auction["limits"])],
        "cnecs": [Cnec(cnec.name, cnec.ram, dict(mixed(cnec.ptdfs.items()))) for cnec in mixed(auction["cnecs"])],
    }
    assert clear_jointly(**shuffled) == clear_jointly(**auction)


@pytest.mark.parametrize("seed", range(20))
def test_renaming_and_repeating_cnecs_changes_no_quantity_and_no_price(seed):
    auction = larger_auction(seed)
    names = random.Random(seed).sample(range(1000), 2 * len(auction["cnecs"]))
    renamed = [Cnec(str(name), cnec.ram, cnec.ptdfs) for name, cnec in zip(names, auction["cnecs"] * 2, strict=True)]
    first, second = clear_jointly(**auction), clear_jointly(**auction | {"cnecs": renamed})
    assert (first.mw, first.prices) == (second.mw, second.prices)


@pytest.mark.parametrize("seed", range(20))
def test_the_certificate_holds_as_json_and_fails_with_any_figure_falsified(seed):
    certificate = json.loads(json.dumps(clear_jointly(**larger_auction(seed)).certificate, allow_nan=False))
    assert checker.check(certificate) == []
    pick = random.Random(seed)
    figures = {
        "directions": ("unrounded_mw", "whole_mw", "unrounded_price_cents", "price_cents"),
        "constraints": ("margin_mw", "capacity_mw", "flow_mw", "shadow_price_cents"),
    }
    for table, keys in figures.items():
        for key in keys:
            record = pick.choice(certificate[table])
            true = record[key]
            for false in (true + 1, true - 1, float("nan")):
                record[key] = false
                assert checker.check(certificate), (key, false)
            record[key] = true
