import pytest

from clearing.balancing.rules import solver
from clearing.balancing.rules.allocation import allocate, unaided_costs
from clearing.balancing.rules.market import Terms
from tests.benchmarks.balancing import market_day
from tests.clearing.balancing.markets import (
    FIRST_HOUR,
    accepted,
    bid,
    border,
    bounds,
    cheaper_in_at,
    cleared,
    cnec,
    day,
    demand,
    energy,
    grid,
    market,
    prices,
    reserved,
    result,
    sharing,
    way,
    withheld,
)

UP = "AT→CZ aFRR up"


@pytest.mark.parametrize(("spread", "expected"), [(5, {UP: 100}), (19.99, {UP: 100}), (20, {}), (25, {})])
def test_reserves_get_capacity_only_if_worth_more_than_energy(spread, expected):
    # A MW saves 30 - 10 = 20 in reserves. The limit is 10% of 1,000; the tie at 20 goes to energy.
    assert reserved(cleared(grid(spread), cheaper_in_at())) == expected


def test_a_tie_goes_to_energy_with_indivisible_bids_too():
    offers = bid("AT", 50, 10, indivisible=True) + bid("CZ", 50, 30, indivisible=True)
    assert reserved(cleared(grid(20), offers, demand("CZ", 50))) == {}


def test_surplus_grows_by_the_saving_less_the_energy_displaced():
    allocation = allocate(day(grid(5), cheaper_in_at()))
    [outcome], [unaided] = allocation.outcomes, allocation.unaided
    assert outcome.reserve_surplus == (250 * 4000 - 200 * 10 - 50 * 30) * 100
    assert outcome.reserve_surplus - unaided.reserve_surplus == 100 * 20 * 100
    assert outcome.energy_surplus - unaided.energy_surplus == -100 * 5 * 100
    assert {each.element.name: each.energy_value for each in outcome.elements} == {"AT→CZ": 500, "CZ→AT": 0}


def test_downward_reserve_uses_the_opposite_direction():
    outcome = cleared(grid(25), bid("AT aFRR down", 400, 10), bid("CZ aFRR down", 200, 30), demand("CZ aFRR down", 60))
    assert reserved(outcome) == {"CZ→AT aFRR down": 60}


def test_reserves_cross_a_zone_without_demand():
    network = grid(0) + border("CZ", "PL", 500) + energy("PL", 50)
    outcome = cleared(network, bid("AT", 400, 10), bid("PL", 200, 30), demand("PL", 80))
    assert reserved(outcome) == {UP: 50, "CZ→PL aFRR up": 50}  # 10% of the narrower border
    assert prices(outcome, "AT", "CZ", "PL") == [10, 10, 30]


def test_products_share_one_limit_and_do_not_net():
    mfrr = bid("AT mFRR", 400, 1) + bid("CZ mFRR", 200, 9) + demand("CZ mFRR", 70)
    rr = bid("CZ RR", 400, 1) + bid("AT RR", 200, 9) + demand("AT RR", 150)
    afrr = bid("AT", 400, 10) + bid("CZ", 200, 30) + demand("CZ", 60)
    # aFRR gains 20 and goes first; mFRR gains 8 and gets 100 - 60. RR the other way frees nothing.
    assert reserved(cleared(grid(0), afrr, mfrr, rr)) == {UP: 60, "AT→CZ mFRR up": 40, "CZ→AT RR up": 100}


def test_an_equal_value_goes_to_the_better_product():
    mfrr = bid("AT mFRR", 400, 10) + bid("CZ mFRR", 200, 30) + demand("CZ mFRR", 150)
    assert reserved(cleared(grid(), cheaper_in_at(), mfrr)) == {UP: 100}


def test_reserves_against_the_energy_flow_add_nothing_to_it():
    allocation = allocate(day(grid(-5), cheaper_in_at()))
    assert reserved(allocation.outcomes[0]) == {UP: 100}
    assert allocation.outcomes[0].energy_surplus == allocation.unaided[0].energy_surplus


