from datetime import date

from django.db.models import Min

from sap.days import STEPS, MarketDay, Stage, Step
from settlement.payments.models import OpenItem, Payment
from settlement.payments.services.notices import send_late_notices
from settlement.payments.services.receipts import collect_from_accounts, receive_payments


def next_payment() -> date | None:
    return Payment.objects.filter(booked=False).aggregate(day=Min("date"))["day"]


def next_due() -> date | None:
    return OpenItem.objects.filter(open__gt=0, participant__isnull=False).aggregate(day=Min("due"))["day"]


def collect(day: MarketDay) -> None:
    collect_from_accounts(day.date)
    send_late_notices(day.date, day.calendar, mail=not day.approve)


STEPS.add(Step("receive payments", Stage.PAYMENTS, lambda day: receive_payments(day.date), next_payment, next_payment))
STEPS.add(Step("collect, and send late notices", Stage.COLLECTION, collect, next_day=next_due))
