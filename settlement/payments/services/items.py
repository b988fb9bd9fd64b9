"""Opening items, and settling them together with their ledger entries."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date

from django.db.models import Sum

from sap.core.money import Cents
from sap.database.bulk import batches, insert_rows
from sap.documents.models import Document
from sap.ledger.models import Account
from sap.ledger.services import Leg, NewEntry, balances, post
from sap.registry.models import Participant, party_key
from settlement.payments.models import OpenItem, Settlement


def open_items(documents: Sequence[Document]) -> None:
    rows = (
        (d.number, d.participant_id, d.tso_id, d.ledger_key, d.position, d.due, d.total, d.total)
        for d in documents
        if d.due and d.total
    )
    insert_rows(
        OpenItem, ["document_id", "participant_id", "tso_id", "party", "position", "due", "amount", "open"], rows
    )


def unpaid(participants: Iterable[str]) -> dict[str, Cents]:
    codes = list(participants)
    owed = OpenItem.objects.filter(open__gt=0, participant__in=codes).order_by().values_list("participant_id")
    return dict.fromkeys(codes, 0) | dict(owed.annotate(total=Sum("open")))


def business_accounts(participants: Iterable[str]) -> dict[str, Cents]:
    keys = {code: party_key(Participant.ROLE, code) for code in participants}
    debits = balances(Account.BUSINESS_ACCOUNT, keys.values())
    return {code: -debits.get(key, 0) for code, key in keys.items()}


@dataclass
class Booking:
    """Gathers settlements and entries, and writes them in bulk."""

    entries: list[NewEntry] = field(default_factory=list)
    _settlements: list[tuple[str, date, Cents, str, str]] = field(default_factory=list)
    _items: dict[str, OpenItem] = field(default_factory=dict)

    def settle(self, item: OpenItem, amount: Cents, day: date, means: str, source: str = "") -> Leg:
        """Takes the amount off the item, and gives the party's leg for the caller's entry."""
        item.open -= amount
        item.late = item.late or day > item.due
        self._items[item.pk] = item
        self._settlements.append((item.pk, day, amount, str(means), source))
        return Leg(Account.RECEIVABLE if item.amount > 0 else Account.PAYABLE, -amount, item.party)

    def write(self) -> None:
        insert_rows(Settlement, ["item_id", "date", "amount", "means", "source"], self._settlements)
        by_state: dict[tuple[Cents, bool], list[str]] = {}
        for number, item in self._items.items():
            by_state.setdefault((item.open, item.late), []).append(number)
        for (still_open, late), numbers in by_state.items():
            for batch in batches(numbers):
                OpenItem.objects.filter(pk__in=batch).update(open=still_open, late=late)
        post(self.entries)
