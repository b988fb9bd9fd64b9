import pytest

from clearing.rights.models import Curtailment, CurtailmentRequest, Return, TransferRequest
from clearing.rights.services import requests
from clearing.rights.services.curtailing import notify_holders
from clearing.rights.services.transfers import notify_transfer
from sap.core.errors import Refusal
from sap.documents.mail.models import Mail
from tests.holders import BORDERS, CURTAILMENTS, NOMINATIONS, RETURNS, at, cut, letters_to, yearly

NOW = at("2025-01-06T09:00")


@pytest.fixture
def ask(year, user):
    def ask(**terms):
        way = {"border_id": "DE-FR", "from_zone_id": "DE", "to_zone_id": "FR", "tso_id": "RTE", "event": "An outage"}
        usual = {"start": at("2025-02-10T08:00"), "end": at("2025-02-10T18:00"), "remaining_mw": 33}
        usual |= {"reason": "security", "stage": "before_nomination"}
        return requests.request_curtailment(CurtailmentRequest(**way | usual | terms), user=user, now=NOW)

    return ask


def test_the_preview_shows_what_applying_does_and_changes_nothing(year, ask, user):
    year.load(returns=f"{RETURNS}P01,Y,M,DE,FR,20")
    pending = notify_transfer(yearly("P02"), "P03", [(at("2025-02-10"), at("2025-02-11"), 5)], user=user, now=NOW)
    request, mails = ask(), Mail.objects.count()
    effect = requests.preview(request.pk, now=NOW)
    assert [(loss.participant, loss.lost, loss.kept, loss.mwh) for loss in effect.losses] == [
        ("P01", 41, 19, 410),
        ("P02", 27, 13, 270),
    ]
    assert (effect.returns, effect.transfers, effect.warning) == ([Return.objects.get()], [pending], "")
    assert (Curtailment.objects.count(), Return.objects.get().status, Mail.objects.count()) == (0, "notified", mails)
    requests.apply_request(request.pk, user=user, now=NOW)
    assert (Return.objects.get().status, TransferRequest.objects.get().status) == ("lapsed", "lapsed")
    assert Curtailment.objects.get().notified == NOW
    notice = letters_to("P01")[-1]
    assert "2025-02-10T08:00+01:00 to 2025-02-10T18:00+01:00: of 60 MW, 41 are curtailed and 19 remain" in notice
    assert "An outage" in notice
    assert "40 MW" not in notice
    assert "is applied" in letters_to("RTE")[0]
    with pytest.raises(Refusal, match="already applied"):
        requests.apply_request(request.pk, user=user, now=NOW)


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"stage": "after_firmness"}, "After firmness no right is curtailed for security"),
        ({"reason": "emergency"}, "only after firmness"),
        ({"tso_id": "ELIA"}, "ELIA is not a TSO of DE-FR"),
        ({"start": at("2025-02-10T08:15")}, "not on a full hour"),
        ({"end": at("2025-02-09")}, "does not end after"),
    ],
)
def test_an_impossible_request_is_refused_at_once(year, ask, terms, message):
    year.load(tsos="tso,name,country\nELIA,Elia,BE")
    with pytest.raises(Refusal, match=message):
        ask(**terms)
    assert not CurtailmentRequest.objects.exists()


def test_financial_rights_are_curtailed_only_before_nomination(year):
    year.load(borders=f"{BORDERS}DE-FR,DE,FR,FTR,implicit,none,spread,0")
    with pytest.raises(Refusal, match=r"curtailments\.csv, row 2, column stage: DE-FR has financial rights"):
        year.load(curtailments=CURTAILMENTS + cut(10, stage="after_nomination"))


def test_a_request_that_would_leave_a_nomination_uncovered_is_refused_on_applying(year, ask, user):
    year.load(nominations=f"{NOMINATIONS}P01,DE,FR,2025-02-10,2025-02-11,20")
    with pytest.raises(Refusal, match=r"would have 19 MW .* but nominates 20"):
        requests.apply_request(ask().pk, user=user, now=NOW)
    assert not Curtailment.objects.exists()
    later = requests.preview(ask(stage="after_nomination").pk, now=NOW)
    assert [(loss.lost, loss.kept) for loss in later.losses] == [(41, 6 + 13), (27, 13)]


def test_the_operator_is_warned_of_a_stage_that_does_not_fit_the_time(ask):
    today = ask(start=at("2025-01-06T12:00"), end=at("2025-01-06T13:00"))
    assert "after the firmness deadline, 2025-01-05T11:00" in requests.preview(today.pk, now=NOW).warning


def test_the_triggering_event_is_completed_within_a_day_and_the_holders_are_told_again(ask, user):
    request = requests.apply_request(ask().pk, user=user, now=NOW)
    assert request.details_due == at("2025-01-07T09:00")
    details = {"limits": "Line 7 at 120%", "alternatives": "No redispatch is left"}
    assert requests.describe_event(request.pk, details, user=user, now=at("2025-01-06T15:00")).details_due is None
    assert ["Line 7 at 120%" in letter for letter in letters_to("P02")] == [False, True]
    assert Curtailment.objects.get().notified == NOW


def test_holders_hear_of_a_loaded_curtailment_of_its_change_and_of_its_end_once_each(year):
    for remaining in (50, 50, 20):
        year.load(curtailments=CURTAILMENTS + cut(remaining))
    notify_holders(Curtailment.objects.get())
    year.load(curtailments=f"{CURTAILMENTS.strip()},withdrawn\n{cut(20).strip()},yes")
    first, second, third = letters_to("P02")
    assert "20 are curtailed and 20 remain" in first
    assert "32 are curtailed and 8 remain" in second
    assert "lifted" in third
    assert letters_to("P03") == []


def test_nobody_is_mailed_about_history(year, set_clock):
    set_clock("2025-01-17T18:00")
    year.load(curtailments=CURTAILMENTS + cut(50))
    assert not Mail.objects.exists()


def test_a_second_curtailment_takes_from_what_the_first_left(year):
    year.load(curtailments=CURTAILMENTS + cut(50, code="B", notified="2025-01-05") + cut(10, code="A"))
    assert "of 30 MW, 24 are curtailed and 6 remain" in letters_to("P01")[0]
