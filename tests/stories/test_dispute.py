"""From a dispute to its refund with interest."""

from datetime import date

import pytest
from django.urls import reverse

from sap.core.errors import Refusal
from sap.documents.models import Document
from sap.ledger.models import Account
from sap.registry.models import Participant
from sap.web.model_admin import admin_url
from settlement.cycle.services import approval
from settlement.disputes import services
from settlement.disputes.models import Dispute
from tests.late_payers import JANUARY, OWED
from tests.markets import NOW
from tests.web_fixtures import user_for


def dispute_of(number, day, participant="P01"):
    party = Participant.objects.get(pk=participant)
    return services.raise_dispute(party, number, 117_000_00, "Too much.", None, date.fromisoformat(day))


def test_a_wrong_price_is_disputed_corrected_and_refunded_with_interest(payers, login):
    payers.start().pay("B1", "2025-01-22", OWED)
    finance, approver, trader = login("finance"), login("approver"), login("participant", "P02")
    payers.run("2025-02-24")
    disputed = payers.table("invoices", participant="P02", billing_month="2025-02")[0]
    assert (disputed["payable"], disputed["due"]) == ("-1517.75", "2025-02-25")
    payers.confirm(payers.pay_out(), "2025-02-25")

    claim = {"invoice": disputed["number"], "amount": "204000", "nature": "FR was 580 on 20 January."}
    trader.post(reverse("portal:raise_dispute"), claim)
    dispute = Dispute.objects.get()
    assert "dispute of" in finance.get(reverse("admin:index")).text

    payers.run("2025-03-05")
    payers.load(prices="zone,start,end,price\nDE,2025-01-20,2025-01-21,80\nFR,2025-01-20,2025-01-21,580")
    run = approval.submit(approval.draft_correction(finance.user, NOW).pk, finance.user)
    note = next(d for d in approval.approve(run.pk, approver.user, NOW) if d.participant_id == "P02")
    assert (note.kind, note.total) == ("credit_note", -17 * 24 * 500_00)
    decision = {
        "direction": -1,
        "amount": "204000",
        "carried_by": note.number,
        "concerns": "credits",
        "reason": "So it was.",
    }
    finance.post(admin_url(dispute, "uphold"), decision)
    assert "Upheld" in trader.get(reverse("portal:disputes")).text

    payers.confirm(payers.pay_out(), "2025-03-07")
    payers.run("2025-03-14")
    assert payers.open(note.number) == 0
    assert payers.interest("P02") == ["2025-03,2025-02,-642.74"]  # 204,000 x 11.5% x 10 / 365


@pytest.mark.parametrize(("difference", "interest"), [(-117_000_00, "-479.22"), (117_000_00, "479.22")])
def test_a_note_of_its_own_settles_either_way_with_vat_and_interest(payers, difference, interest):
    payers.start().pay("B1", "2025-01-22", OWED)
    payers.run("2025-02-03")
    dispute = services.uphold_dispute(dispute_of(JANUARY, "2025-02-03").pk, difference, "Yes.", None, payers.today)
    assert (dispute.settled_by.total, payers.balance(Account.OPERATOR)) == (difference, -difference * 100 // 117)
    if difference < 0:
        payers.pay_out()
    else:
        payers.pay("B2", "2025-02-04", "117000", dispute.settled_by.reference)
    payers.run("2025-02-14")
    assert payers.interest() == [f"2025-02,2025-01,{interest}"]  # 13 days, from 23 January to 4 February


def test_a_dispute_leaves_the_payment_due_and_a_rejection_moves_no_money(payers):
    payers.start()
    dispute = dispute_of(JANUARY, "2025-01-16")
    payers.run("2025-01-29")
    assert len(payers.table("collateral_calls")) == 3
    rejected = services.reject_dispute(dispute.pk, "The price is right.", user_for("finance"), payers.today)
    assert "The price is right." in rejected.letter.content["paragraphs"]
    with pytest.raises(Refusal, match="already rejected"):
        services.uphold_dispute(dispute.pk, -1, "No.", None, payers.today)
    assert not Document.objects.filter(kind="dispute_note").exists()


def test_only_ones_own_invoice_can_be_disputed_once_and_for_15_working_days(payers):
    payers.start()
    with pytest.raises(Refusal, match="until 5 February 2025"):
        dispute_of(JANUARY, "2025-02-06")
    with pytest.raises(Refusal, match="P02 has no invoice"):
        dispute_of(JANUARY, "2025-02-05", "P02")
    assert str(dispute_of(JANUARY, "2025-02-05").resolve_by) == "2025-02-19"
    with pytest.raises(Refusal, match="already open"):
        dispute_of(JANUARY, "2025-02-05")
