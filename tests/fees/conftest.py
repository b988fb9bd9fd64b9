import pytest

from tests.fee_council import load_council


@pytest.fixture
def council(db):
    load_council()
