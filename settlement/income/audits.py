"""TSOs receive exactly what participants were billed."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from django.db.models import Sum

from sap.audits import AUDITS, Audit
from sap.core.money import grouped
from sap.documents.models import Document
from sap.ledger.models import Account
from sap.ledger.services import balances
from settlement.compensation.models import BorderMonth
from settlement.income.models import StatementLine
from settlement.income.services.statements import LINE_FIELDS, STATEMENT, line_rows
from settlement.invoicing.models import Line
from settlement.invoicing.rules import INTEREST, RIGHTS


def lines_unlike_documents() -> Iterator[str]:
    lines = defaultdict(list)
    for row in StatementLine.objects.order_by("position").values_list(*LINE_FIELDS):
        lines[row[0]].append(row)
    for document in Document.objects.filter(kind=STATEMENT).iterator(200):
        try:
            stated = list(line_rows(document))
        except (KeyError, TypeError, ValueError):
            stated = None
        if lines.pop(document.number, []) != stated:
            yield f"The lines kept for {document} are not those of the document."
    yield from (f"There are statement lines of {number}, which is no statement." for number in lines)


def income_not_passed_on() -> Iterator[str]:
    stated = set(BorderMonth.objects.filter(stated=True).values_list("month", "border_id"))
    billed: dict[date, int] = defaultdict(int)
    paid_ahead = 0
    lines = Line.objects.exclude(kind=INTEREST).values_list("delivery_month", "border", "kind")
    for month, border, kind, amount in lines.annotate(total=Sum("amount")):
        if kind == RIGHTS and (month, border) not in stated:
            paid_ahead += amount
        else:
            billed[month] += amount
    passed_on = dict(StatementLine.objects.values_list("delivery_month").annotate(total=Sum("net")))
    for month in sorted(billed.keys() | passed_on.keys()):
        if billed[month] != passed_on.get(month, 0):
            amounts = f"billed {grouped(billed[month])}, but TSOs received {grouped(passed_on.get(month, 0))}"
            yield f"For {month:%Y-%m} participants were {amounts}."
    if (held := -sum(balances(Account.CONGESTION_INCOME).values())) != paid_ahead:
        yield f"The ledger holds {grouped(held)} for the TSOs, but {grouped(paid_ahead)} was billed ahead."


AUDITS.add(Audit("Statement lines are those of the documents", lines_unlike_documents))
AUDITS.add(Audit("TSOs receive exactly what participants were billed", income_not_passed_on))