@pytest.mark.parametrize(
    ("separate", "expected"), [(False, {UP: 100, "AT→CZ aFRR down": 80}), (True, {UP: 100})], ids=["4(8)", "derogation"]
)
def test_both_activations_of_a_product_use_the_same_capacity(separate, expected):
    down = bid("CZ aFRR down", 200, 2) + bid("AT aFRR down", 200, 12) + demand("AT aFRR down", 80)
    outcome = cleared(grid(), cheaper_in_at(), down, terms=Terms(separate_activations=separate))
    assert reserved(outcome) == expected
    assert withheld(outcome) == {"AT→CZ": 100}


def test_sharing_lowers_procurement_and_needs_capacity():
    outcome = cleared(grid(), cheaper_in_at(), sharing("AT", "CZ", 40))
    # Of the 100 MW, 40 are shared and 60 bought in AT: 150 - 100 = 50 are left to CZ.
    assert [(each.exchanged_kw, each.shared_kw) for each in outcome.reservations] == [(60_000, 40_000)]
    assert [result(outcome, zone).procured_kw for zone in ("AT", "CZ")] == [160_000, 50_000]
    assert result(outcome, "CZ").cost == (50 * 30 + 60 * 10 + 100 * 20) * 100


def test_sharing_both_ways_does_not_net_and_needs_reserves_that_exist():
    offers = bid("AT", 60, 10) + bid("CZ", 40, 10) + demand("AT", 100) + demand("CZ", 100)
    outcome = cleared(grid(0), offers, sharing("AT", "CZ", 80), sharing("CZ", "AT", 80))
    # The same 100 MW serve both zones, and each border direction holds what its zone does not procure.
    assert withheld(outcome) == {"AT→CZ": 100 - 40, "CZ→AT": 100 - 60}
    assert not any(each.shortfall_kw for each in outcome.markets)


def test_sharing_nets_with_an_exchange_the_other_way():
    offers = bid("AT", 400, 30) + bid("CZ", 400, 10) + demand("AT", 100) + demand("CZ", 100)
    outcome = cleared(grid(), offers, sharing("AT", "CZ", 50))
    # CZ procures 100 - 50 + 100 = 150, more than its own demand, so it needs nothing on AT→CZ.
    assert reserved(outcome) == {"CZ→AT aFRR up": 100}
    assert result(outcome, "CZ").procured_kw == 150_000


@pytest.mark.parametrize(("price", "expected"), [(20, {"whole": 60}), (26, {"part": 50})])
def test_an_indivisible_bid_is_taken_whole_if_that_is_cheaper(price, expected):
    # 50 x 30 = 1,500, against 60 x 20 = 1,200 or 60 x 26 = 1,560.
    offers = bid("CZ", 60, price, code="whole", indivisible=True) + bid("CZ", 200, 30, code="part")
    assert accepted(cleared(grid(), offers, demand("CZ", 50))) == expected


@pytest.mark.parametrize(("later", "taken"), [(11, True), (9, False)])
def test_an_indivisible_bid_is_taken_in_all_its_periods_or_none(later, taken):
    # The block costs 20 + 20; the others 30 + 11, or 30 + 9.
    offers = bid("CZ", 50, 20, (0, 2), "block", indivisible=True) + bid("CZ", 50, 30) + bid("CZ", 50, later, (1, 2))
    outcomes = allocate(day(grid(hours=(0, 2)), offers, demand("CZ", 50, (0, 2)))).outcomes
    assert ["block" in accepted(outcome) for outcome in outcomes] == [taken, taken]


