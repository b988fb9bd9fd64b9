"""The operator only passes balancing money on."""

from collections import Counter
from collections.abc import Iterator

from sap.audits import AUDITS, Audit
from sap.core.money import grouped
from sap.documents.models import Document
from sap.ledger.models import Account
from sap.ledger.services import balances
from settlement.reserves.kinds import STATEMENT


def money_left_over() -> Iterator[str]:
    months: Counter[str] = Counter()
    for statement in Document.objects.filter(kind=STATEMENT.name):
        months[statement.content["month"]] += statement.total
    yield from (f"The statements for {month} add up to {grouped(total)}." for month, total in months.items() if total)
    if balance := sum(balances(Account.BALANCING).values()):
        yield f"The balancing account holds {grouped(balance)}."


AUDITS.add(Audit("Payments among TSOs for balancing capacity add up to zero", money_left_over))
