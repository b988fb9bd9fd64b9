from collections.abc import Iterator
from datetime import date

from django.db.models import Count, Min, Sum
from django.urls import path, reverse

from sap.registry.services import working_days
from sap.web.hooks import ADMIN, ADMIN_MENU, API, PORTAL, PORTAL_MENU, TODOS, MenuItem, Resource, Todo
from sap.web.model_admin import admin_url
from sap.web.panels import in_euros
from settlement.bank import api, views
from settlement.bank.models import Line, PaymentRun, Payout
from settlement.bank.services.payouts import owed_by_operator
from settlement.payments import screens

CONFIRMATION_WORKING_DAYS = 2  # after its execution date, a payout should be on a statement

ADMIN.add(path("bank/queue/", views.matching_queue, name="matching_queue"))
ADMIN.add(path("bank/to-pay-out/", views.to_pay_out, name="to_pay_out"))
ADMIN.add(path("bank/payment-files/<int:pk>/", views.payment_file, name="payment_file"))
PORTAL.add(path("payments/", views.own_payments, name="payments"))

API.add(Resource("bank-statements", api.BankStatements))
API.add(Resource("bank-lines", api.BankLines))
API.add(Resource("payment-runs", api.PaymentRuns))
API.add(Resource("payouts", api.Payouts))

PORTAL_MENU.add(MenuItem("Payments", "portal:payments", order=71))
ADMIN_MENU.add(MenuItem("Bank statements", "admin:bank_statement_changelist", "Money", "account_balance", 20))
ADMIN_MENU.add(MenuItem("Matching queue", "admin:matching_queue", "Money", "rule", 21))
ADMIN_MENU.add(MenuItem("To pay out", "admin:to_pay_out", "Money", "outbox", 30))
ADMIN_MENU.add(MenuItem("Payment runs", "admin:bank_paymentrun_changelist", "Money", "send_money", 31))


@TODOS.add
def bank_work(today: date) -> Iterator[Todo]:
    if count := Line.objects.filter(status=Line.Status.PARKED).count():
        yield Todo(f"Match {count} bank line{'s' * (count > 1)} in the queue", reverse("admin:matching_queue"))
    if owed := [owed for owed in owed_by_operator(screens.today()) if not owed.hold]:
        due = min((each.due for each in owed if each.due), default=None)
        text = f"Prepare the payout of {in_euros(sum(each.payout.amount for each in owed))}"
        yield Todo(text, reverse("admin:to_pay_out"), due, bool(due and due <= today))
    for run in PaymentRun.objects.filter(status=PaymentRun.Status.WAITING).defer("file"):
        text = f"{run}, for {in_euros(run.total)}, waits for a second person"
        yield Todo(text, admin_url(run), run.execution, run.execution <= today)
    sent = Payout.objects.filter(status=Payout.Status.SENT)
    unconfirmed = sent.aggregate(count=Count("pk"), cents=Sum("amount"), since=Min("run__execution"))
    if unconfirmed["count"]:
        due = working_days().after(unconfirmed["since"], CONFIRMATION_WORKING_DAYS)
        url = f"{reverse('admin:bank_payout_changelist')}?status__exact={Payout.Status.SENT}"
        yield Todo(f"No bank statement shows payouts of {in_euros(unconfirmed['cents'])} yet", url, due, due < today)