def test_a_linked_bid_goes_to_the_one_market_where_it_saves_most():
    unit = bid("CZ", 50, 10, code="as-aFRR", link="unit") + bid("CZ mFRR", 50, 2, code="as-mFRR", link="unit")
    others = bid("CZ", 50, 14, code="aFRR") + bid("CZ mFRR", 50, 9, code="mFRR")
    outcome = cleared(grid(), unit, others, demand("CZ", 50), demand("CZ mFRR", 50))
    assert accepted(outcome) == {"as-mFRR": 50, "aFRR": 50}  # saves 9 - 2, not 14 - 10


def test_bids_at_the_marginal_price_are_accepted_pro_rata():
    outcome = cleared(grid(), bid("CZ", 30, 10, code="a"), bid("CZ", 90, 10, code="b"), demand("CZ", 60))
    assert accepted(outcome) == {"a": 15, "b": 45}


@pytest.mark.parametrize(("linked", "expected"), [(True, {"aFRR": 40}), (False, {"RR": 40})])
def test_a_cheaper_better_product_meets_demand_that_is_linked_to_it(linked, expected):
    offers = bid("CZ", 100, 4, code="aFRR") + bid("CZ RR", 100, 9, code="RR")
    assert accepted(cleared(grid(), offers, demand("CZ RR", 40, substitutable=linked))) == expected


def test_a_worse_product_never_substitutes():
    offers = bid("CZ", 100, 9, code="aFRR") + bid("CZ RR", 100, 1)
    assert accepted(cleared(grid(), offers, demand("CZ", 40, substitutable=True))) == {"aFRR": 40}


def test_least_procurement_holds_back_imports():
    assert reserved(cleared(grid(), cheaper_in_at(), bounds("CZ", least=120))) == {UP: 150 - 120}


def test_greatest_procurement_holds_back_exports():
    assert reserved(cleared(grid(), cheaper_in_at(), bounds("AT", greatest=140))) == {UP: 140 - 100}


def test_a_given_limit_replaces_the_default():
    assert reserved(cleared(grid(limit=12), cheaper_in_at())) == {UP: 120}


def test_the_limit_rises_just_as_far_as_demand_needs_with_a_notice():
    allocation = allocate(day(grid(), cheaper_in_at(cz_offer=20)))
    assert reserved(allocation.outcomes[0]) == {UP: 150 - 20}
    assert [notice.text for notice in allocation.notices] == [
        f"The limit on AT→CZ was raised from 10% to 13% from {FIRST_HOUR}: "
        "local bids leave aFRR up in CZ 130 MW short (HCZCAM 17(1)(b))."
    ]


def test_a_shortage_over_several_periods_gives_one_notice():
    hours = [row for hour in range(3) for row in cheaper_in_at(cz_offer=20, hours=(hour, hour + 1))]
    [notice] = allocate(day(grid(hours=(0, 3)), hours)).notices
    assert notice.end - notice.start == 3 * 4


def test_the_limit_does_not_rise_to_avoid_a_dear_bid():
    allocation = allocate(day(grid(), cheaper_in_at(cz_offer=20), bid("CZ", 500, 4000)))
    assert reserved(allocation.outcomes[0]) == {UP: 100}
    assert allocation.notices == []


def test_beyond_twenty_percent_the_fallback_applies():
    allocation = allocate(day(grid(mw=500), cheaper_in_at(cz_offer=20)))
    [outcome] = allocation.outcomes
    assert reserved(outcome) == {UP: 100}
    assert result(outcome, "CZ").shortfall_kw == (150 - 20 - 100) * 1000
    assert prices(outcome, "AT", "CZ") == [10, 30]
    assert [notice.kind for notice in allocation.notices] == ["limit_raised", "fallback"]
    assert f"aFRR up in CZ stays 30 MW short from {FIRST_HOUR}" in allocation.notices[1].text


def test_a_zone_is_not_left_short_to_serve_another():
    outcome = cleared(grid(0), bid("AT", 120, 10), demand("AT", 100), demand("CZ", 50))
    assert [result(outcome, zone).shortfall_kw for zone in ("AT", "CZ")] == [0, 30_000]


