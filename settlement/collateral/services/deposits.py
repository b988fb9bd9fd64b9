"""Collateral in the ledger: from its receipt until it expires or its row is corrected."""

from collections.abc import Iterable
from datetime import date

from django.db.models import Q, QuerySet

from sap.core.money import Cents
from sap.database.bulk import batches
from sap.ledger.models import Account
from sap.ledger.services import Leg
from sap.registry.models import Participant, party_key
from settlement.collateral.models import Collateral
from settlement.payments.services.items import Booking

Status = Collateral.Status
EXPIRY = "expiry"  # begins the key of such an entry
DEPOSIT_REFERENCE = "DEPOSIT"  # what a participant writes on a transfer to its business account


def held_guarantees() -> QuerySet[Collateral]:
    return Collateral.objects.filter(form=Collateral.Form.GUARANTEE, status=Status.HELD)


def collateral_legs(collateral: Collateral, amount: Cents) -> list[Leg]:
    party = party_key(Participant.ROLE, collateral.participant_id)
    if collateral.form == Collateral.Form.CASH:
        return [Leg(Account.BANK, amount), Leg(Account.BUSINESS_ACCOUNT, -amount, party)]
    return [Leg(Account.GUARANTEES, amount, party), Leg(Account.GUARANTEES_CONTRA, -amount, party)]


def receive_collateral(day: date) -> None:
    """Books what has arrived by that day, and takes out the guarantees that have expired."""
    arrived = Q(status=Status.EXPECTED, received__lte=day)
    expired = Q(status=Status.HELD, form=Collateral.Form.GUARANTEE, valid_until__lt=day)
    if rows := list(Collateral.objects.filter(arrived | expired)):
        book_collateral(rows, day)


def book_collateral(rows: Iterable[Collateral], day: date) -> None:
    booking = Booking()
    moved: dict[str, list[str]] = {}
    for row in rows:
        status = _status_on(row, day)
        if row.status == Status.HELD:
            booking.enter(f"{EXPIRY} {row}", day, f"Guarantee {row} expired", collateral_legs(row, -row.undrawn))
        elif status == Status.HELD:
            booking.enter(f"collateral {row}", day, f"Collateral {row} received", collateral_legs(row, row.undrawn))
        moved.setdefault(status, []).append(row.pk)
    booking.write()
    for status, codes in moved.items():
        for batch in batches(codes):
            Collateral.objects.filter(pk__in=batch).update(status=status)


def _status_on(row: Collateral, day: date) -> str:
    if row.form == Collateral.Form.CASH:
        return Status.HELD
    return Status.REFUSED if row.faults else Status.EXPIRED if row.guarantee.valid_until < day else Status.HELD


def reverse_collateral(row: Collateral, day: date, why: str) -> None:
    """Takes it out of the ledger, to be judged and booked afresh."""
    if row.status == Status.HELD:
        booking = Booking()
        booking.enter(
            f"reversal of collateral {row}", day, f"Collateral {row} {why}", collateral_legs(row, -row.undrawn)
        )
        booking.write()
    Collateral.objects.filter(pk=row.pk).update(status=Status.EXPECTED)
