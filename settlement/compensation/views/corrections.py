"""Corrections: see who would gain and lose, then let the next invoice carry it or issue it at once."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from django.db.models import Count, Min
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from sap.core.market_time import add_months
from sap.core.money import euros
from sap.documents.links import document_url
from sap.files.declarations import table_named
from sap.files.models import Revision
from sap.web.access import allow
from sap.web.charts import bar_chart
from sap.web.facts import author_of, differences
from sap.web.lists import list_page
from sap.web.pages import form_page, panels_page
from sap.web.panels import Card, Col, Figure, Figures, Listing, Panel, in_euros
from sap.web.roles import FINANCE, NOBODY, READERS
from settlement.compensation.jobs import start_working_out
from settlement.compensation.services import corrections as service
from settlement.compensation.services.corrections import Shift
from settlement.cycle.models import BillingRun
from settlement.cycle.services.approval import last_billed_month
from settlement.cycle.views import run_url

TITLE = "Corrections"
SHOWN_LOADS, CHARTED_PARTIES, WIDE = 10, 10, (1000, 220)
ROLES = {"participant": "Participant", "tso": "TSO"}


def _revisions() -> Listing:
    groups = service.revised_since_last_issue().values_list("load", "table").annotate(Min("pk"), Count("pk"))
    counts = {first: count for _, _, first, count in groups.order_by("-load")[:SHOWN_LOADS]}
    columns = [
        Col("When", "load.at"),
        Col("Who", lambda row: author_of(row.load)),
        Col("Table", "table"),
        Col("Rows", lambda row: counts[row.pk], "number"),
        Col("The first", lambda row: f"{row.key}: {differences(table_named(row.table), row.before, row.after)}"),
    ]
    rows = Revision.objects.filter(pk__in=counts).select_related("load__user").order_by("-pk")
    return Listing("Inputs last replaced, since the last issue", columns, rows, "None; new rows are not listed.")


def _who_gains(shifts: Sequence[Shift]) -> Iterator[Panel]:
    gains: Counter[tuple[str, str]] = Counter()
    for shift in shifts:
        gains[shift.role, shift.party] += shift.gain
    ranked = sorted(gains, key=lambda party: (-abs(gains[party]), party))
    months = sorted({shift.delivery_month for shift in shifts})
    yield Figures(
        [
            *(
                Figure(f"{name}s gain, net", in_euros(sum(g for (r, _), g in gains.items() if r == role)), "Before VAT")
                for role, name in ROLES.items()
            ),
            Figure("Delivery months", len(months), ", ".join(f"{month:%b %Y}" for month in months[:4])),
        ]
    )
    largest, title = ranked[:CHARTED_PARTIES], "The largest gains and losses"
    series = {f"{name}s": [euros(gains[p]) if p[0] == role else None for p in largest] for role, name in ROLES.items()}
    columns = [
        Col("Party", lambda p: p[1]),
        Col("Role", lambda p: ROLES[p[0]]),
        Col("Gain (EUR)", gains.get, "money", total=True),
    ]
    chart = bar_chart(title, [party for _, party in largest], series, stacked=True, size=WIDE)
    yield Card(title, chart)
    yield Listing("Who would gain and lose", columns, ranked)


def _without_draft(request: HttpRequest) -> HttpResponse:
    if (month := last_billed_month()) is None:
        return panels_page(request, TITLE, [], intro="Nothing has been issued yet, so there is nothing to correct.")
    carried = f"Unless you issue them at once, the invoices of {add_months(month, 1):%B %Y} carry any differences."
    if service.has_uncomputed_changes():
        intro = f"Inputs of billed months have changed. {carried}"
    elif service.has_unissued_differences():
        intro = f"Some figures of billed months differ from what was issued. {carried}"
    else:
        intro = "No input of a billed month has changed. To correct one, upload it again or change it in its table."
    links = [("Work out the differences", reverse("admin:work_out_correction"))]
    return panels_page(request, TITLE, [_revisions()], intro=intro, links=links)


@allow(READERS, write=NOBODY)
def corrections(request: HttpRequest) -> HttpResponse:
    if (run := service.open_correction()) is None:
        return _without_draft(request)
    carry = ("Let the next invoice carry it", reverse("admin:carry_correction"))
    if service.has_uncomputed_changes():
        intro = "Inputs have changed again since these differences were worked out."
        links = [("Work them out again", reverse("admin:work_out_correction")), carry]
    elif run.status == BillingRun.Status.SUBMITTED:
        intro, links = (
            "This correction waits for a second person's approval.",
            [("Review and approve", run_url(run)), carry],
        )
    else:
        intro = "Nothing is issued yet. Amounts are before VAT, and positive when the party receives."
        links = [("Issue at once", reverse("admin:issue_correction")), carry, ("Preview the documents", run_url(run))]

    def original(shift: Shift) -> str:
        return shift.corrects[0] if shift.corrects else ""

    columns = [
        Col("Party", "party"),
        Col("Figure", "what"),
        Col("Border", lambda shift: shift.direction or shift.border),
        Col("Delivery", "delivery_month", "month"),
        Col("Issued", "issued", "money"),
        Col("Now", "now", "money"),
        Col("Gain", "gain", "money", total=True),
        Col("Corrects", original, link=lambda shift: original(shift) and document_url(request.user, original(shift))),
    ]
    shifts = list(service.shifts(run))
    shown = [*_who_gains(shifts), _revisions()]
    return list_page(request, TITLE, shifts, columns, panels=shown, intro=intro, links=links)


def _confirm(request: HttpRequest, title: str, intro: str, act: Any) -> HttpResponse:
    return form_page(request, title, lambda _: act(), back=reverse("admin:corrections"), submit=title, intro=intro)


@allow(FINANCE)
def work_out(request: HttpRequest) -> HttpResponse:
    intro = "The months whose inputs have changed are computed again. Nothing is issued."
    return _confirm(request, "Work out the differences", intro, lambda: redirect(start_working_out(request.user)))


@allow(FINANCE)
def carry(request: HttpRequest) -> HttpResponse:
    def act() -> str:
        service.carry_forward()
        return "The next invoices and statements will carry the differences."

    intro = "The draft is dropped. The differences appear under their own delivery months in the next billing month."
    return _confirm(request, "Let the next invoice carry it", intro, act)


@allow(FINANCE)
def issue(request: HttpRequest) -> HttpResponse:
    intro = (
        "Once a second person approves, each participant gets a correcting invoice or credit note that names the "
        "original, and each TSO a statement (HAR 65(14))."
    )
    return _confirm(
        request, "Submit for approval", intro, lambda: redirect(run_url(service.issue_at_once(request.user)))
    )
