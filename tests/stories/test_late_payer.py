"""From a missed payment, through a drawn guarantee, to reinstatement."""

import pytest
from django.urls import reverse

from sap.documents.mail.models import Mail
from sap.documents.storage import file_of
from sap.ledger.models import Account
from sap.registry.services import restricted_participants
from sap.web.model_admin import admin_url
from settlement.collateral.models import ChangeRequest, CollateralIncident, Demand, PaymentIncident
from settlement.standing.models import Measure
from tests.late_payers import JANUARY, OWED, P01_IBAN, transfer
from tests.markets import NOW
from tests.reading_pdfs import pages_of


def home(client):
    return client.get(reverse("start"), follow=True).text


def test_from_a_missed_payment_to_reinstatement(payers, login):
    payers.start().run("2025-01-23", approve=False)
    finance, trader = login("finance"), login("participant", "P01")
    assert "by 28 January 2025" in Mail.objects.get(participant="P01").body
    assert "P01 has notice to pay" in home(finance)

    # On the 5th working day after the due date, the run waits for a person, however often it is started.
    for _ in range(2):
        outcome = payers.run("2025-02-05", approve=False)
        assert (str(outcome.next_day), JANUARY in outcome.waiting_for) == ("2025-01-29", True)
    assert payers.table("collateral_calls") == []
    assert "Decide the call on P01" in home(finance)
    finance.post(admin_url(PaymentIncident.objects.get(), "call"))
    assert payers.cells("collateral_calls", "date collateral amount") == [
        "2025-01-29,G-LONG,51831.80",
        "2025-01-29,G-SHORT,200000.00",
        "2025-01-29,cash,100000.00",
    ]
    assert (payers.open(), payers.balance(Account.IN_TRANSIT)) == (0, 251_831_80)

    demand = Demand.objects.get(guarantee="G-SHORT")
    letter = " ".join(" ".join(pages_of(file_of(demand.letter, "pdf"))).split())
    assert all(text in letter for text in ("Sample Bank S.A.", "200,000.00", JANUARY, "Alder Energy"))

    # The banks pay, but the participant does not restore its collateral.
    assert payers.run("2025-02-03", approve=False).waiting_for == ""
    payers.bank(
        *(transfer("2025-02-03", f"{d.outstanding / 100:.2f}", d.letter.reference) for d in Demand.objects.all())
    )
    assert payers.balance(Account.IN_TRANSIT) == 0
    assert "P01 has not provided" in home(finance)
    assert "Increase your collateral" in home(trader)
    assert not restricted_participants(NOW)

    finance.post(reverse("admin:suspend"), {"participant": "P01", "ground": "71(1)(b)", "reason": "Not restored."})
    suspension = Measure.objects.get()
    assert (restricted_participants(NOW), suspension.keeps_remuneration) == ({"P01"}, False)
    assert "is not remedied" in finance.post(admin_url(suspension, "reinstate"), {"reason": "Too early."}).text

    # Cash and a new guarantee restore it.
    payers.bank(transfer("2025-02-05", "51831.80", "Deposit", P01_IBAN))
    payers.run("2025-02-05", approve=False)
    assert CollateralIncident.objects.get(kind="restoration").remaining == 300_000_00
    terms = {"guarantee": "LG/77", "amount": "300000", "valid_until": "2026-06-30", "rating": "AA"}
    bank = {"bank": "Third Bank", "bank_address": "1 Example Street", "bank_country": "ch"}
    trader.post(reverse("portal:collateral_request", args=["guarantee"]), terms | bank)
    checks = dict.fromkeys(("template", "drawing", "irrevocable", "content", "original"), "on")
    finance.post(admin_url(ChangeRequest.objects.get(), "accept"), checks)
    assert not CollateralIncident.objects.filter(closed=None).exists()

    finance.post(admin_url(suspension, "reinstate"), {"reason": "Restored."})
    assert not restricted_participants(NOW)
    assert payers.letters() == [
        ("2025-01-23", "Notice of late payment"),
        ("2025-01-29", "Notice of a payment incident"),
        ("2025-01-29", "Demand under guarantee G-SHORT"),
        ("2025-01-29", "Demand under guarantee G-LONG"),
        ("2025-01-29", "Notice of a call on collateral"),
        ("2025-02-04", "Notice of suspension"),
        ("2025-02-06", "New guarantee accepted"),
        ("2025-02-06", "Notice of reinstatement"),
    ]

    # 351,831.80 x 11.5% x 7 / 365. A spread on one of the two days of suspension, and on one after, shows its effect.
    payers.load(prices="zone,start,end,price\nFR,2025-02-05,2025-02-07,81")
    payers.run("2025-03-14")
    assert payers.interest()[0] == "2025-02,2025-01,775.96"
    assert payers.cells("lines", "participant amount", kind="ftr", delivery_month="2025-02") == [
        "P01,-1560.00",
        "P02,-816.00",
        "P04,-816.00",
    ]


def test_paying_within_the_notice_avoids_the_incident(payers):
    payers.start().pay("B1", "2025-01-29", OWED)
    assert payers.run("2025-02-05", approve=False).waiting_for == ""
    assert payers.letters() == [("2025-01-23", "Notice of late payment")]


@pytest.mark.parametrize(("decision", "status", "left"), [("waive", "waived", 351_831_80), ("pay", "paid", 0)])
def test_the_run_goes_on_without_a_call(payers, login, decision, status, left):
    payers.start().run("2025-02-05", approve=False)
    if decision == "waive":
        login("approver").post(admin_url(PaymentIncident.objects.get(), "waive"), {"reason": "It is on its way."})
    else:
        payers.pay("B1", "2025-01-28", OWED)
    assert payers.run("2025-02-05", approve=False).waiting_for == ""
    assert (PaymentIncident.objects.get().status, payers.open(), payers.table("collateral_calls")) == (status, left, [])


def test_a_replay_calls_but_neither_mails_nor_suspends(payers):
    payers.start("2025-02-13")
    assert (len(payers.table("collateral_calls")), Mail.objects.count(), Measure.objects.count()) == (3, 0, 0)
