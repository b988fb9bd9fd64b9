from collections import Counter
from fractions import Fraction
from itertools import permutations

from hypothesis import given
from hypothesis import strategies as st

from clearing.balancing.rules.market import Route
from settlement.prices.rules import NO_PRICE
from settlement.reserves.rules.comparison import Held, curtailed_volume, day_ahead_earnings
from settlement.reserves.rules.settlement import Comparison, FirmnessCost, Month, Owner, Trade, settle
from tests.clearing.balancing.markets import market, way

HALF = Fraction(1, 2)
KEYS = {
    "AT-CZ": [Owner("APG", "AT", HALF), Owner("CEPS", "CZ", HALF)],
    "CZ-PL": [Owner("CEPS", "CZ", Fraction(1, 3)), Owner("PSE", "PL", Fraction(2, 3))],
    "AT-PL": [Owner("PSE", "PL", Fraction(1))],
}
DEMANDS = {market("AT"): {"APG": 100}, market("CZ"): {"CEPS": 150}, market("PL"): {"PSE": 50}}


def trade(from_zone, to_zone, reserves, capacity, activation="up"):
    return Trade(Route(way(from_zone, to_zone), "aFRR", activation), Fraction(reserves), Fraction(capacity))


def lines(trades=(), demands=DEMANDS, comparisons=None, savings=None, costs=()):
    settlement = settle(Month(trades, demands, KEYS, comparisons or {}, savings or {}, costs))
    return {" ".join(key[:2]): amount for key, amount in settlement.lines.items()}


def test_the_importer_pays_for_reserves_and_capacity_and_the_key_shares_the_income():
    assert lines([trade("AT", "CZ", 100 * 10_00, 100 * 20_00)]) == {
        "CEPS reserves_bought": 1000_00,
        "APG reserves_sold": -1000_00,
        "CEPS capacity_charge": 2000_00,
        "APG congestion_income": -1000_00,
        "CEPS congestion_income": -1000_00,
    }


def test_downward_reserve_is_paid_by_the_zone_that_the_capacity_leaves():
    assert lines([trade("AT", "CZ", 500, 0, "down")]) == {"APG reserves_bought": 500, "CEPS reserves_sold": -500}


def test_tsos_of_one_zone_pay_by_their_demand_and_a_zone_without_any_goes_by_the_key():
    demands = {market("CZ"): {"CEPS": 100, "OTHER": 200}}
    assert lines([trade("AT", "CZ", 100, 0)], demands) == {
        "CEPS reserves_bought": 33,
        "OTHER reserves_bought": 67,
        "APG reserves_sold": -100,
    }


def test_a_deficit_is_paid_by_savings_and_received_by_lost_income():
    # AT-CZ lost 900 and CZ-PL gained 300: a deficit of 600. APG lost 450, CEPS 450 - 100, PSE nothing.
    comparisons = {"AT-CZ": Comparison(2000_00, 2900_00), "CZ-PL": Comparison(400_00, 100_00)}
    savings = {market("CZ"): 3000_00, market("PL"): 1000_00, market("AT"): -500_00}
    assert lines(comparisons=comparisons, savings=savings) == {
        "CEPS deficit_share": 600_00 * 3 // 4,
        "PSE deficit_share": 600_00 * 1 // 4,
        "APG deficit_compensation": -600_00 * 450 // 800,
        "CEPS deficit_compensation": -600_00 * 350 // 800,
    }


def test_a_surplus_over_all_borders_needs_no_compensation():
    assert lines(comparisons={"AT-CZ": Comparison(100, 200), "CZ-PL": Comparison(300, 200)}) == {}


def test_if_nobody_saved_the_deficit_goes_by_demand():
    found = lines(comparisons={"AT-CZ": Comparison(0, 600)})
    assert [found[f"{tso} deficit_share"] for tso in ("APG", "CEPS", "PSE")] == [200, 300, 100]


def test_firmness_costs_fall_on_the_tso_that_asked_for_the_curtailment():
    assert lines(costs=[FirmnessCost("AT-CZ", "APG", "CEPS", 750_00)]) == {
        "APG firmness_cost": 750_00,
        "CEPS firmness_refund": -750_00,
    }


def test_a_curtailment_takes_the_same_part_from_reserves():
    held = [Held(way("AT", "CZ"), 0, 4, 130_000), Held(way("CZ", "AT"), 0, 4, 50_000)]
    assert curtailed_volume(held, way("AT", "CZ"), range(2, 8), 60) == Fraction(130 * 40, 100) / 2


def test_capacity_would_have_earned_each_quarter_hours_positive_spread_after_losses():
    euro = 10**6
    prices = {"AT": [50 * euro] * 4, "CZ": [100 * euro, 40 * euro, NO_PRICE, 75 * euro]}
    earned = day_ahead_earnings([Held(way("AT", "CZ"), 0, 4, 100_000)], prices, 0, {"AT-CZ": Fraction(4, 100)})
    assert earned == {"AT-CZ": 100 * ((96 - 50) + (72 - 50)) * 100 // 4}


cents, exact = st.integers(0, 10**9), st.fractions(0, 10**9, max_denominator=4000)
tsos = st.sampled_from(["APG", "CEPS", "PSE", "OTHER"])
markets = st.sampled_from([market(f"{zone} {product}") for zone in ("AT", "CZ", "PL") for product in ("aFRR", "RR")])
trades = st.builds(
    lambda zones, *rest: trade(*zones, *rest),
    st.sampled_from(list(permutations(("AT", "CZ", "PL"), 2))),
    exact,
    exact,
    st.sampled_from(["up", "down"]),
)


@given(
    st.builds(
        Month,
        st.lists(trades, max_size=6),
        st.dictionaries(markets, st.dictionaries(tsos, st.integers(1, 10**6), min_size=1), min_size=1),
        st.just(KEYS),
        st.dictionaries(st.sampled_from(list(KEYS)), st.builds(Comparison, cents, cents)),
        st.dictionaries(markets, st.integers(-(10**9), 10**9)),
        st.lists(st.builds(FirmnessCost, st.sampled_from(list(KEYS)), tsos, tsos, cents), max_size=2),
    )
)
def test_payments_among_tsos_add_up_to_zero(month):
    settlement = settle(month)
    by_kind = Counter()
    for key, amount in settlement.lines.items():
        by_kind[key.kind] += amount
    assert sum(settlement.lines.values()) == 0
    assert by_kind["deficit_share"] == -by_kind["deficit_compensation"] == settlement.deficit
