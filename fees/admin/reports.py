"""The fee application reports, and what was invoiced from them."""

from collections.abc import Iterator
from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils import timezone

from fees import panels
from fees.access import REVIEWERS, reports_for, seat_of
from fees.admin.budget import show_draft
from fees.forms import DraftForm, OpenVoteForm
from fees.models import Ballot, Discrepancy, FeeLine, Report
from fees.presentation.edition import Edition
from fees.presentation.flow import flow_chart
from fees.presentation.sections import change_sections, legal_sections, summary_grid
from fees.rules.figures import Place
from fees.services import drafting, review, voting
from fees.services.prompts import prompts_for
from fees.services.standing import Standing, open_ballot, procedure_of, read_standing
from sap.core.money import grouped
from sap.documents.wording import long_day
from sap.web.access import has_role
from sap.web.model_admin import SapAdmin, admin_url, button
from sap.web.panels import Card, Facts
from sap.web.roles import FINANCE, OFFICE, READERS


def _standing(report: Report) -> Standing:
    return read_standing(report, timezone.localdate())


@admin.register(Report)
class ReportAdmin(SapAdmin):
    view_roles = REVIEWERS
    list_display = ("__str__", "kind", "effective", "state", "all_fees")
    list_filter = ("year", "kind")
    search_fields = ("year__year", "justification", "document__number")
    fields = ("kind", "effective", "state", "all_fees")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Report]:
        return reports_for(request.user)

    def state(self, report: Report) -> str:
        return _standing(report).label

    @admin.display(description="All fees (EUR)")
    def all_fees(self, report: Report) -> str:
        return grouped(report.total)

    @button("Draft a report", FINANCE, form=DraftForm, on_list=True, intro="From the year's budget as it now is.")
    def draft(self, request: HttpRequest, _: None, data: dict[str, Any]) -> HttpResponse:
        now = timezone.now()
        report = drafting.draft(data["year"].year, now=now, user=request.user, justification=data["justification"])
        return show_draft(request, report, now)

    @button(
        "Propose to the council",
        OFFICE,
        when=lambda report: _standing(report) == Standing.DRAFT,
        intro="The members are told, and have ten working days to check it. It supersedes an earlier proposal.",
    )
    def propose(self, request: HttpRequest, report: Report, data: dict[str, Any]) -> str:
        until = review.propose(report, now=timezone.now(), user=request.user).check_until
        return f"The council has until {long_day(until)} to check this version."

    @button(
        "Open the vote",
        OFFICE,
        form=OpenVoteForm,
        when=lambda report: _standing(report) == Standing.REVIEW,
        intro="Two rounds need unanimity; the third needs the qualified majority. The operator has no vote (SAP 6(7)).",
    )
    def open_vote(self, request: HttpRequest, report: Report, data: dict[str, Any]) -> str:
        return f"The vote is open: {voting.open_vote(report, now=timezone.now(), user=request.user, **data)}."

    def links(self, request: HttpRequest, report: Report | None) -> Iterator[tuple[str, str]]:
        if report is None:
            return
        state, seat = _standing(report), seat_of(request.user)
        if state == Standing.VOTING and (ballot := open_ballot(report)):
            if seat not in ballot.choices:
                yield "Vote", admin_url(ballot, "vote")
            yield "Close the vote", admin_url(ballot, "close")
        if seat in report.fees:
            yield "Our fee", panels.figure_url(report, Place(seat))
        yield "PDF", reverse("admin:fee_file", args=[report.pk, "pdf"])
        yield "Workbook", reverse("admin:fee_file", args=[report.pk, "xlsx"])
        yield "Compare", reverse("admin:fee_compare", args=[report.pk])
        yield "What if", reverse("admin:fee_what_if", args=[report.pk])
        yield "Budget", admin_url(report.year)

    def detail_panels(self, request: HttpRequest, report: Report) -> Iterator[Any]:
        today, edition, figures = timezone.localdate(), Edition(report.document.content), panels.figure_url(report)
        state, versions = _standing(report), procedure_of(report)
        yield panels.headline(report, state, today)
        yield panels.next_step(report, state)
        if has_role(request.user, READERS) and state not in (Standing.SUPERSEDED, Standing.REPLACED):
            yield from panels.prompt_panels(prompts_for(report.year_id, today))
        if report.justification:
            yield Facts("", [("The operator's justification", report.justification)])
        if hasattr(report, "approval") and report.approval.minutes:
            yield Facts("", [("Decided outside the system, as recorded in", report.approval.minutes)])
        sections = [*change_sections(edition), *legal_sections(edition)]
        yield panels.Contents(sections)
        ballots = Ballot.objects.filter(report__in=versions).prefetch_related("votes__by").reverse()
        yield from (panels.ballot_panel(ballot, today) for ballot in ballots)
        if state != Standing.DRAFT:
            yield panels.discrepancy_listing(Discrepancy.objects.filter(report__in=versions), today)
        yield panels.Grids([summary_grid(edition)], figures)
        yield Card("How costs become fees", flow_chart(edition.calculation), "In thousands of euros.")
        yield from (panels.Grids(section.grids, figures, section.title, section.anchor) for section in sections)
        yield panels.version_listing(reports_for(request.user).filter(year=report.year_id), today)


@admin.register(FeeLine)
class FeeLineAdmin(SapAdmin):
    view_roles = REVIEWERS
    tso_field = "tso"
    list_display = ("document", "issued", "tso", "year", "name", "amount")
    list_filter = ("year", "name")
    search_fields = ("document__number", "tso__code", "name")
    ordering = ("-pk",)

    def issued(self, line: FeeLine) -> Any:
        return line.document.issued
