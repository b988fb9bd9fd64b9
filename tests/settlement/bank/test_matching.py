import pytest

from sap.core.errors import Refusal
from sap.ledger.models import Account, Entry
from sap.registry.models import Participant, Tso
from settlement.bank.models import Line, Statement
from settlement.bank.services import queue
from settlement.bank.services.matches import possible_matches
from settlement.payments.models import OpenItem
from tests.late_payers import JANUARY, OWED, P01_IBAN, P02_IBAN, RF_JANUARY, STRANGER_IBAN, transfer

DAY = "2025-01-16"
TYPO = RF_JANUARY[:-1] + "2"


def test_matching_goes_by_reference_then_by_account_and_amount_and_never_guesses(payers):
    payers.start()
    cases = [
        (transfer(DAY, "1.00", RF_JANUARY, STRANGER_IBAN), "Payment from P01"),
        (transfer(DAY, "1.00", f"Invoice {JANUARY}", P01_IBAN), "Payment from P01"),
        (transfer(DAY, "1.00", f"Invoice {JANUARY}", STRANGER_IBAN), "the account is of no participant"),
        (transfer(DAY, "1.00", TYPO, STRANGER_IBAN), "no valid reference"),
        (transfer(DAY, "1.00", RF_JANUARY, P02_IBAN), "comes from the account of P02"),
        (transfer(DAY, "1.00", "", P01_IBAN), "fits none of its open invoices"),
        (transfer(DAY, "78646.10", "", STRANGER_IBAN), "the account is of no participant"),
        (transfer(DAY, "78646.10", "thanks", P02_IBAN), "Payment from P02 for INV-2025-000002"),
        (transfer(DAY, "7.00", "deposit", P01_IBAN), "Deposit from P01"),
        (transfer(DAY, "-3.00", "Charges"), "fits no payout"),
    ]
    lines = payers.bank(*(movement for movement, _ in cases))
    assert [(note, line.note) for line, (_, note) in zip(lines, cases, strict=True) if note not in line.note] == []
    assert (payers.open(), payers.cash(), payers.balance(Account.SUSPENSE)) == (351_829_80, 100_007_00, -78_647_10)


def test_an_amount_that_fits_two_invoices_is_parked(payers):
    payers.start()
    Participant.objects.filter(pk="P02").update(pays_by="transfer")
    payers.pay("B1", DAY, "39323.05", participant="P02")
    payers.load(prices="zone,start,end,price\nDE,2025-01-01,2025-02-01,80\nFR,2025-01-01,2025-02-01,80")
    payers.load(collateral="collateral,participant,form,amount,received,withdrawn\nCASH-2,P02,cash,1,2024-12-02,yes")
    payers.run("2025-02-14")
    (line,) = payers.bank(transfer("2025-02-15", "39323.05", "", P02_IBAN))
    assert (line.status, "fits each of" in line.note) == ("parked", True)


def test_a_statement_books_once_but_equal_payments_and_a_reused_id_count(payers):
    payers.start()
    twice = [transfer(DAY, "100", RF_JANUARY, P01_IBAN, bank_reference="SAME")] * 2
    first = payers.statement_file(*twice, identifier="1")
    payers.load_file(first)
    entries = Entry.objects.count()
    for again in (first, payers.statement_file(*twice, identifier="a copy", opening=0)):
        assert "nothing is booked twice" in payers.load_file(again).notes[-1]
    assert (Entry.objects.count(), payers.open()) == (entries, 351_631_80)
    with pytest.raises(Refusal, match="said something else"):
        payers.bank(twice[0], identifier="1")
    payers.bank(twice[0], identifier="2")  # it follows on, so it is a third payment
    payers.bank(transfer("2024-12-16", "100", RF_JANUARY, P01_IBAN), identifier="1")
    assert (Statement.objects.count(), payers.open()) == (3, 351_431_80)


def test_lines_of_an_overlapping_statement_wait_for_a_person(payers):
    paid = transfer("2025-01-15", "100", RF_JANUARY, P01_IBAN, bank_reference="A")
    payers.start().bank(paid)
    old, new = payers.bank(paid, transfer(DAY, "5", RF_JANUARY), opening=0)
    assert (old.status, new.status) == ("parked", "matched")
    queue.match_with(old.pk, possible_matches(old)[0].key, None, payers.today)
    assert (payers.open(), payers.balance(Account.BANK)) == (351_726_80, 4_100_105_00)


