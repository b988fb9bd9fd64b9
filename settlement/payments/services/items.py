"""Opening items, and settling them together with their ledger entries."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from itertools import count

from django.db.models import QuerySet, Sum

from sap.core.market_time import market_day
from sap.core.money import Cents
from sap.database.bulk import batches, insert_rows
from sap.documents.models import Document
from sap.ledger.models import Account, Entry
from sap.ledger.services import Leg, NewEntry, balances, post
from sap.registry.models import MarketClock, Participant, party_key
from settlement.payments.models import OpenItem, Settlement


def books_day(now: datetime) -> date:
    """The day on which a person's action is booked: today, or the day that the run has got to if it lags behind."""
    clock = MarketClock.objects.first()
    return min(market_day(now), clock.day) if clock else market_day(now)


def open_items(documents: Sequence[Document]) -> None:
    rows = (
        (d.number, d.participant_id, d.tso_id, d.ledger_key, d.position, d.due, d.total, d.total)
        for d in documents
        if d.due and d.total
    )
    insert_rows(
        OpenItem, ["document_id", "participant_id", "tso_id", "party", "position", "due", "amount", "open"], rows
    )


def overdue(day: date) -> QuerySet[OpenItem]:
    return OpenItem.objects.filter(open__gt=0, due__lt=day)


def unpaid(participants: Iterable[str]) -> dict[str, Cents]:
    codes = list(participants)
    owed = OpenItem.objects.filter(open__gt=0, participant__in=codes).order_by().values_list("participant_id")
    return dict.fromkeys(codes, 0) | dict(owed.annotate(total=Sum("open")))


def business_accounts(participants: Iterable[str]) -> dict[str, Cents]:
    keys = {code: party_key(Participant.ROLE, code) for code in participants}
    debits = balances(Account.BUSINESS_ACCOUNT, keys.values())
    return {code: -debits.get(key, 0) for code, key in keys.items()}


def standing_parts(settlements: QuerySet[Settlement]) -> list[tuple[str, date, Cents]]:
    """By item and date, what is left of these settlements after those that undo them; the latest first."""
    parts = settlements.values_list("item_id", "date").annotate(total=Sum("amount")).exclude(total=0)
    return list(parts.order_by("-date", "-item__position"))


@dataclass
class Booking:
    """Gathers settlements and entries, and writes them in bulk."""

    _entries: list[NewEntry] = field(default_factory=list)
    _settlements: list[tuple[str, date, Cents, str, str]] = field(default_factory=list)
    _items: dict[str, OpenItem] = field(default_factory=dict)

    def settle(self, item: OpenItem, amount: Cents, day: date, means: str, source: str = "") -> Leg:
        """Takes the amount off the item, and gives the party's leg for the caller's entry."""
        if not item.open:
            item.noticed_on = None  # it is being reopened, and gets a notice of its own
        item.open -= amount
        item.late = item.late or (item.amount > 0 and day > item.due)
        self._items[item.pk] = item
        self._settlements.append((item.pk, day, amount, str(means), source))
        return Leg(Account.RECEIVABLE if item.amount > 0 else Account.PAYABLE, -amount, item.party)

    def backdate(self, item: OpenItem, amount: Cents, days: tuple[date, date], source: str) -> None:
        """A part that was settled on the later day counts from the earlier one. No money moves."""
        earlier, later = days
        means = str(Settlement.Means.PAYMENT)
        self._settlements += [(item.pk, later, -amount, means, source), (item.pk, earlier, amount, means, source)]

    def enter(self, key: str, day: date, memo: str, legs: Iterable[Leg], document: str = "") -> None:
        totals: dict[tuple[str, str], Cents] = defaultdict(int)
        for leg in legs:
            totals[leg.account, leg.party] += leg.amount
        merged = [Leg(account, amount, party) for (account, party), amount in totals.items()]
        self._entries.append(NewEntry(key, day, memo, merged, document))

    def write(self) -> None:
        insert_rows(Settlement, ["item_id", "date", "amount", "means", "source"], self._settlements)
        by_state = defaultdict(list)
        for number, item in self._items.items():
            by_state[item.open, item.late, item.noticed_on].append(number)
        for (still_open, late, noticed_on), numbers in by_state.items():
            for batch in batches(numbers):
                OpenItem.objects.filter(pk__in=batch).update(open=still_open, late=late, noticed_on=noticed_on)
        post(_with_unused_keys(self._entries))


def book(key: str, day: date, memo: str, legs: Iterable[Leg], document: str = "") -> None:
    booking = Booking()
    booking.enter(key, day, memo, legs, document)
    booking.write()


def _with_unused_keys(entries: Sequence[NewEntry]) -> list[NewEntry]:
    """What was reversed may be booked again, and the ledger would skip a key that it knows."""
    posted = Entry.objects.values_list("key", flat=True)
    used = {key for keys in batches(entry.key for entry in entries) for key in posted.filter(key__in=keys)}
    keyed = []
    for entry in entries:
        key = entry.key
        if key in used:
            used.update(posted.filter(key__startswith=f"{key} #"))
            key = next(again for number in count(2) if (again := f"{entry.key} #{number}") not in used)
        used.add(key)
        keyed.append(replace(entry, key=key))
    return keyed
