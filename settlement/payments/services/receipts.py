"""Money coming in: bank transfers, and collection from the business account (HAR 65(10))."""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from django.db.models import Q

from sap.core.money import Cents
from sap.ledger.models import Account
from sap.ledger.services import Leg
from sap.registry.models import Participant, party_key
from settlement.payments.models import OpenItem, Payment, Settlement
from settlement.payments.references import squeezed
from settlement.payments.services.items import Booking, business_accounts, standing_parts

Means = Settlement.Means
COLLECTION = "collection"  # begins the key of such an entry


class Purse:
    """A payment as it is used up, each part with the day from which it counts."""

    def __init__(self, day: date, amount: Cents) -> None:
        self.parts = deque([(day, amount)])

    def take(self, wanted: Cents, before: date = date.max) -> Iterator[tuple[date, Cents]]:
        while wanted > 0 and self.parts and self.parts[0][0] < before:
            day, available = self.parts.popleft()
            if available > wanted:
                self.parts.appendleft((day, available - wanted))
            yield day, min(available, wanted)
            wanted -= available

    @property
    def left(self) -> Cents:
        return sum(amount for _, amount in self.parts)


def receive_payments(day: date) -> None:
    """Books, on that day, the payments dated up to it."""
    waiting = Payment.objects.filter(booked=False, date__lte=day).select_related("participant", "tso")
    if payments := list(waiting.order_by("date", "code")):
        book_payments(payments, day)
        waiting.update(booked=True)


def book_payments(payments: Sequence[Payment], day: date) -> None:
    """Each settles the invoices that it names, then the oldest; the rest goes to the business account.

    A payment that is loaded late still counts from its own date: where other money has settled an overdue invoice
    since, the two change places for interest.
    """
    parties, first = {payment.company.ledger_key for payment in payments}, min(payment.date for payment in payments)
    settled_since: dict[str, dict[date, Cents]] = defaultdict(dict)
    later = Settlement.objects.filter(item__late=True, item__party__in=parties, date__gt=first)
    for number, settled_on, amount in standing_parts(later) if first < day else ():
        settled_since[number][settled_on] = amount
    items = defaultdict(list)
    for item in OpenItem.objects.filter(Q(open__gt=0) | Q(pk__in=settled_since), party__in=parties, amount__gt=0):
        items[item.party].append(item)
    booking = Booking()
    for payment in payments:
        party, purse = payment.company.ledger_key, Purse(payment.date, payment.amount)
        legs = [Leg(_arrived_on(payment), payment.amount)]
        for item in () if payment.is_deposit else _named_first(items[party], payment.reference):
            for counts_from, part in purse.take(item.open):
                legs.append(booking.settle(item, part, counts_from, Means.PAYMENT, payment.code))
            for settled_on, amount in settled_since[item.pk].items():
                for counts_from, part in list(purse.take(amount, before=settled_on)):
                    booking.backdate(item, part, (counts_from, settled_on), payment.code)
                    settled_since[item.pk][settled_on] -= part
                    purse.parts.append((settled_on, part))
        legs.append(Leg(Account.BUSINESS_ACCOUNT, -purse.left, party))
        booking.enter(f"payment {payment}", day, f"Payment {payment}", legs)
    booking.write()


def _named_first(items: list[OpenItem], reference: str) -> list[OpenItem]:
    """An RF reference ends with its document's number, so one test finds both."""
    text = squeezed(reference)
    return sorted(items, key=lambda item: squeezed(item.pk) not in text)


def _arrived_on(payment: Payment) -> str:
    return Account.SUSPENSE if payment.from_statement else Account.BANK


def reverse_payment(payment: Payment, day: date, why: str, *, returned: bool = False) -> None:
    """Reopens what it settled, as if it had never come. Follow it with `reopen_uncovered`."""
    parts = standing_parts(Settlement.objects.filter(means=Means.PAYMENT, source=payment.code))
    items, booking = OpenItem.objects.in_bulk({number for number, _, _ in parts}), Booking()
    legs = [booking.settle(items[number], -part, on, Means.PAYMENT, payment.code) for number, on, part in parts]
    surplus = payment.amount - sum(part for _, _, part in parts)
    legs.append(Leg(Account.BUSINESS_ACCOUNT, surplus, payment.company.ledger_key))
    legs.append(Leg(Account.SUSPENSE if returned else _arrived_on(payment), -payment.amount))
    booking.enter(f"reversal of payment {payment}", day, f"Payment {payment} {why}", legs)
    booking.write()


def reopen_uncovered(participants: Iterable[str], day: date) -> None:
    """Undoes the latest collections from a business account that turns out not to have held the money."""
    for code, balance in business_accounts(participants).items():
        if balance >= 0:
            continue
        booking, party = Booking(), party_key(Participant.ROLE, code)
        parts = standing_parts(Settlement.objects.filter(means=Means.ACCOUNT, item__participant=code))
        items = OpenItem.objects.in_bulk({number for number, _, _ in parts})
        for number, collected_on, amount in parts:
            if (part := min(amount, -balance)) > 0:
                balance += part
                owed = booking.settle(items[number], -part, collected_on, Means.ACCOUNT)
                legs = [owed, Leg(Account.BUSINESS_ACCOUNT, -part, party)]
                booking.enter(f"{COLLECTION} {number} undone", day, "Collection undone: no cover", legs, number)
        booking.write()


def collect_from_accounts(day: date) -> None:
    items = list(OpenItem.objects.filter(open__gt=0, due__lte=day, participant__pays_by=Participant.PaysBy.ACCOUNT))
    if not items:
        return
    booking, cash = Booking(), business_accounts({str(item.participant_id) for item in items})
    for item in items:
        if (part := min(cash[str(item.participant_id)], item.open)) > 0:
            cash[str(item.participant_id)] -= part
            legs = [Leg(Account.BUSINESS_ACCOUNT, part, item.party), booking.settle(item, part, day, Means.ACCOUNT)]
            booking.enter(f"{COLLECTION} {item} {day}", day, "Collected from the business account", legs, item.pk)
    booking.write()
