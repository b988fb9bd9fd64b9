from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone

from sap.documents.storage import file_name, file_of
from sap.web.access import allow
from sap.web.lists import list_page
from sap.web.pages import download, form_page
from sap.web.panels import Col
from sap.web.roles import ANYONE, APPROVER, COUNCIL, NOBODY, READERS
from settlement.monitoring import services

TITLE = "Monitoring reports"
INTRO = "The yearly report on allocation, income, the algorithms and collateral (SAP 7(1))."


class ReportForm(forms.Form):
    year = forms.IntegerField(label="Year of delivery")
    recommendations = forms.CharField(
        required=False,
        max_length=20_000,
        widget=forms.Textarea({"rows": 6}),
        help_text="How to deal with the inefficiencies that the report shows (SAP 7(2)).",
    )


@allow(ANYONE, write=NOBODY)
def public_reports(request: HttpRequest) -> HttpResponse:
    return _list(request)


@allow(READERS | COUNCIL, write=NOBODY)
def reports(request: HttpRequest) -> HttpResponse:
    links = [("Preview", reverse("admin:preview_monitoring")), ("Publish", reverse("admin:publish_monitoring"))]
    return _list(request, links=links)


def _list(request: HttpRequest, **context: Any) -> HttpResponse:
    columns = [
        Col("Year", lambda report: str(report.period.year)),
        Col("Report", "number", link=lambda report: reverse("public:monitoring_report", args=[report.number])),
        Col("Published", "issued"),
    ]
    rows = services.published().defer("content")
    return list_page(request, TITLE, rows, columns, empty="None has been published yet.", intro=INTRO, **context)


@allow(ANYONE, write=NOBODY)
def report(request: HttpRequest, number: str) -> HttpResponse:
    document = get_object_or_404(services.published(), number=number)
    return download(file_of(document, "pdf"), file_name(document, "pdf"), inline=True)


def _ask(request: HttpRequest, verb: str, act: Any, intro: str) -> HttpResponse:
    today = timezone.localdate()
    return form_page(
        request,
        f"{verb} a monitoring report",
        lambda data: act(data["year"], today, data["recommendations"]),
        back=reverse("admin:monitoring_reports"),
        form=ReportForm,
        initial={"year": today.year - 1},
        submit=verb,
        intro=intro,
    )


@allow(READERS | COUNCIL)
def preview(request: HttpRequest) -> HttpResponse:
    def draft(*arguments: Any) -> HttpResponse:
        return download(services.preview(*arguments), "monitoring-report-draft.pdf", inline=True)

    return _ask(request, "Preview", draft, "A draft from today's figures. Nothing is stored.")


@allow(APPROVER)
def publish(request: HttpRequest) -> HttpResponse:
    intro = "It becomes public at once and never changes. A later edition can follow it."
    return _ask(request, "Publish", lambda *arguments: f"{services.publish(*arguments)} is public.", intro)
