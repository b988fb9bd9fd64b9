from datetime import date

import pytest
from django.db import IntegrityError, transaction

from fees.models import Report, Vote
from fees.rules.figures import Place
from fees.services import review, voting
from fees.services.budget import copy_budget
from fees.services.drafting import draft
from fees.services.prompts import prompts_for
from fees.services.standing import Standing, standing
from sap.audits import verify
from sap.core.errors import Refusal
from sap.documents.mail.models import Mail
from tests.fee_council import TSOS, YEAR, add_hungary, approved, at, hold_vote, load, proposed, set_mix, set_rent

pytestmark = pytest.mark.usefixtures("council")
NOW, TODAY = at("2025-09-01"), date(2025, 9, 1)
LATER = {"now": at("2025-09-30"), "user": None}
ACT = {"now": NOW, "user": None}


def notify(report, tso="AT1"):
    return review.notify_discrepancy(report, Place(item="rent"), "Cost of rent", "Too high.", tso=tso, **ACT)


def test_from_a_discrepancy_through_three_rounds_to_a_frozen_report():
    first = proposed(NOW)
    assert first.submission.check_until == date(2025, 9, 15)
    assert Mail.objects.count() == len(TSOS)
    discrepancy = notify(first)
    assert (discrepancy.value, discrepancy.answer_by) == ("600,000.00", date(2025, 9, 15))
    with pytest.raises(Refusal, match="has no answer yet"):
        voting.open_vote(first, **ACT)
    review.answer(discrepancy, upheld=True, text="The lease is lower.", **ACT)
    with pytest.raises(Refusal, match="was upheld"):
        voting.open_vote(first, **ACT)

    set_rent("540000")
    second = proposed(NOW)
    assert not hold_vote(second, NOW, against={"PL1"}).outcome.passed
    set_mix("50")
    third = proposed(NOW)
    rounds = [hold_vote(third, NOW, against={"PL1", "FR1", "DE1"}) for _ in range(2)]
    assert [(ballot.round, ballot.outcome.passed) for ballot in rounds] == [(2, False), (3, True)]

    assert [standing(r, TODAY) for r in (first, second, third)] == ["superseded", "superseded", "approved"]
    record = Report.objects.get(version=3).final_document.content["record"]
    assert record["discrepancies"][0]["answer"]["text"] == "The lease is lower."
    assert "deemed reached" in record["ballots"][-1]["tally"]
    with pytest.raises(Refusal, match="approved and frozen"):
        notify(third)
    with pytest.raises(IntegrityError), transaction.atomic():
        Vote.objects.update(choice="for")
    assert not any(verify().values())


def test_four_states_block_and_the_next_proposal_starts_afresh():
    report = proposed(NOW)
    for _ in range(3):
        hold_vote(report, NOW, against={"AT1", "BE1", "CZ1", "NL1"})
    assert standing(report, TODAY) == Standing.REJECTED
    set_mix("0")
    assert hold_vote(proposed(NOW), NOW).round == 1


@pytest.mark.parametrize(("tso", "words"), [(None, "has no vote"), ("HU1", "HU1 is not a member")])
def test_only_members_vote_and_notify(tso, words):
    add_hungary("2030-01-01")
    report = proposed(NOW)
    with pytest.raises(Refusal, match=words):
        notify(report, tso)
    with pytest.raises(Refusal, match=words):
        voting.cast(voting.open_vote(report, **ACT), "for", tso=tso, **ACT)


def test_a_vote_is_cast_once_in_time_and_not_on_a_superseded_version():
    ballot = voting.open_vote(proposed(NOW), **ACT)
    voting.cast(ballot, "for", tso="AT1", **ACT)
    with pytest.raises(Refusal, match="AT1 has voted"):
        voting.cast(ballot, "against", tso="AT1", **ACT)
    with pytest.raises(Refusal, match="ended on 2025-09-15"):
        voting.cast(ballot, "for", tso="BE1", **LATER)
    set_rent("1")
    revised = draft(YEAR, now=NOW)
    voting.cast(ballot, "for", tso="BE1", **ACT)  # a draft does not disturb the vote
    review.propose(revised, **ACT)
    with pytest.raises(Refusal, match="version 1 is superseded"):
        voting.cast(ballot, "for", tso="CZ1", **ACT)
    assert voting.open_vote(revised, **ACT).round == 1


def test_the_operator_closes_a_vote_only_when_it_is_certain_or_over():
    ballot = voting.open_vote(proposed(NOW), **ACT)
    voting.cast(ballot, "for", tso="AT1", **ACT)
    with pytest.raises(Refusal, match="can still change the result"):
        voting.close_vote(ballot, **ACT)
    assert not voting.close_vote(ballot, **LATER).passed


def test_a_discrepancy_holds_the_result_back_until_it_is_answered():
    report = proposed(NOW)
    ballot = voting.open_vote(report, **ACT)
    discrepancy = notify(report)
    for tso in TSOS:
        voting.cast(ballot, "for", tso=tso, **ACT)
    assert standing(report, TODAY) == Standing.VOTING
    review.answer(discrepancy, upheld=False, text="It is the lease's.", **ACT)
    assert standing(report, TODAY) == Standing.APPROVED


def test_the_qualified_majority_needs_every_population():
    report = proposed(NOW)
    for _ in range(2):
        hold_vote(report, NOW, against={"AT1"})
    load(populations=[{"country": "PL", "withdrawn": "yes", "population": ""}])
    with pytest.raises(Refusal, match="population of PL"):
        voting.open_vote(report, **ACT)


@pytest.fixture
def new_mix():
    approved(NOW)
    copy_budget(YEAR, 2027)
    set_mix("90", 2027)
    return proposed(at("2026-10-01"), 2027)


def test_without_approval_by_31_october_the_existing_keys_apply(new_mix):
    assert standing(new_mix, date(2026, 10, 31)) == Standing.REVIEW
    november = at("2026-11-01")
    with pytest.raises(Refusal, match="not approved by 31 October"):
        voting.open_vote(new_mix, now=november, user=None)
    assert "the keys of 2026 apply" in prompts_for(2027, date(2026, 11, 1))[0].text
    assert approved(november, 2027).basis.latest.mix["settlement"] == 40

    assert prompts_for(2027, date(2027, 2, 1)) == []
    set_rent("1", 2027)
    update = draft(2027, now=at("2027-03-01"), effective=date(2027, 4, 1), justification="A new lease.")
    assert update.basis.latest.mix["settlement"] == 40


def test_a_structure_approved_in_time_outlasts_31_october(new_mix):
    hold_vote(new_mix, at("2026-10-31"), subject="structure")
    assert standing(new_mix, date(2026, 11, 20)) == Standing.REVIEW
    set_mix("10", 2027)
    set_rent("1", 2027)
    assert draft(2027, now=at("2026-11-20")).basis.latest.mix["settlement"] == 90


def test_a_new_border_prompts_a_recalculation():
    approved(NOW)
    assert prompts_for(YEAR, date(2026, 3, 1)) == []
    add_hungary("2026-07-01")
    (prompt,) = prompts_for(YEAR, date(2026, 3, 1))
    assert (prompt.effective, prompt.differences[0].subject) == (date(2026, 7, 1), "Border AT-HU")
    with pytest.raises(Refusal, match="and a justification"):
        draft(YEAR, now=NOW, effective=prompt.effective)
    draft(YEAR, now=NOW, effective=prompt.effective, justification="Hungary joins.")
    assert prompts_for(YEAR, date(2026, 3, 1)) == []
