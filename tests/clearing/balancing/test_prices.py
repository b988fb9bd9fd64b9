from tests.clearing.balancing.markets import bid, bounds, cheaper_in_at, cleared, demand, grid, prices, result


def capacity_prices(outcome):
    return [each.price / 100 for each in outcome.reservations]


def test_capacity_costs_the_difference_of_the_zones_prices():
    outcome = cleared(grid(), cheaper_in_at())
    assert prices(outcome, "AT", "CZ") == [10, 30]
    assert capacity_prices(outcome) == [30 - 10]
    assert [result(outcome, zone).cost for zone in ("AT", "CZ")] == [100 * 10_00, 150 * 30_00]


def test_an_exact_fill_is_priced_at_the_last_accepted_bid():
    assert prices(cleared(grid(), bid("CZ", 50, 12), bid("CZ", 50, 40), demand("CZ", 50)), "CZ") == [12]


def test_below_the_limit_capacity_costs_what_energy_would_have_paid():
    outcome = cleared(grid(5), bid("AT", 400, 10), bid("CZ", 200, 30), demand("CZ", 60))
    assert prices(outcome, "AT", "CZ") == [10, 10 + 5]


def test_without_congestion_the_zones_have_one_price():
    outcome = cleared(grid(0), bid("AT", 40, 10), bid("CZ", 200, 30), demand("CZ", 60))
    assert prices(outcome, "AT", "CZ") == [30, 30]
    assert capacity_prices(outcome) == [0]


def test_a_raised_limit_is_priced_at_the_accepted_bids():
    assert capacity_prices(cleared(grid(), cheaper_in_at(cz_offer=20))) == [30 - 10]


def test_an_accepted_indivisible_bid_sets_the_price_of_its_zone():
    outcome = cleared(grid(0), bid("AT", 400, 10), bid("CZ", 50, 30, indivisible=True), demand("CZ", 150))
    assert prices(outcome, "AT", "CZ") == [10, 30]


def test_an_indivisible_bid_sets_the_price_of_the_zone_that_it_serves_too():
    assert prices(cleared(grid(0), bid("AT", 80, 12, indivisible=True), demand("CZ", 60)), "AT", "CZ") == [12, 12]


def test_a_bid_accepted_for_least_procurement_is_paid_its_price():
    assert prices(cleared(grid(), cheaper_in_at(), bounds("CZ", least=120)), "CZ") == [30]


def test_substituted_demand_pays_the_better_products_price():
    outcome = cleared(grid(), bid("CZ", 100, 4), bid("CZ RR", 100, 9), demand("CZ RR", 40, substitutable=True))
    assert prices(outcome, "CZ", "CZ RR") == [4, 4]
