from fractions import Fraction

import pytest

from fees.rules.voting import MAJORITY_ROUND, Seat, is_certain, majority, passes, weighted_seats
from sap.core.errors import Refusal


def states(*populations):
    return [Seat(str(n), str(n), Fraction(1), population) for n, population in enumerate(populations)]


def first(count):
    return {str(n) for n in range(count)}


@pytest.mark.parametrize(
    ("seats", "supporters", "reached"),
    [
        (states(*[65] * 11, *[35] * 8, 105), 11, True),  # exactly 55% and exactly 65%
        (states(*[65] * 11, *[35] * 8, 106), 11, False),
        (states(*[99] * 10, *[1] * 10), 10, False),  # the people, but not the states
        (states(1, 1, 1, 90, 90, 90), 3, True),  # three states cannot block
        (states(1, 1, 1, 90, 90, 90, 1), 3, False),
        (states(1, 1), 0, False),
    ],
)
def test_the_qualified_majority(seats, supporters, reached):
    assert passes(MAJORITY_ROUND, seats, first(supporters)) is reached


def test_a_states_vote_is_divided_among_its_tsos():
    countries = {"D1": "DE", "D2": "DE", "F1": "FR", "F2": "FR", "S": "RS"}
    seats = weighted_seats(countries, {"DE": 80, "FR": 60, "RS": None}, {"D1": Fraction(3, 4), "D2": Fraction(1, 4)})
    found = majority(seats, {"D1", "F1", "S"})
    assert (found.states_for, found.states, found.population_for, found.population) == (Fraction(5, 4), 2, 90, 140)


def test_weights_must_be_known_and_whole():
    with pytest.raises(Refusal) as refusal:
        weighted_seats({"D1": "DE", "D2": "DE", "F": "FR"}, {"DE": 80}, {"D1": Fraction(1, 2)})
    assert "add up to 1/2 of DE's vote" in str(refusal.value)
    assert "population of FR" in str(refusal.value)


def test_unanimity_is_lost_with_one_abstention_but_open_until_then():
    seats = states(1, 1, 1)
    assert not is_certain(1, seats, first(2), first(2))
    assert is_certain(1, seats, first(1), first(2))
    assert not passes(2, seats, first(2))
