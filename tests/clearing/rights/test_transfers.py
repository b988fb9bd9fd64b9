import json
import os
import subprocess
import sys
from datetime import date
from pathlib import Path

import pytest

from clearing.rights.models import Transfer, TransferRequest
from clearing.rights.rules.deadlines import confirmation_deadline
from clearing.rights.services import transfers
from clearing.rights.services.clock import tick
from sap.core.errors import Refusal
from sap.registry.models import Restriction
from tests.holders import CURTAILMENTS, TRANSFERS, at, cut, held, letters_to, yearly

MONDAY, FRIDAY = "2025-01-06T09:00", "2025-01-10T09:00"


@pytest.fixture
def offer(year, user):
    def offer(mw=10, when=MONDAY, to="P03", by="P01", start="2025-01-10", end="2025-01-11"):
        return transfers.notify_transfer(yearly(by), to, [(at(start), at(end), mw)], user=user, now=at(when))

    return offer


@pytest.fixture
def confirm(user):
    return lambda request, when=MONDAY, by="P03": transfers.confirm_transfer(request.pk, by, user=user, now=at(when))


def test_the_rights_and_their_remuneration_pass_on_confirmation_but_not_the_instalments(year, offer, confirm):
    request = offer(to="99xp03---------s")
    assert held(FRIDAY) == {"P01": 60, "P02": 40}
    confirm(request, "2025-01-06T13:00")
    assert held(FRIDAY) == {"P01": 50, "P02": 40, "P03": 10}
    assert [letter.splitlines()[0] for letter in letters_to("P03")] == [
        f"Please confirm transfer {request}",
        f"Transfer {request} accepted",
    ]
    year.run("2025-02-14")
    assert year.cells("lines", "kind amount", participant="P03", delivery_month="2025-01") == [
        f"uiosi,-{10 * 24 * 5}.00"
    ]


def test_each_period_may_have_its_own_mw(year, user, confirm):
    periods = [(at("2025-01-10T09:00"), at("2025-01-10T10:00"), 7), (at("2025-01-10T08:00"), at(FRIDAY), 60)]
    confirm(transfers.notify_transfer(yearly("P01"), "P03", periods, user=user, now=at(MONDAY)))
    assert [held(f"2025-01-10T{hour}:00").get("P03") for hour in ("07", "08", "09", "10")] == [None, 60, 7, None]


def test_a_transfer_lapses_after_four_hours_and_frees_the_rights(offer, confirm):
    request = offer(60)
    with pytest.raises(Refusal, match="lapsed at 2025-01-06T13:00"):
        confirm(request, "2025-01-06T13:00:01")
    offer(60, "2025-01-06T13:01")
    assert [tick(at("2025-01-06T13:02")).lapsed for _ in range(2)] == [1, 0]
    assert "was not confirmed" in letters_to("P01")[2]
    assert not Transfer.objects.exists()


def test_noon_two_days_before_delivery_ends_both_notification_and_confirmation(offer, confirm):
    request = offer(when="2025-01-08T12:00")
    with pytest.raises(Refusal, match="closed at noon two days before"):
        offer(when="2025-01-08T12:00:01")
    with pytest.raises(Refusal, match="lapsed at 2025-01-08T12:00"):
        confirm(request, "2025-01-08T12:01")


def test_the_four_hours_are_real_hours_across_a_clock_change():
    assert confirmation_deadline(at("2025-03-30T00:30"), date(2025, 4, 9)) == at("2025-03-30T05:30")


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"mw": 61}, "holds only 60 MW"),
        ({"mw": 0}, "least"),
        ({"by": "P04"}, "holds only 0 MW"),
        ({"to": "P01"}, "is the transferor"),
        ({"to": "NOBODY"}, "no participant"),
        ({"start": "2025-01-10T08:30"}, "whole hours"),
        ({"end": "2025-01-10"}, "does not end after"),
        ({"end": "2026-01-02"}, "leaves the product"),
        ({"when": "2024-12-20"}, "no final results"),
    ],
)
def test_a_bad_transfer_is_refused_and_leaves_nothing(offer, terms, message):
    with pytest.raises(Refusal, match=message):
        offer(**terms)
    assert not TransferRequest.objects.exists()
    assert letters_to("P03") == []


