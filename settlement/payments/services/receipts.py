"""Money coming in: bank transfers, and collection from the business account (HAR 65(10))."""

import re
from datetime import date

from sap.ledger.models import Account
from sap.ledger.services import Leg, NewEntry
from sap.registry.models import Participant
from settlement.payments.models import OpenItem, Payment, Settlement
from settlement.payments.services.items import Booking, business_accounts


def _squeezed(text: str) -> str:
    return re.sub(r"[^A-Z0-9]", "", text.upper())


def receive_payments(day: date) -> None:
    """Books, on that day, the payments dated up to it. A late one still counts from its own date for interest."""
    for payment in (
        Payment.objects.filter(booked=False, date__lte=day).select_related("participant").order_by("date", "code")
    ):
        items = list(payment.participant.items.filter(open__gt=0))
        # A payment reference ends with its document's number.
        items.sort(key=lambda item: _squeezed(item.document_id) not in _squeezed(payment.reference))
        booking, left, legs = Booking(), payment.amount, [Leg(Account.BANK, payment.amount)]
        for item in items:
            if part := min(left, item.open):
                legs.append(booking.settle(item, part, payment.date, Settlement.Means.PAYMENT, payment.code))
                left -= part
        legs.append(Leg(Account.BUSINESS_ACCOUNT, -left, payment.participant.ledger_key))
        booking.entries.append(NewEntry(f"payment {payment.code}", day, f"Payment {payment.code}", legs))
        booking.write()
        Payment.objects.filter(pk=payment.pk).update(booked=True)


def collect_from_accounts(day: date) -> None:
    items = list(OpenItem.objects.filter(open__gt=0, due__lte=day, participant__pays_by=Participant.PaysBy.ACCOUNT))
    if not items:
        return
    booking, cash = Booking(), business_accounts({str(item.participant_id) for item in items})
    for item in items:
        if (part := min(cash[str(item.participant_id)], item.open)) > 0:
            cash[str(item.participant_id)] -= part
            legs = [
                Leg(Account.BUSINESS_ACCOUNT, part, item.party),
                booking.settle(item, part, day, Settlement.Means.ACCOUNT),
            ]
            memo = "Collected from the business account"
            booking.entries.append(NewEntry(f"collection {item} {day} {item.open}", day, memo, legs, item.pk))
    booking.write()
