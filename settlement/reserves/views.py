"""A TSO's balancing statements, their drafts, and the public reports."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone

from sap.core.market_time import market_day, parse_month
from sap.documents.issuing import unissued
from sap.documents.models import Document
from sap.documents.storage import file_of
from sap.registry.services import the_operator
from sap.web.access import allow, tso_of
from sap.web.lists import list_page
from sap.web.pages import download
from sap.web.panels import Card, Col
from sap.web.roles import ANYONE, NOBODY, READERS, TSO
from settlement.reserves.kinds import REPORT, STATEMENT
from settlement.reserves.printing import report_charts, statement_pdf
from settlement.reserves.services.statements import propose

CHART_SIZE = (1100, 240)


@allow(TSO, write=NOBODY)
def statements(request: HttpRequest) -> HttpResponse:
    columns = [
        Col("Number", "number", link=lambda row: reverse("portal:document", args=[row.number])),
        Col("Delivery month", lambda row: parse_month(row.content["month"]), "month"),
        Col("Issued", "issued"),
        Col("Due", "due"),
        Col("You pay (EUR)", lambda row: row.total if row.total > 0 else None, "money", total=True),
        Col("You receive (EUR)", lambda row: -row.total if row.total < 0 else None, "money", total=True),
        Col("File", lambda _: "PDF", link=lambda row: reverse("portal:document_file", args=[row.number, "pdf"])),
    ]
    return list_page(
        request,
        "Balancing capacity statements",
        Document.objects.filter(kind=STATEMENT.name, tso=tso_of(request.user)).order_by("-position"),
        columns,
        search=["number"],
        intro="What you and the other TSOs owe one another for reserves and the capacity that carries them.",
        links=[("Accepted bids", reverse("portal:accepted_reserve_bids")), ("Results", reverse("public:balancing"))],
    )


@allow(READERS, write=NOBODY)
def draft(request: HttpRequest, month: str, tso: str) -> HttpResponse:
    try:
        delivery = parse_month(month)
    except ValueError:
        raise Http404 from None
    for each in propose(delivery, market_day(timezone.now())).drafts:
        if each.party and each.party.code == tso:
            pdf = statement_pdf(unissued(each, the_operator().frozen()))
            return download(pdf, f"draft-{month}-{tso}.pdf", inline=True)
    raise Http404


@allow(ANYONE, write=NOBODY)
def reports(request: HttpRequest) -> HttpResponse:
    rows = Document.objects.filter(kind=REPORT.name).order_by("-position")
    columns = [
        Col("Report", "number", link=lambda row: reverse("public:forecast_report", args=[row.number])),
        Col("Period", lambda row: row.content["period"]),
        Col("Published", "issued"),
        Col("Welfare gained (EUR)", lambda row: row.content["figures"]["welfare_gain"]["total"], "money"),
        Col("Forecast error one (EUR)", lambda row: row.content["figures"]["error_one"]["total"], "money"),
        Col("Replaces", lambda row: row.content["replaces"]),
    ]
    panels = [
        Card(f"{title}, {latest.content['period']}", chart)
        for latest in rows[:1]
        for title, chart in report_charts(latest.content["days"], CHART_SIZE)
    ]
    intro = "How well the day-ahead forecasts served the allocation of capacity to reserves (HCZCAM 26(7))."
    return list_page(request, "Forecast efficiency reports", rows, columns, intro=intro, panels=panels)


@allow(ANYONE, write=NOBODY)
def report(request: HttpRequest, number: str) -> HttpResponse:
    document = get_object_or_404(Document, kind=REPORT.name, number=number)
    return download(file_of(document, "pdf"), f"{document.number}.pdf", inline=True)
