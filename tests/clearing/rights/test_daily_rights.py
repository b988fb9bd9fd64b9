from datetime import date

import pytest

from clearing.rights.models import Nomination, RightsDocument
from clearing.rights.services.clock import tick
from clearing.rights.services.documents import rights_document
from clearing.rights.services.nominations import submit_nominations
from sap.core.errors import Refusal
from sap.registry.models import Participant, Restriction
from tests.holders import BORDERS, CURTAILMENTS, DE_FR, TRANSFERS, at, cut, letters_to

FRIDAY = date(2025, 1, 10)


@pytest.fixture
def nominate(year, user):
    def nominate(mw, start="2025-01-10", end="2025-01-11", when="2025-01-09T08:30"):
        submit_nominations(
            Participant.objects.get(code="P01"), [(DE_FR, at(start), at(end), mw)], user=user, now=at(when)
        )

    return nominate


def test_the_document_has_each_hour_after_transfers_and_curtailments_before_nomination(year):
    year.load(
        transfers=f"{TRANSFERS}T1,P01,P03,Y,DE,FR,2025-01-10T06:00,2025-01-10T09:00,10",
        curtailments=CURTAILMENTS + cut(50) + cut(0, stage="after_nomination", code="C2"),
    )
    assert rights_document("P01", FRIDAY) == [(DE_FR, "PTR", [*[60] * 6, 50, 50, 25, *[30] * 9, *[60] * 6])]
    assert [len(rights_document("P02", day)[0].mw) for day in (date(2025, 3, 30), date(2025, 10, 26))] == [23, 25]
    assert rights_document("P04", FRIDAY) == []


def test_it_is_sent_once_transfers_have_closed_and_again_only_if_it_changes(year):
    sent = RightsDocument.objects.filter(day=FRIDAY).order_by("pk").values_list("participant", "version")
    tick(at("2025-01-08T12:00"))
    assert not sent.exists()
    assert [tick(at(when)).sent for when in ("2025-01-08T12:01", "2025-01-08T12:16")] == [2, 0]
    year.load(transfers=f"{TRANSFERS}T1,P02,P03,Y,DE,FR,2025-01-10,2025-01-11,40")
    tick(at("2025-01-09T07:00"))
    assert list(sent) == [("P01", 1), ("P02", 1), ("P02", 2), ("P03", 1)]
    assert "no longer hold" in letters_to("P02")[-1]
    assert "2025-01-10T23:00+01:00 to 2025-01-11T00:00+01:00: 40 MW" in letters_to("P03")[0]


def test_a_nomination_replaces_only_its_own_hours(nominate):
    nominate(30)
    nominate(5, "2025-01-10T04:00", "2025-01-10T06:00")
    nominate(60, "2025-01-10T00:00", "2025-01-10T02:00")
    stored = [((row.end - row.start).seconds // 3600, row.mw) for row in Nomination.objects.order_by("start")]
    assert stored == [(2, 60), (2, 30), (2, 5), (18, 30)]


def test_a_nomination_must_be_covered_in_time_and_physical(year, nominate):
    year.load(curtailments=CURTAILMENTS + cut(50))
    with pytest.raises(Refusal, match=r"would have 30 MW on DE→FR at 2025-01-10T08:00.*nominates 31"):
        nominate(31)
    with pytest.raises(Refusal, match="closed at 2025-01-09T08:30"):
        nominate(30, when="2025-01-09T08:31")
    year.load(borders=f"{BORDERS}DE-FR,DE,FR,FTR,implicit,none,spread,0")
    with pytest.raises(Refusal, match="financial rights"):
        nominate(30)
    assert not Nomination.objects.exists()


def test_a_suspended_holder_has_no_rights_to_use_unless_they_are_secured(nominate, user):
    start = at("2025-01-09")
    Restriction.objects.create(participant_id="P01", kind="suspension", start=start, reason="-", decided_by=user)
    assert set(rights_document("P01", FRIDAY)[0].mw) == {0}
    with pytest.raises(Refusal, match="may not use its rights"):
        nominate(1)
    Restriction.objects.update(keeps_remuneration=True)
    nominate(60)
    assert set(rights_document("P01", FRIDAY)[0].mw) == {60}
