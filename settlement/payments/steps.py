from django.db.models import Min

from sap.days import STEPS, Stage, Step
from settlement.payments.models import Payment
from settlement.payments.services.notices import send_late_notices
from settlement.payments.services.receipts import collect_from_accounts, receive_payments

STEPS.add(
    Step(
        "receive payments",
        Stage.PAYMENTS,
        lambda day: receive_payments(day.date),
        lambda: Payment.objects.aggregate(first=Min("date"))["first"],
    )
)
STEPS.add(Step("collect from business accounts", Stage.COLLECTION, lambda day: collect_from_accounts(day.date)))
STEPS.add(
    Step(
        "send late notices",
        Stage.COLLECTION + 50,
        lambda day: send_late_notices(day.date, day.calendar, mail=not day.approve),
    )
)
