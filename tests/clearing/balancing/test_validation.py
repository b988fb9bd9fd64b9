import pytest

from clearing.balancing.rules.validation import validate
from sap.core.errors import Refusal
from tests.clearing.balancing.markets import border, cheaper_in_at, day, energy, grid, operated


def validated(reserves, forecast, actual):
    return validate(day(reserves, actual, basis="actual"), operated(reserves, forecast))


def test_a_spread_forecast_too_low_over_allocates():
    validation = validated(cheaper_in_at(), grid(5), grid(26))
    assert validation.error_one == validation.error_two == 100 * (26 - 20) * 100
    assert validation.over_kw_quarters == 100_000 * 4
    assert (validation.reserve_change, validation.energy_change) == (100 * 20_00, -100 * 26_00)


def test_a_spread_forecast_too_high_loses_welfare_without_over_allocating():
    validation = validated(cheaper_in_at(), grid(25), grid(5))
    assert (validation.error_one, validation.error_two) == (100 * (20 - 5) * 100, 0)


def test_error_two_weights_over_allocation_with_the_days_loss():
    reserves = cheaper_in_at(hours=(0, 2))
    validation = validated(reserves, grid(5) + grid(25, (1, 2)), grid(26) + grid(5, (1, 2)))
    assert validation.error_one == (600 + 1500) * 100
    assert validation.error_two == 2100_00 * 100 // (100 + 100)


def test_actual_bids_may_be_finer_than_the_forecast():
    halves = border("AT", "CZ") + energy("AT", 50) + energy("CZ", 55, (0, 0.5)) + energy("CZ", 76, (0.5, 1))
    assert validated(cheaper_in_at(), grid(5), halves).error_one == 100 * 6_00 // 2


def test_what_a_raised_limit_cost_and_a_higher_one_would_bring():
    validation = validated(cheaper_in_at(cz_offer=20), grid(5), grid(5))
    assert validation.cost_of_raises == (130 - 100) * 5_00
    assert validation.potential == (150 - 130) * (20 - 5) * 100


def test_missing_actual_bids_are_named():
    with pytest.raises(Refusal, match="CZ has no actual energy bids from 2025-03-03T00:00"):
        validated(cheaper_in_at(), grid(5), border("AT", "CZ") + energy("AT", 50))
