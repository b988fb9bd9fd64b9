import os
from unittest.mock import patch

import pytest

from settlement.compensation.rules import delivery
from tests.simulation.simulator import Simulation

SEEDS = [int(seed) for seed in os.environ.get("SAP_SIMULATION_SEEDS", "1").split(",")]
MONTHS = int(os.environ.get("SAP_SIMULATION_MONTHS", "5"))


@pytest.fixture
def people(db, django_user_model):
    return [django_user_model.objects.create(username=name) for name in ("first", "second")]


@pytest.mark.parametrize("seed", SEEDS)
def test_the_books_hold_through_crashes_and_corrections(people, seed):
    assert Simulation(seed, MONTHS, people).play().crashes > 0


def test_the_auditor_notices_a_cent_that_verify_cannot(people):
    rounded = delivery.round_ratio
    with (
        patch.object(delivery, "round_ratio", lambda *ratio: rounded(*ratio) + 1),
        pytest.raises(AssertionError) as failure,
    ):
        Simulation(1, 1, people).play()
    assert failure.traceback[-1].name == "check_deliveries"
