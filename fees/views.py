"""The council's tools in the admin, and a TSO's own fee in the portal."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone

from fees import panels
from fees.access import REVIEWERS, reports_for, seat_of, sharings_for
from fees.forms import WhatIfForm, discrepancy_form
from fees.models import FeeLine, FeeYear, Report
from fees.presentation.edition import Baseline, Edition
from fees.presentation.grid import Grid
from fees.presentation.places import opened
from fees.presentation.sections import comparison
from fees.rules.calculation import calculate
from fees.rules.figures import Place, figures_at
from fees.services.invoicing import invoiced
from fees.services.pools import newest_sharings
from fees.services.review import OPEN_TO_DISCREPANCIES, notify_discrepancy
from fees.services.standing import approved_reports, in_force, standing
from sap.core.errors import Problem, Refusal
from sap.documents.models import Document
from sap.documents.storage import file_name, file_of
from sap.documents.wording import long_day
from sap.web.access import allow, tso_of
from sap.web.model_admin import admin_url
from sap.web.pages import download, form_page, page, panels_page, show_refusal
from sap.web.panels import Col, Listing
from sap.web.roles import COUNCIL, NOBODY, TSO


def _report(request: HttpRequest, pk: int) -> Report:
    return get_object_or_404(reports_for(request.user), pk=pk)


def _within(report: Report) -> tuple[str, str]:
    return str(report), admin_url(report)


def _download(document: Document, extension: str) -> HttpResponse:
    return download(file_of(document, extension), file_name(document, extension))


@allow(REVIEWERS, write=NOBODY)
def report_file(request: HttpRequest, pk: int, extension: str) -> HttpResponse:
    if extension not in ("pdf", "xlsx"):
        raise Http404
    return _download(_report(request, pk).final_document, extension)


@allow(REVIEWERS, write=NOBODY)
def pool_file(request: HttpRequest, pk: int) -> HttpResponse:
    return _download(get_object_or_404(sharings_for(request.user), pk=pk).document, "pdf")


@allow(REVIEWERS, write=COUNCIL)
def figure(request: HttpRequest, pk: int) -> HttpResponse:
    """One place of a report, with the form by which a member notifies a discrepancy there."""
    report, today, seat = _report(request, pk), timezone.localdate(), seat_of(request.user)
    place = Place(*(request.GET.get(name, "") for name in Place._fields))
    if not (figures := figures_at(report.calculation, place)):
        raise Http404
    title, grids = opened(Edition(report.document.content), place)
    shown: list[Any] = [panels.Grids(grids, panels.figure_url(report))]
    if notified := [found for found in report.discrepancies.all() if Place(**found.place) == place]:
        shown.append(panels.discrepancy_listing(notified, today))
    context: dict[str, Any] = {"parent": _within(report), "intro": f"{report}. In euros, without VAT."}
    if request.method != "POST" and not (seat and standing(report, today) in OPEN_TO_DISCREPANCIES):
        return panels_page(request, title, shown, **context)

    def notify(data: dict[str, Any]) -> str:
        made = notify_discrepancy(report, place, tso=seat, now=timezone.now(), user=request.user, **data)
        return f"{made} is notified. The operator has to answer by {long_day(made.answer_by)}."

    context |= {"form": discrepancy_form(figures), "template": "fees/figure.html", "panels": shown}
    return form_page(request, title, notify, back=admin_url(report), submit="Notify the discrepancy", **context)


@allow(REVIEWERS, write=NOBODY)
def compare(request: HttpRequest, pk: int) -> HttpResponse:
    report = _report(request, pk)
    others = list(reports_for(request.user).exclude(pk=pk))
    earlier = [other for other in others if (other.year_id, other.version) < (report.year_id, report.version)]
    chosen = [other for other in others if str(other.pk) == request.GET.get("with")]
    shown: list[Any] = [panels.Note("There is no other version to compare with.")]
    if other := next(iter(chosen or earlier or others), None):
        grids = comparison(Baseline(other.label, other.calculation), report.calculation, report.label)
        shown = [panels.Grids(grids, panels.figure_url(report))]
    context: dict[str, Any] = {"others": others, "other": other, "panels": shown}
    return page(request, "fees/compare.html", f"Compare {report.label}", parent=_within(report), **context)


@allow(REVIEWERS, write=NOBODY)
def what_if(request: HttpRequest, pk: int) -> HttpResponse:
    report = _report(request, pk)
    form, grids = WhatIfForm(report.basis, request.GET or None), []
    if form.is_valid():
        try:
            grids = comparison(Baseline("As reported", report.calculation), calculate(form.variation()), "What if")
        except Refusal as refusal:
            show_refusal(form, Refusal([Problem(p.cause, "Change your trial.") for p in refusal.problems]))
    intro = "Try other keys, borders or TSOs for the whole year. Nothing is stored; the address keeps your trial."
    context: dict[str, Any] = {"form": form, "panels": [panels.Grids(grids)], "intro": intro, "parent": _within(report)}
    return page(request, "fees/what_if.html", f"What if: {report.label}", **context)


@allow(TSO, write=NOBODY)
def own_pool_file(request: HttpRequest, pk: int) -> HttpResponse:
    return pool_file(request, pk)


@allow(TSO, write=NOBODY)
def own_fees(request: HttpRequest) -> HttpResponse:
    tso = tso_of(request.user).code

    def row(label: str, url: str, total: int, **lines: Any) -> dict[str, Any]:
        billed = sum(invoiced(FeeLine.objects.filter(tso=tso, **lines))[tso].values())
        return {"name": label, "url": url, "total": total, "invoiced": billed, "left": total - billed}

    def columns(first: str, second: str) -> list[Col]:
        amounts = {second: "total", "Invoiced": "invoiced", "Still to invoice": "left"}
        return [Col(first, "name", link=lambda row: row["url"]), *(Col(*pair, "money") for pair in amounts.items())]

    current = {report.year_id: report for report in approved_reports().reverse()}
    years = [
        row(str(year), reverse("portal:fee", args=[year]), sum(report.fees[tso].values()), year=year)
        for year, report in reversed(current.items())
        if tso in report.fees
    ]
    pools = [
        row(s.pool_id, reverse("portal:cost_pool_file", args=[s.pk]), s.shares[tso], year=None, name=s.pool_id)
        for s in newest_sharings()
        if tso in s.shares
    ]
    shown = [Listing("SAP fee", columns("Year", "Approved fee"), years, "No fee has been approved for you.")]
    shown += [Listing("Balancing cost pools", columns("Pool", "Your share"), pools)] if pools else []
    return panels_page(request, "Fees", shown, intro="In euros, without VAT. The invoices are among your documents.")


@allow(TSO, write=NOBODY)
def own_fee(request: HttpRequest, year: int) -> HttpResponse:
    tso, report = tso_of(request.user).code, in_force(get_object_or_404(FeeYear, year=year).year)
    if report is None or tso not in report.fees:
        raise Http404
    edition = Edition(report.document.content)
    parts: list[tuple[str, list[Grid]]] = [
        opened(edition, Place(tso, task)) for task in ("", *sorted(report.fees[tso]))
    ]
    shown = [panels.Grids(grids, title=title) for title, grids in parts]
    intro = f"From {report.approval.document_id}, approved on {long_day(report.approval.day)}."
    return panels_page(request, f"SAP fee {year}", shown, intro=intro, parent=("Fees", reverse("portal:fees")))
