"""The same pages serve the portal and the admin."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from sap.documents.explaining import Amount, Chart
from sap.documents.links import amount_url, document_url
from sap.documents.models import Document
from sap.documents.spreadsheets import Table
from sap.documents.views import documents_of
from sap.web.charts import Svg, bar_chart, line_chart
from sap.web.pages import download, page
from settlement.explanations.cells import shown_row, shown_totals
from settlement.explanations.services import explanation_workbook, find_amount, title_of

ROWS_A_PAGE = 48
CHART_SIZE = (560, 230)


def visible_document(user: Any, number: str) -> Document:
    return get_object_or_404(documents_of(user), number=number)


def amount_or_404(document: Document, key: str) -> Amount:
    if opened := find_amount(document, key):
        return opened
    raise Http404


def explain_amount(request: HttpRequest, number: str, key: str) -> HttpResponse:
    document = visible_document(request.user, number)
    opened = amount_or_404(document, key)
    explanation = opened.explain()
    steps = [
        (step, step.link and amount_url(request.user, step.link.number or number, step.link.key))
        for step in explanation.steps
    ]
    whole = document_url(request.user, number)
    return page(
        request,
        "explanations/amount.html",
        opened.label,
        parent=(title_of(document), whole),
        links=[("All amounts", whole), ("Spreadsheet", f"{request.path}xlsx/")],
        document=document,
        opened=opened,
        explanation=explanation,
        steps=steps,
        charts=[(chart.title, _drawn(chart)) for chart in explanation.charts],
        tables=list(_paged(request, explanation.tables)),
    )


def explain_spreadsheet(request: HttpRequest, number: str, key: str) -> HttpResponse:
    document = visible_document(request.user, number)
    return download(*explanation_workbook(document, amount_or_404(document, key)))


def _drawn(chart: Chart) -> Svg:
    if chart.bars:
        apart = any(None in values for values in chart.series.values())  # series that fill each other's gaps
        return bar_chart(chart.title, chart.labels, chart.series, unit=chart.unit, stacked=apart, size=CHART_SIZE)
    return line_chart(chart.title, chart.labels, chart.series, unit=chart.unit, steps=True, size=CHART_SIZE)


def _paged(request: HttpRequest, tables: Sequence[Table]) -> Iterator[dict[str, Any]]:
    for index, table in enumerate(tables):
        if table.rows and len(table.columns) > 2:  # two columns would only repeat the steps
            name, numeric = f"table{index}", [column.decimals is not None for column in table.columns]
            part = Paginator(table.rows, ROWS_A_PAGE, orphans=12).get_page(request.GET.get(name))
            rows = [list(zip(shown_row(table, row), numeric, strict=True)) for row in part]
            yield {"table": table, "name": name, "page": part, "rows": rows, "totals": shown_totals(table)}
