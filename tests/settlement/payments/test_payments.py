from datetime import date

import pytest

from sap.core.errors import Refusal
from sap.documents.issuing import payment_reference
from sap.ledger.models import Account
from settlement.payments.models import OpenItem
from settlement.payments.references import Mention, mentions
from settlement.payments.services.interest import invoice_interest_to_date
from tests.late_payers import JANUARY, OWED, RF_JANUARY, Payers

HEADER = "payment,participant,date,amount,withdrawn\n"


@pytest.mark.parametrize(
    ("text", "found"),
    [
        (f"paid {RF_JANUARY[:4]} inv2 0250 0000 1, thanks", [Mention(JANUARY, True)]),
        ("Invoice INV-2025-000001", [Mention(JANUARY, False)]),
        (RF_JANUARY[:-1] + "2", []),
        (
            f"{RF_JANUARY} {payment_reference('CN-2024-000123')}",
            [Mention(JANUARY, True), Mention("CN-2024-000123", True)],
        ),
        ("order 2025000001", []),
    ],
)
def test_references_are_found_however_they_are_typed(text, found):
    assert mentions(text, ["INV", "CN"]) == found


def test_a_corrected_payment_is_reversed_and_booked_again(payers):
    payers.start().pay("B1", "2025-01-20", "400000")
    payers.run("2025-01-21")
    assert (payers.open(), payers.cash()) == (0, 148_168_20)
    for amount, left in (("300000", 51_831_80), ("400000", 0), ("300000", 51_831_80)):
        payers.pay("B1", "2025-01-20", amount)
        assert payers.open() == left
    payers.pay("B1", "2025-01-20", "300000", participant="P03")
    assert (payers.open(), payers.cash(), payers.cash("P03")) == (351_831_80, 100_000_00, 300_000_00)
    payers.load(payments=HEADER + "B1,P03,2025-01-20,300000,yes")
    assert (payers.cash("P03"), payers.balance(Account.BANK)) == (0, 4_100_000_00)
    payers.pay("B1", "2025-01-20", OWED)
    assert payers.open() == 0


def test_withdrawing_money_that_was_collected_reopens_the_invoice(payers):
    payers.start("2025-01-22")
    payers.load(collateral="collateral,participant,form,amount,received\nCASH-2,P02,cash,70000,2024-12-02")
    assert (payers.open("INV-2025-000002"), payers.cash("P02")) == (8_646_10, 0)


def test_a_payment_loaded_after_the_call_counts_from_its_own_date(payers):
    payers.start("2025-02-03").pay("B1", "2025-01-24", OWED)
    assert payers.cash() == 351_831_80
    payers.run("2025-02-14")
    assert payers.interest() == ["2025-02,2025-01,221.70"]  # two days, not seven
    payers.load(payments=HEADER + f"B1,P01,2025-01-24,{OWED},yes")
    payers.run("2025-03-14")
    assert payers.interest()[1] == "2025-03,2025-01,554.26"


def test_interest_to_date_is_netted_from_the_final_figure(payers):
    payers.start()
    with pytest.raises(Refusal, match="not a participant's overdue"):
        invoice_interest_to_date(JANUARY, date(2025, 1, 22))
    gone = "\n".join(f"{code},P01,guarantee,1,2024-12-02,yes" for code in ("CASH-1", "G-LONG", "G-SHORT"))
    payers.load(collateral=f"collateral,participant,form,amount,received,withdrawn\n{gone}")
    payers.run("2025-02-10")
    assert invoice_interest_to_date(JANUARY, payers.today) == 2_217_02  # 20 days
    payers.pay("B1", "2025-02-21", OWED)
    payers.run("2025-03-14")
    assert payers.interest() == ["2025-02,2025-01,2217.02", "2025-03,2025-01,1108.51"]  # 30 days are 3,325.53


def test_advance_payment_brings_instalments_forward_and_leaves_statements_alone(payers, api):
    payers.start().pay("B1", "2025-01-22", OWED)
    trader = api("participant", "P02")
    assert trader.post("/api/v1/advance-payments/", {"through": "2025-03"}).status_code == 400
    assert trader.post("/api/v1/advance-payments/", {"through": "2025-05", "participant": "P01"}).status_code == 400
    assert trader.post("/api/v1/advance-payments/", {"through": "2025-05"}).json()["amount"] == "78646.10"
    payers.run("2025-03-14")
    billed = payers.cells("lines", "billing_month delivery_month", participant="P02", kind="rights")
    assert billed[2:] == ["2025-02,2025-03", "2025-02,2025-04", "2025-02,2025-05"]
    assert sum(int(row["income"].replace(".", "")) for row in payers.table("statements")) == 2 * 229_001_57


@pytest.mark.django_db
def test_verify_notices_an_open_amount_that_was_changed():
    market = Payers().start()
    OpenItem.objects.filter(pk=JANUARY).update(open=1)
    assert market.findings() == [
        f"{JANUARY} counts 0.01 as open, but 351,831.80 is.",
        "The account receivable participant:P01 stands at 351,831.80, but the open items come to 0.01.",
    ]
