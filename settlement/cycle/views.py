"""Month end as one guided flow: inputs, draft, review, approval, issue and mail."""

from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from sap.core.market_time import add_months
from sap.documents.links import document_url, file_url
from sap.documents.mail.models import Mail
from sap.documents.storage import render
from sap.files.models import InputChange
from sap.registry.models import Border, MarketClock
from sap.registry.services import last_day_reached, working_days
from sap.web.access import allow, has_role
from sap.web.lists import list_page
from sap.web.pages import DayField, download, form_page, page
from sap.web.panels import Col, Figure, Figures, badge, in_euros
from sap.web.roles import APPROVER, FINANCE, NOBODY, OFFICE, READERS
from settlement.cycle import jobs
from settlement.cycle.models import BillingRun, DraftDocument, HeldBorder
from settlement.cycle.services import approval
from settlement.cycle.services.completeness import coverage, days_of
from settlement.cycle.services.holding import hold_border, release_border
from settlement.cycle.services.review import Comparison, compare, reopen

Status = BillingRun.Status
STEPS = ("Inputs", "Draft", "Review", "Approval", "Issue and mail")
STEP_OF = {Status.DRAFT: 3, Status.SUBMITTED: 4, Status.ISSUED: 6}
TABLE_TITLES = {
    "prices": "Day-ahead prices",
    "daily_prices": "Daily auction prices",
    "short_term_income": "Short-term income",
}


def run_url(run: BillingRun) -> str:
    return reverse("admin:billing_run", args=[run.pk])


def run_title(run: BillingRun) -> str:
    return f"Correction {run.correction} to {run.month:%B %Y}" if run.correction else f"Billing month {run.month:%B %Y}"


def _flow(request: HttpRequest, step: int) -> dict[str, Any]:
    return {"steps": STEPS, "step": step, "is_finance": has_role(request.user, FINANCE)}


@allow(READERS, write=NOBODY)
def month_end(request: HttpRequest) -> HttpResponse:
    links = [("Run the market", reverse("admin:run_market")), ("Earlier months", reverse("admin:billing_runs"))]
    if (month := approval.next_billing_month()) is None:
        intro = "The market has not been run yet. Upload its auctions and collateral, then run it."
        return page(request, "web/page.html", "Month end", intro=intro, links=links)
    today = timezone.localdate()
    delivery, invoice_day = add_months(month, -1), working_days().invoice_day(month)
    run = BillingRun.objects.filter(month=month, correction=0).exclude(digest="").first()
    series = coverage(delivery, today)
    gaps = sum(one.has_gaps for one in series)
    days = days_of(delivery)
    return page(
        request,
        "cycle/month_end.html",
        f"Month end: {month:%B %Y}",
        intro=f"It settles delivery up to {delivery:%B %Y}. The invoice day is {invoice_day.day} {invoice_day:%B}.",
        links=links,
        run=run,
        begun=month <= today,
        month=month,
        delivery=delivery,
        days=days,
        grid=[(TABLE_TITLES[one.table], one.series, list(zip(days, one.days, strict=True))) for one in series],
        gaps=gaps,
        held=HeldBorder.objects.filter(month=month).select_related("held_by"),
        reached=last_day_reached(),
        invoice_day=invoice_day,
        **_flow(request, STEP_OF[Status(run.status)] if run else 1 if gaps or today < month else 2),
    )


@allow(FINANCE)
@require_POST
def draft(request: HttpRequest) -> HttpResponse:
    return redirect(jobs.start_drafting(request.user))


class UntilForm(forms.Form):
    until = DayField(label="To the end of")


@allow(FINANCE)
def run_market(request: HttpRequest) -> HttpResponse:
    waiting = MarketClock.objects.values_list("waiting_for", flat=True).first()
    intro = (
        "Day by day, it books payments, collects what is due and closes auctions. It stops where a person must decide."
    )
    return form_page(
        request,
        "Run the market",
        lambda data: redirect(jobs.start_running(data["until"], request.user)),
        back=reverse("admin:month_end"),
        form=UntilForm,
        initial={"until": timezone.localdate()},
        submit="Run",
        intro=intro + (f" It last stopped for {waiting}." if waiting else ""),
    )


class HoldForm(forms.Form):
    border = forms.ModelChoiceField(Border.objects.all())
    reason = forms.CharField(max_length=300)


@allow(FINANCE)
def hold(request: HttpRequest) -> HttpResponse:
    def act(data: dict[str, Any]) -> str:
        return f"{hold_border(data['border'].pk, data['reason'], request.user)} is held back. Draft the month again."

    intro = "The rest is issued on time, and the next month carries this border. Borders pooled with it wait too."
    back = reverse("admin:month_end")
    return form_page(request, "Hold a border back", act, back=back, form=HoldForm, submit="Hold back", intro=intro)


