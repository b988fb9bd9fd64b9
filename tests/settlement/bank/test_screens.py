"""Finance's day, through the forms and the API."""

from django.urls import reverse

from sap.ledger.models import Account
from sap.web.model_admin import admin_url
from settlement.bank.models import Line, PaymentRun
from settlement.collateral.models import ChangeRequest
from settlement.payments.models import AdvancePayment
from tests.late_payers import JANUARY, STRANGER_IBAN, transfer

DAY = "2025-01-16"


def queue_of(payers):
    amounts = ("500", "70", "-70", "-3", "9")
    return payers.start().bank(*(transfer(DAY, amount, "", STRANGER_IBAN, name="A stranger") for amount in amounts))


def test_the_queue_is_cleared_and_a_withdrawal_paid_in_the_admin(payers, login):
    paid, mistake, reversal, charge, stray = queue_of(payers)
    finance, approver, trader = login("finance"), login("approver"), login("participant", "P02")
    assert "either a participant or a TSO" in finance.post(admin_url(paid, "assign"), {}).text
    finance.post(admin_url(paid, "split"), {"amount": "100"})
    for part in Line.objects.filter(amount__gte=100_00):
        finance.post(admin_url(part, "assign"), {"participant": "P01", "invoice": JANUARY})
    finance.post(admin_url(reversal, "match"), {"match": f"line {mistake.pk}"})
    finance.post(admin_url(charge, "own"), {"reason": "Charges"})
    finance.post(admin_url(stray, "refund"))
    assert "Every bank line is matched" in finance.get(reverse("admin:matching_queue")).text

    withdraw = reverse("portal:collateral_request", args=["withdrawal"])
    assert "The credit limit would fall" in trader.post(withdraw, {"amount": "2000000"}).text
    trader.post(withdraw, {"amount": "1000"})
    trader.post(reverse("portal:pay_in_advance"), {"through": "2025-04", "auction": ""})
    finance.post(admin_url(ChangeRequest.objects.get(), "accept"))
    finance.post(reverse("admin:bank_paymentrun_prepare"), {})
    approver.post(admin_url(PaymentRun.objects.get(), "approve"))
    assert (payers.open(), payers.balance(Account.IN_TRANSIT)) == (351_331_80, -1_009_00)
    assert AdvancePayment.objects.get().amount == 39_323_05


def test_the_same_in_the_api(payers, api):
    paid, mistake, reversal, _, stray = queue_of(payers)
    finance, approver, trader = api("finance"), api("approver"), api("participant", "P02")

    def post(client, path, **data):
        response = client.post(f"/api/v1/{path}/", data)
        assert response.status_code in (200, 201), response.json()
        return response.json()

    assert post(finance, f"bank-lines/{paid.pk}/assign", participant="P01")["status"] == "matched"
    (match,) = finance.get(f"/api/v1/bank-lines/{reversal.pk}/matches/").json()
    assert f"line {mistake.pk}" in post(finance, f"bank-lines/{reversal.pk}/matches", key=match["key"])["note"]
    post(finance, f"bank-lines/{stray.pk}/refund")
    request = post(trader, "collateral-requests", kind="withdrawal", amount="1000.00")
    post(finance, f"collateral-requests/{request['id']}/accept")
    dispute = post(trader, "disputes", invoice="INV-2025-000002", amount="5.00", nature="Rounding")
    post(finance, f"disputes/{dispute['id']}/uphold", difference="-5.00", reason="So it is.")
    run = post(approver, f"payment-runs/{post(finance, 'payment-runs')['id']}/approve")
    assert b"<CtrlSum>1014.00<" in finance.get(f"/api/v1/payment-runs/{run['id']}/file/").content
    measure = post(finance, "suspensions", participant="P02", ground="71(2)", reason="No new address.")
    assert post(finance, f"suspensions/{measure['id']}/reinstate", reason="Given.")["end"]
