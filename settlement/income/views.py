"""Congestion income by month and border, for the office and for each TSO."""

from typing import Any

from django.db.models import F, Max, QuerySet, Sum
from django.http import HttpRequest, HttpResponse

from sap.core.market_time import add_months
from sap.core.money import euros
from sap.documents.links import document_url, file_url, line_url
from sap.web.access import has_role, visible
from sap.web.charts import HALF_PAGE, bar_chart
from sap.web.lists import list_page
from sap.web.panels import Card, Col, Grid
from sap.web.roles import READERS
from settlement.income.models import StatementLine
from settlement.income.rules import Amounts

CHARTED_MONTHS, CHARTED_BORDERS = 12, 7


def last_year_of(lines: QuerySet[StatementLine]) -> QuerySet[StatementLine]:
    last = lines.aggregate(last=Max("delivery_month"))["last"]
    return lines.filter(delivery_month__gt=add_months(last, -CHARTED_MONTHS)) if last else lines


def _card(title: str, labels: list[str], rows: list[Any], note: str) -> Card:
    series = {name: [euros(row[name]) for row in rows] for name in ("Income", "Payouts", "Net")}
    return Card(title, bar_chart(title, labels, series, size=HALF_PAGE), note)


def income_charts(lines: QuerySet[StatementLine]) -> list[Card]:
    sums = {"Income": Sum("income"), "Payouts": Sum(F("income") - F("net")), "Net": Sum("net")}
    recent: Any = last_year_of(lines)
    months = list(recent.values("delivery_month").annotate(**sums).order_by("delivery_month"))
    if not months:
        return []
    borders = list(recent.values("border").annotate(**sums).order_by("-Income", "border"))
    largest = f", for the {CHARTED_BORDERS} with most income" if borders[CHARTED_BORDERS:] else ""
    borders = borders[:CHARTED_BORDERS]
    return [
        _card(
            "Income and payouts by delivery month",
            [f"{row['delivery_month']:%b %y}" for row in months],
            months,
            "Payouts are returns, remuneration and compensation.",
        ),
        _card(
            "Income and payouts by border",
            [row["border"] for row in borders],
            borders,
            f"{months[0]['delivery_month']:%B %Y} to {months[-1]['delivery_month']:%B %Y}{largest}.",
        ),
    ]


def statement_lines(request: HttpRequest) -> HttpResponse:
    user = request.user
    office = has_role(user, READERS)

    def amount(name: str, part: str) -> Col:
        def explanation(row: StatementLine) -> str:
            return line_url(user, row.document_id, row.position, part) if getattr(row, name) else ""

        return Col(name.capitalize(), name, "money", explanation, total=True)

    columns = [
        Col("Delivery month", "delivery_month", "month"),
        *([Col("TSO", "tso_id")] if office else []),
        Col("Border", "border_id"),
        *(amount(name, name) for name in Amounts._fields),
        amount("net", ""),
        Col("Statement", "document_id", link=lambda row: document_url(user, row.document_id)),
        Col("File", lambda row: "PDF", link=lambda row: file_url(user, row.document_id, "pdf")),
    ]
    filters = {"Delivery month": "delivery_month", "Billing month": "billing_month", "Border": "border"}
    return list_page(
        request,
        "TSO statements" if office else "Statements",
        visible(StatementLine.objects.order_by("-delivery_month", "border", "tso", "pk"), user, tso="tso"),
        columns,
        search=["document__number", "border__code"],
        filters=filters | ({"TSO": "tso"} if office else {}),
        intro="In euros. Open any amount to see how it came about. A correction is a further line for its month.",
        summarise=lambda lines: [Grid(income_charts(lines))],
    )
