"""The long steps of month end, as background jobs for the admin and the API."""

from datetime import date
from typing import Any

from django.contrib.auth.models import User
from django.urls import reverse
from django.utils import timezone

from sap.core.errors import Refusal
from sap.documents.storage import store_file
from sap.tasks import fan_out, task
from sap.web.jobs import report_progress, start_job
from sap.web.models import Job
from settlement.cycle.models import BillingRun
from settlement.cycle.services import approval
from settlement.cycle.services.running import run_until


@task
def run_market(until: str) -> str:
    last, days = date.fromisoformat(until), list[date]()

    def on_day(day: date) -> None:
        days.append(day)
        report_progress((day - days[0]).days + 1, (last - days[0]).days + 1, "Days run")

    outcome = run_until(last, timezone.now(), on_day=on_day)
    if outcome.waiting_for:
        return f"Stopped on {outcome.next_day}, waiting for {outcome.waiting_for}."
    if outcome.next_day:
        return f"The market has been run to the end of {last}."
    return "Nothing has happened in this market by then. Load its auctions and collateral first."


@task
def draft(user_id: int) -> None:
    report_progress(0, 0, "Computing every amount")
    approval.draft_month(User.objects.get(pk=user_id), timezone.now())


@task
def issue(run_id: int, user_id: int, seen_digest: str) -> str:
    report_progress(0, 0, "Checking that no input has changed, and issuing")
    documents = approval.approve(run_id, User.objects.get(pk=user_id), timezone.now(), seen_digest)
    issued = f"{len(documents)} documents are issued, and on their way to the financial contacts."
    try:
        for done, _ in enumerate(fan_out(store_file, [(document.number, "pdf") for document in documents]), 1):
            report_progress(done, len(documents), "Rendering the PDFs")
    except (Refusal, OSError) as error:  # the issue stands, so the job must not say that it failed
        return f"{issued} Not all PDFs could be made yet; each is made when first asked for. {error}"
    return issued


def start_running(until: date, user: Any) -> Job:
    return start_job(
        "Running the market", run_market, until.isoformat(), user=user, next_url=reverse("admin:month_end")
    )


def start_drafting(user: Any) -> Job:
    return start_job("Drafting the billing month", draft, user.pk, user=user, next_url=reverse("admin:month_end"))


def start_issuing(run: BillingRun, seen_digest: str, user: Any) -> Job:
    back = reverse("admin:billing_run", args=[run.pk])
    return start_job(f"Issuing {run}", issue, run.pk, user.pk, seen_digest, user=user, next_url=back)
