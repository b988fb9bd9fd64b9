from datetime import date
from importlib.resources import files

import pytest
from django.db import IntegrityError, transaction
from django.urls import reverse
from lxml import etree

from sap.core.errors import Refusal
from sap.ledger.models import Account
from sap.registry.models import Participant, Tso
from settlement.bank import pain
from settlement.bank.models import Line, Payout
from settlement.bank.services import payouts, queue
from tests.late_payers import OWED, STRANGER_IBAN, transfer
from tests.markets import NOW
from tests.web_fixtures import user_for


def valid(xml):
    schema = etree.XMLSchema(etree.parse(str(files("sepaxml") / "schemas" / "pain.001.001.09.xsd")))
    schema.assertValid(root := etree.fromstring(xml))
    return lambda name: [element.text for element in root.iter(f"{{*}}{name}")]


@pytest.fixture
def owing(payers):
    """On 14 February the operator owes P01 6,564.92, and P02 and P04 1,517.75 each, by 25 February."""
    payers.start().pay("B1", "2025-01-24", OWED)
    payers.run("2025-02-14")
    return payers


@pytest.mark.parametrize(
    ("name", "written"),
    [
        ("Würth & Söhne", "Wurth + Sohne"),
        ("Сава Струја д.о.о.", "Sava Struja d.o.o."),
        ("Łódź <Energia>\n//S.à r.l.", "Lodz Energia /S.a r.l."),
        ("x" * 200, "x" * 70),
        ("***", "NOTPROVIDED"),
    ],
)
def test_names_are_transliterated_and_the_file_is_valid(name, written):
    holder = pain.Holder(name, STRANGER_IBAN, "COBADEFFXXX", "Köln", "DE")
    xml = pain.credit_transfers("R1", holder, [pain.Transfer("E1", holder, 5, "ü")], date(2025, 1, 2), NOW)
    texts = valid(xml.encode())
    assert (set(texts("Nm")), texts("InstdAmt"), texts("MsgId")) == ({written}, ["0.05"], ["R1"])


def test_a_payout_needs_a_second_person_and_is_made_once(owing, login):
    finance, approver = user_for("finance"), user_for("approver")
    run = payouts.prepare_run(finance, NOW)
    with pytest.raises(Refusal, match="nothing to pay out"):
        payouts.prepare_run(finance, NOW)
    with pytest.raises(Refusal, match="has not been approved"):
        payouts.file_of_run(run)
    with pytest.raises(Refusal, match="second person"):
        payouts.approve_run(run.pk, finance, NOW)
    payouts.approve_run(run.pk, approver, NOW)
    with pytest.raises(Refusal, match="already approved"):
        payouts.approve_run(run.pk, approver, NOW)
    with pytest.raises(IntegrityError), transaction.atomic():
        Payout.objects.create(run=run, item=run.payouts.first().item, amount=1)
    texts = valid(login("finance").get(reverse("admin:payment_file", args=[run.pk])).content)
    assert (texts("InstdAmt"), texts("Dt")) == (["6564.92", "1517.75", "1517.75"], ["2025-02-17"])
    assert owing.balance(Account.IN_TRANSIT) == -run.total

    owing.bank(transfer("2025-02-17", f"-{run.total / 100:.2f}", batch=str(run)))
    owing.run("2025-03-14")
    assert (owing.balance(Account.IN_TRANSIT), owing.interest("P02")) == (0, [])


def test_a_changed_bank_account_stops_the_approval(owing):
    run = payouts.prepare_run(user_for("finance"), NOW)
    Participant.objects.filter(pk="P02").update(iban=STRANGER_IBAN)
    with pytest.raises(Refusal, match="bank account has changed"):
        payouts.approve_run(run.pk, user_for("approver"), NOW)
    payouts.cancel_run(run.pk, user_for("approver"), NOW)
    assert owing.pay_out().payouts.get(participant="P02").iban == STRANGER_IBAN


def test_tsos_are_paid_and_a_participant_with_something_overdue_is_held(payers):
    payers.start().load(
        collateral="collateral,participant,form,amount,received,withdrawn\nG-LONG,P01,guarantee,1,2024-12-02,yes"
    )
    Tso.objects.update(iban=STRANGER_IBAN)
    Tso.objects.filter(pk="RTE").update(iban="")
    payers.run("2025-03-14")
    held = {
        owed.payout.participant_id or owed.payout.tso_id: owed.hold for owed in payouts.owed_by_operator(payers.today)
    }
    assert (held["P01"], held["RTE"]) == ("The participant has an overdue invoice.", "No bank account is known.")
    paid = {payout.participant_id or payout.tso_id for payout in payers.pay_out().payouts.all()}
    assert paid == {"P02", "P04", "AMPRION", "TRANSNETBW"}


def test_the_operator_owes_interest_on_a_payout_that_the_statement_shows_late(owing):
    owing.confirm(owing.pay_out(), "2025-02-26")
    owing.run("2025-03-14")
    assert owing.interest("P02") == ["2025-03,2025-02,-100.00"]


def test_a_returned_or_rejected_payout_is_owed_again(owing):
    run = owing.pay_out()
    returned, rejected = (run.payouts.get(participant=code) for code in ("P02", "P04"))
    debit, again = (transfer("2025-02-17", "-1517.75", end_to_end=str(returned)),) * 2
    owing.bank(debit, again, transfer("2025-02-18", "1517.75", iban=returned.iban, is_return=True))
    owing.run("2025-02-18")
    assert list(Line.objects.order_by("pk").values_list("status", flat=True)) == ["matched", "parked", "matched"]
    payouts.mark_rejected(rejected.pk, "Account closed.", user_for("approver"), owing.today)
    assert sorted(payout.participant_id for payout in owing.pay_out().payouts.all()) == ["P02", "P04"]


def test_a_strangers_money_goes_back_through_a_payment_run(payers):
    (line,) = payers.start().bank(transfer("2025-01-16", "250", "Rent", STRANGER_IBAN, name="Иван"))
    queue.send_back(line.pk, None)
    run = payers.pay_out()
    assert "Ivan" in valid(run.file.encode())("Nm")
    with pytest.raises(Refusal, match="cannot be put back"):
        queue.undo_match(line.pk, "No.", None, payers.today)
    payers.confirm(run, "2025-01-16")
    assert [payers.balance(account) for account in (Account.SUSPENSE, Account.IN_TRANSIT, Account.BANK)] == [
        0,
        0,
        4_100_000_00,
    ]