@allow(FINANCE)
@require_POST
def release(request: HttpRequest, pk: int) -> HttpResponse:
    release_border(get_object_or_404(HeldBorder, pk=pk))
    messages.success(request, "The border is released. Draft the month again.")
    return redirect("admin:month_end")


@allow(READERS, write=NOBODY)
def billing_runs(request: HttpRequest) -> HttpResponse:
    tones = {Status.DRAFT: "", Status.SUBMITTED: "warn", Status.ISSUED: "good"}
    columns = [
        Col("Run", run_title, link=run_url),
        Col("State", lambda run: badge(run.get_status_display(), tones[run.status])),
        Col("Issued", "issued"),
        Col("Submitted by", "submitted_by"),
        Col("Approved by", lambda run: run.approved_by or ("the system" if run.issued else None)),
    ]
    rows = BillingRun.objects.select_related("submitted_by", "approved_by")
    return list_page(request, "Billing runs", rows, columns, filters={"State": "status", "Billing month": "month"})


def _comparison_columns(user: Any, run: BillingRun) -> list[Col]:
    def pdf(row: Comparison) -> str:
        if row.draft:
            return reverse("admin:draft_pdf", args=[row.draft])
        return file_url(user, row.document, "pdf") if row.document else ""

    against_last_month = [
        Col("Month before", "before", "money", total=True),
        Col("Change", "change", "money", total=True),
        Col("Flag", lambda row: badge("Large change", "warn") if row.flagged else ""),
    ]
    return [
        Col("Party", "party"),
        Col("Name", "name"),
        Col("Document", lambda row: "Statement" if row.role == "tso" else "Invoice"),
        Col(
            "Party owes",
            "total",
            "money",
            lambda row: document_url(user, row.document) if row.document else "",
            total=True,
        ),
        *(() if run.correction else against_last_month),
        Col("File", lambda row: "Preview" if row.draft else row.document and "PDF", link=pdf),
    ]


def _headline(rows: list[Comparison]) -> Figures:
    def figure(label: str, role: str, sign: int) -> Figure:
        totals = [sign * row.total for row in rows if row.role == role and (role == "tso" or sign * row.total > 0)]
        count = sum(map(bool, totals))
        return Figure(label, in_euros(sum(totals)), f"{count} document{'s' * (count != 1)}")

    return Figures(
        [
            figure("Participants pay", "participant", 1),
            figure("Participants receive", "participant", -1),
            figure("TSOs receive, net", "tso", -1),
        ]
    )


@allow(READERS, write=NOBODY)
def billing_run(request: HttpRequest, pk: int) -> HttpResponse:
    user, run = request.user, get_object_or_404(BillingRun, pk=pk)
    rows = compare(run)
    mail = (
        Mail.objects.filter(document__in=run.documents).order_by("status").values_list("status").annotate(Count("pk"))
    )
    return list_page(
        request,
        run_title(run),
        rows,
        _comparison_columns(user, run),
        template="cycle/billing_run.html",
        empty="There is nothing to bill.",
        parent=("Billing runs", reverse("admin:billing_runs")),
        panels=[_headline(rows)],
        run=run,
        mail=list(mail),
        inputs_changed=InputChange.objects.filter(first_day__lt=run.month).exists(),
        in_office=has_role(user, OFFICE),
        may_approve=has_role(user, APPROVER) and user.pk not in (run.submitted_by_id, run.drafted_by_id),
        **_flow(request, STEP_OF[Status(run.status)]),
    )


@allow(FINANCE)
@require_POST
def submit(request: HttpRequest, pk: int) -> HttpResponse:
    run = approval.submit(pk, request.user)
    messages.success(request, "Submitted. A second person can now approve it.")
    return redirect(run_url(run))


@allow(APPROVER)
@require_POST
def approve(request: HttpRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(BillingRun, pk=pk)
    return redirect(jobs.start_issuing(run, request.POST.get("digest", ""), request.user))


@allow(OFFICE)
@require_POST
def send_back(request: HttpRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(BillingRun, pk=pk)
    reopen(run)
    messages.success(request, "It is a draft again.")
    return redirect(run_url(run))


def preview_of(draft: DraftDocument) -> HttpResponse:
    return download(render(draft.as_document(), "pdf"), f"{draft}.pdf")


@allow(READERS, write=NOBODY)
def draft_pdf(request: HttpRequest, pk: int) -> HttpResponse:
    return preview_of(get_object_or_404(DraftDocument, pk=pk))