def test_the_same_rights_cannot_be_promised_twice(offer, user):
    first = offer(45)
    with pytest.raises(Refusal, match=r"only 15 MW .* besides pending transfers"):
        offer(16, to="P02", start="2025-01-10T23:00", end="2025-01-12")
    offer(60, to="P02", start="2025-01-11", end="2025-01-12")
    transfers.decline_transfer(first.pk, "P03", user=user, now=at(MONDAY))
    assert offer(60, to="P02")


def test_each_side_has_only_its_own_say_and_only_once(offer, confirm, user):
    request, terms = offer(), {"user": user, "now": at(MONDAY)}
    with pytest.raises(Refusal, match="Only the transferee"):
        confirm(request, by="P01")
    with pytest.raises(Refusal, match="Only the transferor"):
        transfers.withdraw_transfer(request.pk, "P03", **terms)
    confirm(request)
    for again in (lambda: confirm(request), lambda: transfers.withdraw_transfer(request.pk, "P01", **terms)):
        with pytest.raises(Refusal, match="no longer open"):
            again()
    assert held(FRIDAY)["P03"] == 10


def test_confirmation_checks_again_and_tells_the_transferee_nothing_of_the_holding(year, offer, confirm):
    request = offer(40)
    year.load(transfers=f"{TRANSFERS}T1,P01,P02,Y,DE,FR,2025-01-10,2025-01-11,33")
    with pytest.raises(Refusal, match="can no longer transfer") as refusal:
        confirm(request)
    assert "27" not in str(refusal.value)
    assert TransferRequest.objects.get().status == "pending"


@pytest.mark.parametrize("suspended", ["P01", "P03"])
def test_a_suspension_of_either_side_stops_a_transfer(offer, confirm, user, suspended):
    request = offer()
    Restriction.objects.create(
        participant_id=suspended, kind="suspension", start=at("2025-01-06T10:00"), reason="-", decided_by=user
    )
    for step in (lambda: confirm(request, "2025-01-06T11:00"), lambda: offer(when="2025-01-06T11:00")):
        with pytest.raises(Refusal):
            step()
    assert held(FRIDAY) == {"P01": 60, "P02": 40}


def test_a_curtailment_ends_pending_transfers_and_compensates_the_transferee_of_accepted_ones(year, offer, confirm):
    confirm(offer(20))
    pending, elsewhere = offer(10, to="P04"), offer(10, to="P04", start="2025-01-10T18:00")
    year.load(curtailments=CURTAILMENTS + cut(50, notified=MONDAY))
    assert dict(TransferRequest.objects.filter(transferee="P04").values_list("pk", "status")) == {
        pending.pk: "lapsed",
        elsewhere.pk: "pending",
    }
    with pytest.raises(Refusal, match="are curtailed"):
        offer(1)
    year.run("2025-02-14")
    assert year.cells("lines", "participant amount", kind="security") == ["P01,-1000.00", "P02,-1000.00", "P03,-500.00"]


@pytest.mark.parametrize(
    ("accepted", "message"), [("2025-01-07T10:00", "are curtailed"), ("2025-01-08T12:01", "closed at")]
)
def test_a_loaded_transfer_that_gives_its_time_is_judged_by_it(year, accepted, message):
    with pytest.raises(Refusal, match=message) as refusal:
        year.load(
            transfers=f"{TRANSFERS.strip()},accepted\nT1,P01,P02,Y,DE,FR,2025-01-10,2025-01-11,5,{accepted}",
            curtailments=CURTAILMENTS + cut(50, notified="2025-01-07T10:00"),
        )
    assert [(problem.file, problem.row) for problem in refusal.value.problems] == [("transfers.csv", 2)]


def test_a_loaded_transfer_of_more_than_is_held_stops_the_run(year):
    year.load(transfers=f"{TRANSFERS}T1,P02,P01,Y,DE,FR,2025-01-10,2025-01-11,41")
    with pytest.raises(Refusal, match=r"transfers\.csv, row 2, column mw: P02 transfers 41 MW"):
        year.run("2025-01-31")


def test_of_simultaneous_transfers_of_the_same_rights_only_one_is_taken(tmp_path):
    """In a process of its own, on a database file: the tests' database in memory has no real locks."""
    environment = {
        **os.environ,
        "SAP_HOME": str(tmp_path),
        "DJANGO_SETTINGS_MODULE": "sap.settings",
        "DATABASE_URL": "",
    }
    command = [sys.executable, "-m", "tests.clearing.rights.racing"]
    done = subprocess.run(
        command, env=environment, cwd=Path(__file__).parents[3], capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == {"notified": 1, "confirmed": 1, "held": {"P01": 20, "P02": 40, "P03": 40}}