def test_a_payment_that_staff_loaded_is_not_booked_again(payers):
    payers.start().pay("B1", "2025-01-15", OWED)
    (line,) = payers.bank(transfer(DAY, OWED, RF_JANUARY, P01_IBAN))
    assert "payment B1" in line.note
    queue.match_with(line.pk, possible_matches(line)[0].key, None, payers.today)
    assert (payers.cash(), payers.balance(Account.BANK)) == (100_000_00, 4_451_831_80)
    payers.bank(transfer(DAY, f"-{OWED}", "", P01_IBAN, is_return=True))
    assert payers.open() == 351_831_80
    with pytest.raises(Refusal, match="was returned"):
        payers.pay("B1", "2025-01-15", "1")


def test_money_that_a_statement_booked_cannot_be_loaded_again_from_a_table(payers, market):
    payers.start().bank(transfer(DAY, OWED, RF_JANUARY, P01_IBAN))
    with pytest.raises(Refusal, match="statement has already booked"):
        payers.pay("B1", "2025-01-15", OWED)
    with pytest.raises(Refusal, match="statement has already booked"):
        market.load(collateral=f"collateral,participant,form,amount,received\nC9,P01,cash,{OWED},2025-01-15")


def test_a_line_ahead_of_the_market_waits_for_its_day(payers):
    (line,) = payers.start("2025-01-10").bank(transfer("2025-01-22", OWED, RF_JANUARY))
    assert line.status == "pending"
    payers.run("2025-01-31")
    assert (payers.open(), payers.letters()) == (0, [])


def test_a_returned_payment_reopens_its_invoice_with_a_fresh_notice_and_all_its_interest(payers):
    payers.start().bank(transfer("2025-01-20", "400000", RF_JANUARY, P01_IBAN, end_to_end="E1"))
    payers.bank(transfer("2025-02-03", "-400000", end_to_end="E1", is_return=True))
    payers.run("2025-02-06")
    assert (payers.open(), payers.cash()) == (351_831_80, 100_000_00)
    assert ("2025-02-03", "Notice of late payment") in payers.letters()
    payers.run("2025-02-14")
    assert {row["date"] for row in payers.table("collateral_calls")} == {"2025-02-07"}
    assert payers.interest() == ["2025-02,2025-01,1773.62"]  # 16 days


def test_a_person_splits_assigns_and_undoes(payers):
    payers.start()
    p01, day = Participant.objects.get(pk="P01"), payers.today
    line, charge = payers.bank(transfer(DAY, "500", "", STRANGER_IBAN), transfer(DAY, "-3"))
    with pytest.raises(Refusal, match="between 0 and 500"):
        queue.split_line(line.pk, 500_00, None)
    with pytest.raises(Refusal, match="no open invoice of P01"):
        queue.assign(line.pk, p01, None, day, number="INV-2025-000002")
    part = queue.split_line(line.pk, 200_00, None)
    queue.assign(part.pk, p01, None, day, number=JANUARY)
    queue.assign(line.pk, p01, None, day, deposit=True)
    queue.book_as_own(charge.pk, "Bank charges", None, day)
    assert (payers.open(), payers.cash(), payers.balance(Account.SUSPENSE)) == (351_631_80, 100_300_00, 0)
    with pytest.raises(Refusal, match="not in the queue"):
        queue.assign(part.pk, p01, None, day)
    for each in Line.objects.all():
        queue.undo_match(each.pk, "Wrong.", None, day)
    assert (payers.open(), payers.cash(), payers.balance(Account.SUSPENSE)) == (351_831_80, 100_000_00, -497_00)
    queue.assign(part.pk, p01, None, day)
    assert payers.open() == 351_631_80


def test_a_tso_pays_what_it_owes_and_no_more(payers):
    payers.start("2025-02-14")
    item = OpenItem.objects.get(tso="RTE")  # January's remuneration exceeded its income
    amount, reference = item.open / 100, item.document.reference
    more, exact = payers.bank(*(transfer("2025-02-15", f"{a:.2f}", reference) for a in (amount + 1, amount)))
    assert (more.status, exact.status, payers.open(item.pk)) == ("parked", "matched", 0)
    with pytest.raises(Refusal, match="no business account"):
        queue.assign(more.pk, Tso.objects.get(pk="RTE"), None, payers.today)
