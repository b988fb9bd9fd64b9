import pytest

from clearing.balancing.rules.allocation import allocate
from clearing.balancing.rules.market import Terms
from sap.core.errors import Refusal
from tests.clearing.balancing.markets import (
    FIRST_HOUR,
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
    prices,
    sharing,
    way,
)

ZONES = energy("AT", 50) + energy("CZ", 55)
LINKED = bid("CZ RR", 9, 1, link="x") + bid("CZ mFRR", 9, 1, link="x")
CASES = {
    "No zone has a bid for the demand of 5 MW of aFRR down in CZ": grid() + demand("CZ aFRR down", 5),
    "There is no day-ahead capacity for CZ→AT": ZONES + border("AT", "CZ")[:1],
    "CZ has reserve demand but no day-ahead capacity": ZONES,
    "PL has reserve bids but no day-ahead capacity": grid() + bid("PL", 5, 1),
    "CZ has no forecast energy bids": border("AT", "CZ") + energy("AT", 50),
    "Bid dear for aFRR up in CZ, at 4,000.01 EUR, is above the day-ahead maximum": grid()
    + bid("CZ", 1, 4000.01, code="dear"),
    "An energy bid in AT, at 4,500.00 EUR, is above the day-ahead maximum": grid() + energy("AT", 4500),
    "The bids for aFRR up in CZ fall short of its least procurement": grid() + bounds("CZ", least=201),
    "AT→CZ has both an NTC and a flow-based domain": grid() + cnec("x", 9, AT=0.1, CZ=0) + [way("AT", "CZ")],
    "Reserves are shared over AT→PL": grid() + sharing("AT", "PL", 5),
    "procurement limits of RR up in CZ, mFRR up in CZ": grid() + LINKED + bounds("CZ RR", 5) + bounds("CZ mFRR", 5),
}


@pytest.mark.parametrize("cause", CASES)
def test_bad_input_is_refused_with_zone_and_period(cause):
    with pytest.raises(Refusal) as refusal:
        allocate(day(CASES[cause], cheaper_in_at()))
    assert any(cause in each.cause and FIRST_HOUR in each.cause and each.remedy for each in refusal.value.problems)


def test_a_gap_over_several_periods_is_told_once():
    hours = [row for hour in range(3) for row in cheaper_in_at(hours=(hour, hour + 1))]
    with pytest.raises(Refusal) as refusal:
        allocate(day(border("AT", "CZ", hours=(0, 3)), energy("AT", 50, (0, 3)), energy("CZ", 55), hours))
    assert [problem.cause for problem in refusal.value.problems] == [
        "CZ has no forecast energy bids from 2025-03-03T01:00+01:00 to 2025-03-03T03:00+01:00."
    ]


def test_the_maximum_price_follows_the_terms():
    outcome = cleared(grid(), bid("CZ", 5, 5000), demand("CZ", 5), terms=Terms(maximum_price=5000_00))
    assert prices(outcome, "CZ") == [5000]
