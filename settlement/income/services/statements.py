"""TSO statements: the total to date, less what earlier statements hold.

A statement's content is {"lines", "totals"}; amounts are cents. A line has the four amounts and `net`, and under
`total` and `billed` the same four to date and as stated before.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Any

from django.db.models import QuerySet

from sap.core.market_time import month_label, parse_month
from sap.core.working_days import WorkingDays
from sap.database.bulk import insert_rows
from sap.documents.issuing import Draft
from sap.documents.models import Document
from sap.ledger.models import Account
from sap.ledger.services import Leg
from sap.registry.models import Tso
from settlement.income.models import StatementLine, TsoFigure
from settlement.income.rules import Amounts
from settlement.invoicing.rules import due_date

STATEMENT = "statement"
KEY = ("tso_id", "border_id", "delivery_month")
AMOUNTS = (*Amounts._fields, "net")
LINE_FIELDS = ("document_id", "billing_month", *KEY, "position", *AMOUNTS)


def set_tso_figures(month: date, workings: Mapping[str, str], shares: Mapping[tuple[str, str], Amounts]) -> None:
    """`workings` names the borders that were computed; `shares` is by TSO and border."""
    new = dict(shares)
    for figure in TsoFigure.objects.filter(delivery_month=month, border__in=list(workings)):
        values = new.pop((figure.tso_id, figure.border_id), Amounts())._asdict() | {
            "workings": workings[figure.border_id]
        }
        if any(getattr(figure, name) != value for name, value in values.items()):
            TsoFigure.objects.filter(pk=figure.pk).update(**values, unstated=True)
    rows = ((tso, border, month, *amounts, workings[border]) for (tso, border), amounts in new.items() if any(amounts))
    insert_rows(TsoFigure, [*KEY, *Amounts._fields, "workings"], rows)


def draft_statements(
    figures: QuerySet[TsoFigure], run: str, month: date, issued: date, calendar: WorkingDays
) -> list[Draft]:
    earlier = defaultdict(list)
    stated = StatementLine.objects.filter(delivery_month__in=figures.values("delivery_month")).order_by("pk")
    for tso, border, delivery_month, *line in stated.values_list(*KEY, "document_id", *Amounts._fields):
        earlier[tso, border, delivery_month].append(line)
    lines: dict[str, list[dict[str, Any]]] = defaultdict(list)
    for figure in sorted(figures, key=lambda figure: (figure.delivery_month, figure.border_id)):
        history = earlier[figure.tso_id, figure.border_id, figure.delivery_month]
        total = Amounts(*(getattr(figure, name) for name in Amounts._fields))
        billed = Amounts(*map(sum, list(zip(*history, strict=True))[1:]))
        change = Amounts(*(now - before for now, before in zip(total, billed, strict=True)))
        if any(change):
            own = lines[figure.tso_id]
            place = {
                "position": len(own) + 1,
                "border": figure.border_id,
                "delivery_month": month_label(figure.delivery_month),
            }
            basis = {"total": total._asdict(), "billed": billed._asdict(), "corrects": [line[0] for line in history]}
            own.append({**place, **change._asdict(), "net": change.net, **basis, "workings": figure.workings})
    drafts = []
    for code, tso in sorted(Tso.objects.in_bulk(list(lines)).items()):
        totals = {name: sum(line[name] for line in lines[code]) for name in AMOUNTS}
        content, net = {"lines": lines[code], "totals": totals}, totals["net"]
        due, legs = due_date(issued, -net, calendar), [Leg(Account.CONGESTION_INCOME, net)]
        drafts.append(Draft(f"statement {run} {code}", STATEMENT, tso, month, issued, content, -net, due, legs))
    return drafts


def line_rows(document: Document) -> Iterator[tuple[Any, ...]]:
    for line in document.content["lines"]:
        key = (document.tso_id, line["border"], parse_month(line["delivery_month"]))
        yield document.number, document.period, *key, line["position"], *(line[name] for name in AMOUNTS)


def record_statements(documents: Sequence[Document], figures: QuerySet[TsoFigure]) -> None:
    insert_rows(StatementLine, LINE_FIELDS, (row for d in documents if d.kind == STATEMENT for row in line_rows(d)))
    figures.update(unstated=False)
