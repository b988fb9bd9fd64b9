import pytest

from tests.holders import announce_february, sell_a_year
from tests.web_fixtures import user_for


@pytest.fixture
def year(market, set_clock):
    """On Monday 6 January 2025 at 09:00, with February's auction announced."""
    set_clock("2025-01-06T09:00")
    announce_february(sell_a_year(market))
    return market


@pytest.fixture
def user(db):
    return user_for("finance")
