"""The ledger balances, and is as it was posted."""

from collections import defaultdict
from collections.abc import Iterator

from django.db.models import Sum

from sap.audits import AUDITS, Audit
from sap.core.money import grouped
from sap.ledger.models import Entry, Head, Posting
from sap.ledger.services import CHAIN, Leg, NewEntry, entry_hash


def unbalanced_entries() -> Iterator[str]:
    for number, total in Posting.objects.values_list("entry_id").annotate(total=Sum("amount")).exclude(total=0):
        yield f"Entry {number} is out of balance by {grouped(total)}."


def broken_chain() -> Iterator[str]:
    legs = defaultdict(list)
    for number, account, amount, party in Posting.objects.values_list("entry_id", "account", "amount", "party"):
        legs[number].append(Leg(account, amount, party))
    last, previous = 0, ""
    entries = Entry.objects.order_by("number").values_list("number", "key", "date", "memo", "document", "hash")
    for number, key, day, memo, document, stored in entries.iterator():
        if number != last + 1:
            yield f"Entries are missing between {last} and {number}."
        if entry_hash(previous, number, NewEntry(key, day, memo, legs.pop(number, []), document)) != stored:
            yield f"Entry {number} is not as it was posted."
        last, previous = number, stored
    yield from (f"There are postings of entry {number}, which does not exist." for number in legs)
    head = Head.objects.filter(name=CHAIN).first() or Head()
    if (head.number, head.hash) != (last, previous):
        yield f"The ledger ends with entry {last}, which is not entry {head.number} as it was posted."


AUDITS.add(Audit("Every ledger entry balances", unbalanced_entries))
AUDITS.add(Audit("The ledger's hash chain is whole", broken_chain))
