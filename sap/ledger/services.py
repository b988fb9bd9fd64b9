"""Posting to the ledger, and reading balances."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from django.db.models import Sum

from sap.core.digests import digest
from sap.core.money import Cents
from sap.database.bulk import batches, insert_rows
from sap.database.locking import writing
from sap.ledger.models import Entry, Head, Posting

CHAIN = "ledger"


class Leg(NamedTuple):
    account: str
    amount: Cents  # a debit is positive
    party: str = ""  # Party.ledger_key


@dataclass(frozen=True)
class NewEntry:
    key: str
    date: date
    memo: str
    legs: Sequence[Leg]
    document: str = ""


def entry_hash(previous: str, number: int, entry: NewEntry) -> str:
    legs = sorted([str(leg.account), leg.amount, leg.party] for leg in entry.legs if leg.amount)
    return digest([previous, number, entry.key, entry.date.isoformat(), entry.memo, entry.document, legs])


def post(entries: Iterable[NewEntry]) -> None:
    """Posts in bulk. Legs of zero are left out, and an entry whose key is already posted is skipped."""
    pending = [entry for entry in entries if any(leg.amount for leg in entry.legs)]
    if not pending:
        return
    with writing():
        posted: set[str] = set()
        for keys in batches(entry.key for entry in pending):
            posted.update(Entry.objects.filter(key__in=keys).values_list("key", flat=True))
        head, _ = Head.objects.get_or_create(name=CHAIN)
        rows, postings = [], []
        for entry in (entry for entry in pending if entry.key not in posted):
            head.number += 1
            head.hash = entry_hash(head.hash, head.number, entry)
            rows.append((head.number, entry.key, entry.date, entry.document, entry.memo, head.hash))
            postings += [(head.number, str(leg.account), leg.party, leg.amount) for leg in entry.legs if leg.amount]
        insert_rows(Posting, ["entry_id", "account", "party", "amount"], postings)
        insert_rows(Entry, ["number", "key", "date", "document", "memo", "hash"], rows)
        head.save()


def balances(account: str, parties: Iterable[str] | None = None) -> dict[str, Cents]:
    """An account's debit balance for each party that has postings on it."""
    totals = Posting.objects.filter(account=account).values_list("party").annotate(total=Sum("amount"))
    if parties is None:
        return dict(totals)
    return {party: total for batch in batches(parties) for party, total in totals.filter(party__in=batch)}
