from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sap.core.money import grouped, plain, round_cents, split, to_cents

amounts = st.integers(-(10**12), 10**12)
weights = st.dictionaries(st.text("ABCÄ", min_size=1, max_size=3), st.integers(0, 50), min_size=1).filter(
    lambda w: any(w.values())
)


def test_half_a_cent_rounds_away_from_zero():
    assert round_cents(to_cents("26935.78") * Fraction("0.25")) == to_cents("6733.95")
    assert [round_cents(Fraction(n, 2)) for n in (-5, -1, 1, 5)] == [-3, -1, 1, 3]


def test_a_fraction_of_a_cent_is_no_amount():
    with pytest.raises(ValueError, match="whole number of cents"):
        to_cents(Decimal("1.005"))


def test_amounts_are_written_with_two_decimals():
    assert [plain(-5), plain(0), plain(123456), grouped(-123456)] == ["-0.05", "0.00", "1234.56", "-1,234.56"]


def test_leftover_cents_go_to_the_largest_remainder_and_then_to_the_first_code():
    assert split(100, {"b": 1, "a": 1, "Z": 1}) == {"Z": 34, "a": 33, "b": 33}
    assert split(10, {"A": 1, "B": 2}) == {"A": 3, "B": 7}


@pytest.mark.parametrize("bad", [{"A": 0}, {"A": -1, "B": 2}, {}])
def test_money_cannot_vanish_into_weights_that_are_none(bad):
    with pytest.raises(ValueError, match="split"):
        split(1, bad)


@given(amounts, weights)
def test_parts_add_up_and_each_is_within_a_cent_of_its_exact_share(amount, weights):
    parts = split(amount, weights)
    assert sum(parts.values()) == amount
    assert all(abs(parts[code] - Fraction(amount * w, sum(weights.values()))) < 1 for code, w in weights.items())


@given(amounts, weights)
def test_neither_sign_nor_order_changes_a_split(amount, weights):
    assert split(-amount, dict(reversed(weights.items()))) == {c: -part for c, part in split(amount, weights).items()}