def test_the_fallback_first_turns_to_a_better_product():
    offers = bid("CZ", 100, 4, code="aFRR") + bid("CZ mFRR", 25, 9, code="mFRR")
    allocation = allocate(day(grid(), offers, demand("CZ mFRR", 40)))
    assert accepted(allocation.outcomes[0]) == {"mFRR": 25, "aFRR": 15}
    assert allocation.notices == []


def test_without_enough_local_bids_the_comparison_uses_the_maximum_price():
    [unaided] = allocate(day(grid(), cheaper_in_at(cz_offer=20))).unaided
    assert unaided_costs(unaided, Terms()) == {market("AT"): 100 * 10_00, market("CZ"): 150 * 4000_00}


def test_co_optimisation_has_no_default_limit():
    assert reserved(cleared(grid(), cheaper_in_at(), terms=Terms(co_optimised=True))) == {UP: 150}


def test_an_additional_limit_on_co_optimisation_is_never_raised():
    outcome = cleared(grid(limit=5), cheaper_in_at(cz_offer=20), terms=Terms(co_optimised=True))
    assert reserved(outcome) == {UP: 50}


def domain(spread):
    lines = cnec("north", 200, AT=0.25, CZ=-0.25) + cnec("south", 200, AT=-0.25, CZ=0.25)
    return [*lines, way("AT", "CZ"), way("CZ", "AT"), *energy("AT", 50), *energy("CZ", 50 + spread)]


def test_a_cnec_gives_reserves_a_tenth_of_its_margin():
    outcome = cleared(domain(5), cheaper_in_at())
    assert reserved(outcome) == {UP: 200 * 0.1 / 0.5}
    assert withheld(outcome) == {"north": 20}  # and no relief on the other
    assert outcome.elements[0].energy_value == 500 / 0.5
    assert reserved(cleared(domain(20), cheaper_in_at())) == {}


def test_the_common_limit_of_a_domain_rises_for_a_shortage():
    allocation = allocate(day(domain(5), cheaper_in_at(cz_offer=90)))
    assert reserved(allocation.outcomes[0]) == {UP: 60}
    assert "the flow-based domain was raised from 10% to 15%" in allocation.notices[0].text  # 60 x 0.5 / 200


def test_periods_are_as_fine_as_the_finest_input():
    quarters = [row for at, price in enumerate((55, 75, 55, 75)) for row in energy("CZ", price, (at / 4, (at + 1) / 4))]
    outcomes = allocate(day(border("AT", "CZ"), energy("AT", 50), quarters, cheaper_in_at())).outcomes
    assert [reserved(outcome) for outcome in outcomes] == [{UP: 100}, {}, {UP: 100}, {}]
    assert prices(outcomes[0], "AT", "CZ") == [10, 30]
    assert result(outcomes[0], "CZ").cost == 150 * 30_00 // 4


def test_a_search_that_is_cut_short_says_how_far_off_it_may_be(monkeypatch):
    monkeypatch.setitem(solver.OPTIONS, "mip_max_nodes", 1)
    offers = [row for n in range(40) for row in bid("CZ", 1009 + 37 * n * n % 911, 10 + n / 100, indivisible=True)]
    allocation = allocate(day(grid(), offers, demand("CZ", 20_011)))
    assert [notice.kind for notice in allocation.notices] == ["not_proven"]
    assert sum(allocation.outcomes[0].accepted.values()) >= 20_011_000


def test_a_goal_pinned_too_tightly_is_loosened(monkeypatch):
    monkeypatch.setattr(solver, "PIN_SLACKS", (-1e-3, 1e-5))
    assert reserved(cleared(grid(), cheaper_in_at(cz_offer=20))) == {UP: 130}


def test_the_benchmark_market_is_served_in_full():
    [outcome] = allocate(market_day(1, lumpy=True)).outcomes
    assert len(outcome.markets) == 12 * 6
    assert not any(each.shortfall_kw for each in outcome.markets)
