from collections import Counter
from itertools import product

from hypothesis import given, settings
from hypothesis import strategies as st

from clearing.balancing.rules.allocation import allocate
from clearing.balancing.rules.validation import validate
from tests.clearing.balancing.markets import (
    bid,
    border,
    cleared,
    cnec,
    day,
    demand,
    energy,
    grid,
    operated,
    sharing,
    way,
)

ZONES = ("AT", "CZ", "PL")
PAIRS = (("AT", "CZ"), ("CZ", "PL"), ("AT", "PL"))
RESERVES = ("aFRR up", "aFRR down", "mFRR up")
modestly = settings(max_examples=40, deadline=None, derandomize=True)


@st.composite
def markets(draw, covered=False):
    """Three zones. If `covered`, each can meet its demand alone."""
    rows = [row for zone in ZONES for row in energy(zone, draw(st.integers(40, 70)))]
    if draw(st.booleans()):
        rows += [row for pair in PAIRS for row in border(*pair, draw(st.integers(0, 900)))]
    else:
        rows += [way(*pair) for pair in PAIRS] + [way(b, a) for a, b in PAIRS]
        for name in "xyz":
            rows += cnec(name, draw(st.integers(0, 400)), **{zone: draw(st.integers(-9, 9)) / 30 for zone in ZONES})
    rows += sharing("AT", "CZ", draw(st.integers(0, 40)))
    for zone, reserve in product(ZONES, RESERVES):
        name, mw = f"{zone} {reserve}", draw(st.integers(1, 120))
        rows += demand(name, mw, substitutable=draw(st.booleans()))
        rows += bid(name, mw if covered else draw(st.integers(1, 150)), draw(st.integers(0, 60)))
        lumpy = {"indivisible": draw(st.integers(0, 4)) == 4, "link": draw(st.sampled_from(["", "", zone]))}
        rows += bid(name, draw(st.integers(1, 100)), draw(st.integers(0, 60)), **lumpy)
    return rows


@modestly
@given(markets(covered=True))
def test_allocating_never_lowers_total_surplus(rows):
    allocation = allocate(day(rows))
    assert allocation.outcomes[0].surplus >= allocation.unaided[0].surplus - 1  # each is rounded to the cent
    assert allocation.notices == []


@modestly
@given(markets())
def test_limits_hold_and_demand_is_accounted_for(rows):
    allocation = allocate(day(rows))
    [outcome] = allocation.outcomes
    assert all(each.withheld_kw <= each.element.kw * 0.2 + 1 for each in outcome.elements)
    over_default = any(each.withheld_kw > each.element.kw * 0.1 + 1 for each in outcome.elements)
    assert over_default == any(notice.kind == "limit_raised" for notice in allocation.notices)
    assert all("MW short" in notice.text for notice in allocation.notices)
    assert max(Counter(offer.link for offer in outcome.accepted if offer.link).values(), default=0) <= 1
    price = {each.market: each.price for each in outcome.markets}
    for offer, kw in outcome.accepted.items():
        assert kw == offer.kw if offer.indivisible else kw <= offer.kw
        assert price[offer.market] >= offer.price
    for each in outcome.reservations:
        difference = price[each.route.receiver] - price[each.route.provider]
        # Only sharing, or an exchange that nets with it, can run towards the cheaper zone.
        may_run_uphill = each.route.direction.border == "AT-CZ" and each.route[1:] == ("aFRR", "up")
        assert each.price == (max(0, difference) if may_run_uphill else difference) >= 0
    down = [each for each in outcome.markets if each.market.activation == "down"]  # neither shared nor substituted
    assert sum(each.procured_kw + each.shortfall_kw - each.demand_kw for each in down) >= -10


@settings(modestly, max_examples=20)
@given(markets())
def test_a_perfect_forecast_has_no_error(rows):
    validation = validate(day(rows, basis="actual"), operated(rows))
    assert (validation.error_one, validation.error_two, validation.deviations) == (0, 0, [])


@settings(modestly, max_examples=15)
@given(markets(), st.randoms(use_true_random=True))
def test_the_order_of_the_rows_changes_nothing(rows, chance):
    assert cleared(chance.sample(rows, len(rows))) == cleared(rows)


@modestly
@given(
    st.lists(st.tuples(st.sampled_from(["AT", "CZ"]), st.integers(1, 90), st.integers(1, 40)), min_size=1, max_size=6),
    st.integers(1, 200),
    st.integers(0, 30),
)
def test_the_optimum_equals_the_best_of_every_choice_of_indivisible_bids(offers, need, spread):
    def cost(choice):
        taken = [offer for offer, take in zip(offers, choice, strict=True) if take]
        missing = max(0, need - sum(mw for zone, mw, _ in taken if zone == "CZ"))
        imported = min(missing, 100, sum(mw for zone, mw, _ in taken if zone == "AT"))
        return sum(mw * price for _, mw, price in taken) + imported * spread + (missing - imported) * 50

    bids = [row for offer in offers for row in bid(*offer, indivisible=True)] + bid("CZ", 200, 50)
    outcome = cleared(grid(spread), bids, demand("CZ", need))
    paid = sum(offer.price * kw for offer, kw in outcome.accepted.items())
    displaced = sum(each.kw for each in outcome.reservations) * spread * 100
    assert paid + displaced == 100_000 * min(map(cost, product([False, True], repeat=len(offers))))
