from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from settlement.income.rules import Amounts, pool_weights, share_out
from settlement.prices.rules import Income

KEY = {"A": Fraction(1, 3), "B": Fraction(1, 6), "C": Fraction(1, 2)}
cents = st.integers(-(10**10), 10**10)


def income(start_hour, end_hour, amount):
    return Income(4 * start_hour, 4 * end_hour, Fraction(amount), Fraction(0))


@given(st.builds(Amounts, cents, cents, cents, cents), st.dictionaries(st.sampled_from("ABCD"), cents))
def test_the_tsos_get_all_of_the_net_income(amounts, invoked):
    assert sum(share.net for share in share_out(amounts, KEY, invoked).values()) == amounts.net - sum(invoked.values())


def test_force_majeure_falls_on_the_invoking_tso_alone():
    shares = share_out(Amounts(compensation=600), KEY, {"B": 50})
    assert {tso: share.compensation for tso, share in shares.items()} == {"A": 200, "B": 150, "C": 300}


def test_a_pool_is_weighted_hour_by_hour_and_not_by_totals():
    rows = {"X": [income(0, 2, 600)], "Y": [income(0, 1, 100), income(1, 2, -900)]}
    assert pool_weights(range(2), rows, {}) == {"X": Fraction(3, 4) + 1, "Y": Fraction(1, 4)}


def test_an_hour_without_income_follows_what_the_borders_raised_or_else_is_shared_equally():
    rows = {"X": [income(0, 1, 0)], "Y": [income(0, 1, 0)]}
    assert pool_weights(range(1), rows, {"X": 30, "Y": 10}) == {"X": Fraction(3, 4), "Y": Fraction(1, 4)}
    assert pool_weights(range(1), rows, {"X": 0, "Y": 0}) == {"X": Fraction(1, 2), "Y": Fraction(1, 2)}
