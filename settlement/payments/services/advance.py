"""Invoicing later instalments early, on request (HAR 65(3)(c))."""

from datetime import date
from typing import Any

from django.db.models import QuerySet, Sum

from sap.core.errors import Refusal
from sap.core.market_time import add_months, month_of
from sap.core.working_days import WorkingDays
from sap.database.locking import writing
from sap.registry.models import Participant
from sap.registry.services import working_days
from settlement.invoicing.models import Figure
from settlement.invoicing.rules import RIGHTS
from settlement.payments.models import AdvancePayment


def coming_billing_month(day: date, calendar: WorkingDays) -> date:
    """The month of the first invoice day that is not before this day."""
    month = month_of(day)
    return month if day <= calendar.invoice_day(month) else add_months(month, 1)


def later_instalments(participant: str, day: date) -> QuerySet[Figure]:
    """Those that the next invoice would not carry."""
    waiting = Figure.objects.filter(participant=participant, kind=RIGHTS, billed=0, amount__gt=0)
    return waiting.filter(bill_from__gt=coming_billing_month(day, working_days()))


@writing()
def request_advance(participant: Participant, through: date, auction: str, user: Any, day: date) -> AdvancePayment:
    """TSO statements go by delivery month, so they do not change."""
    wanted = later_instalments(participant.code, day).filter(delivery_month__lte=through)
    wanted = wanted.filter(auction=auction) if auction else wanted
    if not (amount := wanted.aggregate(total=Sum("amount"))["total"]):
        cause = f"No instalment {f'of {auction} ' if auction else ''}up to {through:%Y-%m} is left to bring forward."
        raise Refusal(cause, "Choose a later month.")
    wanted.update(bill_from=coming_billing_month(day, working_days()))
    return AdvancePayment.objects.create(
        participant=participant,
        auction=auction,
        through=month_of(through),
        amount=amount,
        requested_on=day,
        requested_by=user,
    )
