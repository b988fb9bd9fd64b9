"""What the ledger says: the trial balance, a party's account and the journal."""

from collections import defaultdict
from datetime import date
from typing import NamedTuple

from django.db.models import Q, QuerySet, Sum

from sap.core.money import Cents
from sap.ledger.models import Account, Posting

# As a party would put it, with the sign that makes the usual balance positive.
PARTY_ACCOUNTS: dict[str, tuple[str, int]] = {
    Account.RECEIVABLE: ("Owed to the platform", 1),
    Account.PAYABLE: ("Owed by the platform", -1),
    Account.BUSINESS_ACCOUNT: ("Business account", -1),
    Account.GUARANTEES: ("Bank guarantees", 1),
}


class Balance(NamedTuple):
    account: str
    name: str
    opening: Cents  # a debit is positive
    debit: Cents
    credit: Cents
    closing: Cents


class Movement(NamedTuple):
    entry: int
    date: date
    document: str
    memo: str
    account: str
    amount: Cents  # a debit is positive
    balance: Cents  # of that account, after it


def postings_between(first: date, last: date) -> QuerySet[Posting]:
    return Posting.objects.filter(entry__date__range=(first, last))


def trial_balance(first: date, last: date) -> list[Balance]:
    within = Q(entry__date__gte=first)
    sums = (
        postings_between(date.min, last)
        .order_by("account")
        .values_list("account")
        .annotate(
            debit=Sum("amount", filter=within & Q(amount__gt=0), default=0),
            credit=-Sum("amount", filter=within & Q(amount__lt=0), default=0),
            closing=Sum("amount"),
        )
    )
    return [
        Balance(account, Account(account).label, closing - debit + credit, debit, credit, closing)
        for account, debit, credit, closing in sums
    ]


def party_postings() -> QuerySet[Posting]:
    """Other postings may name a party too, but they are the operator's own books."""
    return Posting.objects.filter(account__in=list(PARTY_ACCOUNTS)).exclude(party="")


def party_balances(party: str) -> dict[str, Cents]:
    return dict(party_postings().filter(party=party).values_list("account").annotate(total=Sum("amount")))


def movements(party: str) -> list[Movement]:
    """Newest first."""
    postings = party_postings().filter(party=party)
    names = ("entry_id", "entry__date", "entry__document", "entry__memo", "account", "amount")
    balances: dict[str, Cents] = defaultdict(int)
    found = []
    for entry, day, document, memo, account, amount in postings.order_by("entry__date", "pk").values_list(*names):
        balances[account] += amount
        found.append(Movement(entry, day, document, memo, account, amount, balances[account]))
    return found[::-1]
