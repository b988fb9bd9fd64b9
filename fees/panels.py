"""The blocks of the fee pages."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.urls import reverse
from django.utils.safestring import SafeString

from fees.models import Ballot, Discrepancy, Report
from fees.presentation.grid import Grid, place_query
from fees.presentation.sections import Section, difference_grid
from fees.rules.figures import Place
from fees.rules.schedule import structure_deadline
from fees.services.prompts import Prompt
from fees.services.record import ballot_record
from fees.services.standing import WHY_NOT, Standing, binding_mix, open_ballot, read_standing, standing, unanswered
from fees.services.voting import round_due
from sap.core.money import grouped
from sap.documents.wording import long_day
from sap.web.model_admin import admin_url
from sap.web.panels import Col, Figure, Figures, Listing, Panel, badge

TONES = {
    Standing.APPROVED: "good",
    Standing.REVIEW: "warn",
    Standing.VOTING: "warn",
    Standing.TO_REVISE: "bad",
    Standing.LAPSED: "bad",
    Standing.REJECTED: "bad",
}


@dataclass
class Grids(Panel):
    """With `figures`, the address of the report's figure page, each figure is a link."""

    grids: Sequence[Grid]
    figures: str = ""
    title: str = ""
    anchor: str = ""
    template = "fees/grids.html"


@dataclass
class Note(Panel):
    text: str
    tone: str = ""  # success, warning or error
    template = "fees/note.html"


@dataclass
class Contents(Panel):
    sections: Sequence[Section]
    template = "fees/contents.html"


@dataclass
class BallotPanel(Panel):
    ballot: dict[str, Any]
    state: SafeString
    template = "fees/ballot.html"


def figure_url(report: Report, place: Place | None = None) -> str:
    return reverse("admin:fee_figure", args=[report.pk]) + (f"?{place_query(place)}" if place else "")


def standing_badge(state: Standing) -> SafeString:
    return badge(state.label, TONES.get(state, ""))


def is_open(ballot: Ballot, today: date) -> bool:
    return not hasattr(ballot, "outcome") and standing(ballot.report, today) == Standing.VOTING


def ballot_state(ballot: Ballot, today: date) -> tuple[str, str]:
    """Its text and tone."""
    if hasattr(ballot, "outcome"):
        return ("Passed", "good") if ballot.outcome.passed else ("Failed", "bad")
    return ("Open", "warn") if is_open(ballot, today) else ("Ended without a result", "")


def ballot_panel(ballot: Ballot, today: date) -> BallotPanel:
    return BallotPanel(ballot_record(ballot), badge(*ballot_state(ballot, today)))


def discrepancy_state(discrepancy: Discrepancy, today: date) -> tuple[str, str]:
    if hasattr(discrepancy, "answer"):
        return ("Upheld", "good") if discrepancy.answer.upheld else ("Not upheld", "")
    return ("Answer overdue", "bad") if today > discrepancy.answer_by else ("Waits for an answer", "warn")


def discrepancy_listing(discrepancies: Iterable[Discrepancy], today: date) -> Listing:
    columns = [
        Col("Figure", "figure", link=admin_url),
        Col("Version", "report.version"),
        Col("From", "tso_id"),
        Col("What is wrong", "text"),
        Col("State", lambda discrepancy: badge(*discrepancy_state(discrepancy, today))),
        Col("Answer", lambda d: d.answer.text if hasattr(d, "answer") else f"Due by {long_day(d.answer_by)}"),
    ]
    return Listing("Discrepancies", columns, discrepancies, "None. Open any figure to check it, or to notify one.")


def version_listing(reports: Iterable[Report], today: date) -> Listing:
    columns = [
        Col("Version", lambda report: f"Version {report.version}", link=admin_url),
        Col("Kind", "get_kind_display"),
        Col("Drafted", "day"),
        Col("Applies from", "effective"),
        Col("State", lambda report: standing_badge(read_standing(report, today))),
        Col("All fees (EUR)", "total", "money"),
    ]
    return Listing("Versions", columns, reports, "No report has been drafted.")


def prompt_panels(prompts: Iterable[Prompt]) -> Iterator[Panel]:
    for prompt in prompts:
        yield Note(prompt.text, "warning")
        if prompt.differences:
            yield Grids([difference_grid(prompt.differences, ("In the report", "Now"))])


def _deadline(label: str, day: date, today: date, article: str) -> Figure:
    left = (day - today).days
    when = "over" if left < 0 else "today" if not left else f"in {left} day{'s' if left > 1 else ''}"
    return Figure(label, long_day(day), f"{when} · {article}")


def headline(report: Report, state: Standing, today: date) -> Figures:
    figures = [
        Figure("All fees (EUR)", grouped(report.total), f"{len(report.fees)} TSOs, without VAT", figure_url(report)),
        Figure("State", state.label, f"{report.get_kind_display()}, from {long_day(report.effective)}"),
    ]
    if hasattr(report, "approval"):
        figures.append(Figure("Approved on", long_day(report.approval.day), report.approval.document_id))
    elif state != Standing.SUPERSEDED:
        if state == Standing.VOTING and (ballot := open_ballot(report)):
            figures.append(_deadline("Vote by", ballot.last_day, today, "SAP 6(7)"))
        elif hasattr(report, "submission"):
            figures.append(_deadline("Check by", report.submission.check_until, today, "ten working days, SAP 66"))
        if report.kind == Report.Kind.YEARLY:
            keys = _deadline("Approve the keys by", structure_deadline(report.year_id), today, "SAP 64(2)")
            binding = binding_mix(report.year_id, today)
            figures.append(keys._replace(note=binding.reason) if binding else keys)
    return Figures(figures)


def next_step(report: Report, state: Standing) -> Note:
    if state not in (Standing.REVIEW, Standing.VOTING):
        cause, remedy = WHY_NOT[state]
        tone = {"good": "success", "bad": "error"}.get(TONES.get(state, ""), "")
        return Note(f"This version {cause}. {remedy}", tone)
    if unanswered(report):
        return Note("A discrepancy waits for the operator's answer. No vote can open or close until it has one.")
    if ballot := open_ballot(report):
        return Note(f"{ballot}: {len(ballot.choices)} of {len(ballot.seats)} TSOs have voted.")
    due = round_due(report, Ballot.Subject.REPORT).label.lower()
    return Note(f"Members check the figures. The operator then opens the next vote: {due}.")
