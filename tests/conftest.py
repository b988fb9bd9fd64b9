import pytest
from django.test import TransactionTestCase
from hypothesis import HealthCheck
from hypothesis import settings as hypothesis_settings

pytest_plugins = ["tests.web_fixtures"]

hypothesis_settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
hypothesis_settings.load_profile("seeded")

_flush = TransactionTestCase._fixture_teardown


def _flush_past_the_guards(self):
    """Django empties the tables between tests, which the guards refuse; its post_migrate puts them back."""
    from sap.database.guards import drop_guards

    drop_guards()
    _flush(self)


TransactionTestCase._fixture_teardown = _flush_past_the_guards


@pytest.fixture(autouse=True)
def own_storage(settings, tmp_path):
    storage = {"BACKEND": "sap.documents.durable_storage.DurableStorage", "OPTIONS": {"location": tmp_path / "stored"}}
    settings.STORAGES = {**settings.STORAGES, "default": storage}


@pytest.fixture
def market(db):
    from tests.markets import Market

    return Market()


@pytest.fixture
def house(market, monkeypatch):
    from tests.auction_house import AuctionHouse

    return AuctionHouse(market, monkeypatch)


@pytest.fixture
def set_clock(monkeypatch):
    """set_clock("2025-01-06T09:00") makes it that market time for pages, the API and loads."""
    from tests.holders import at

    return lambda text: monkeypatch.setattr("django.utils.timezone.now", lambda: at(text))


@pytest.fixture
def payers(db):
    """The books must hold after whatever the test did."""
    from tests.late_payers import Payers

    yield (market := Payers())
    assert market.findings() == []
