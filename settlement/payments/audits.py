"""What is open agrees with the documents, the settlements and the ledger."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

from django.db.models import F, Q, Sum
from django.db.models.functions import Coalesce

from sap.audits import AUDITS, Audit
from sap.core.money import Cents, grouped
from sap.documents.models import Document
from sap.ledger.models import Account
from sap.ledger.services import balances
from settlement.payments.models import OpenItem


def summed(*parts: Iterable[tuple[str, Cents]]) -> Counter[str]:
    totals: Counter[str] = Counter()
    for key, amount in (pair for part in parts for pair in part):
        totals[key] += amount
    return totals


def unlike_ledger(account: Account, expected: Mapping[str, Cents], records: str) -> Iterator[str]:
    """`expected` has the debit balance of each party."""
    posted = balances(account)
    for party in sorted(posted.keys() | expected.keys()):
        if posted.get(party, 0) != expected.get(party, 0):
            amounts = f"{grouped(posted.get(party, 0))}, but {records} come to {grouped(expected.get(party, 0))}"
            yield f"The account {f'{account.value} {party}'.strip()} stands at {amounts}."


def items_unlike_documents() -> Iterator[str]:
    for number in Document.objects.exclude(due=None).exclude(total=0).filter(item=None).values_list("pk", flat=True):
        yield f"{number} has something to pay, but is not among the open items."
    for item in OpenItem.objects.exclude(amount=F("document__total"), due=F("document__due")):
        yield f"The amount or due date kept for {item} is not that of the document."
    items = OpenItem.objects.annotate(settled=Coalesce(Sum("settlements__amount"), 0))
    for item in items.exclude(open=F("amount") - F("settled")):
        yield f"{item} counts {grouped(item.open)} as open, but {grouped(item.amount - item.settled)} is."


def items_unlike_ledger() -> Iterator[str]:
    for account, side in ((Account.RECEIVABLE, Q(amount__gt=0)), (Account.PAYABLE, Q(amount__lt=0))):
        still_open = OpenItem.objects.filter(side).order_by().values_list("party").annotate(total=Sum("open"))
        yield from unlike_ledger(account, dict(still_open), "the open items")


AUDITS.add(Audit("What is open on each document is its total less what settled it", items_unlike_documents))
AUDITS.add(Audit("Each party's open items are its balance in the ledger", items_unlike_ledger))
