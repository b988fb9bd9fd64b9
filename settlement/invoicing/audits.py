"""The tables that billing works from agree with the issued invoices."""

from collections import defaultdict
from collections.abc import Iterator

from django.db.models import F, OuterRef, Subquery, Sum
from django.db.models.functions import Coalesce

from sap.audits import AUDITS, Audit
from sap.core.money import grouped
from sap.database.bulk import batches
from sap.documents.models import Document
from settlement.invoicing.models import Figure, Invoice, Line
from settlement.invoicing.services.invoices import CORRECTION, CREDIT_NOTE, INVOICE, LINE_FIELDS, TOTALS, line_rows


def lines_unlike_documents() -> Iterator[str]:
    invoices = Document.objects.filter(kind__in=[INVOICE, CORRECTION, CREDIT_NOTE])
    totals = {number: row for number, *row in Invoice.objects.values_list("document_id", *TOTALS)}
    for numbers in batches(invoices.values_list("number", flat=True), 200):
        lines = defaultdict(list)
        for row in Line.objects.filter(invoice__in=numbers).order_by("position").values_list(*LINE_FIELDS):
            lines[row[0]].append(row)
        for document in Document.objects.filter(number__in=numbers):
            try:
                stated = [document.content["totals"][name] for name in TOTALS], list(line_rows(document))
            except (KeyError, TypeError, ValueError):
                stated = None
            if (totals.pop(document.number, None), lines[document.number]) != stated:
                yield f"The lines or totals kept for {document} are not those of the document."
    yield from (f"There is an invoice row for {number}, but no such invoice." for number in totals)


def misbilled_figures() -> Iterator[str]:
    issued = Line.objects.filter(figure=OuterRef("pk")).values("figure").annotate(total=Sum("amount")).values("total")
    for figure in Figure.objects.annotate(issued=Coalesce(Subquery(issued), 0)).exclude(issued=F("billed")):
        yield f"{figure} counts {grouped(figure.billed)} as billed, but the invoices hold {grouped(figure.issued)}."


AUDITS.add(Audit("Invoice lines and totals are those of the documents", lines_unlike_documents))
AUDITS.add(Audit("What counts as billed is what the invoices hold", misbilled_figures))
