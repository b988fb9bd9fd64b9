"""Month end with two people: draft, submit, approve."""

from datetime import date, datetime
from typing import Any

from sap.core.errors import Refusal
from sap.core.market_time import add_months, market_day, month_of
from sap.database.bulk import insert_rows
from sap.database.locking import writing
from sap.days import Stage
from sap.documents.issuing import unissued
from sap.documents.models import Document
from sap.registry.models import MarketClock
from sap.registry.services import last_day_reached, the_operator, working_days
from settlement.cycle.models import BillingRun, DraftDocument
from settlement.cycle.services.billing import Bill, compute_bill, issue_bill

Status = BillingRun.Status
DRAFT_FIELDS = ("kind", "participant_id", "tso_id", "issued", "due", "total", "content")


def last_billed_month() -> date | None:
    return BillingRun.objects.filter(correction=0, status=Status.ISSUED).values_list("month", flat=True).first()


def next_billing_month() -> date | None:
    """None before the market's first run."""
    if last := last_billed_month():
        return add_months(last, 1)
    if clock := MarketClock.objects.first():
        month = month_of(clock.day)
        return month if clock.day <= working_days().invoice_day(month) else add_months(month, 1)
    return None


def _dates(run: BillingRun, now: datetime) -> tuple[date, date]:
    """The day that the run reckons from, and the date of its documents.

    A late approval must not shorten the time to pay (HAR 65(4)); a month long past is history, and keeps its day.
    """
    as_of = (last_day_reached() if run.correction else None) or working_days().invoice_day(run.month)
    today = market_day(now)
    return as_of, max(as_of, today) if month_of(today) == month_of(as_of) else as_of


def store_draft(run: BillingRun, bill: Bill, user: Any, now: datetime) -> None:
    """An unchanged draft stays as it is, so a review survives the daily run."""
    if (digest := bill.digest) == run.digest:
        return
    run.digest, run.status, run.drafted_by, run.drafted_at, run.submitted_by = digest, Status.DRAFT, user, now, None
    run.save()
    run.drafts.all().delete()
    issuer = the_operator().frozen() if bill.drafts else {}
    documents = (unissued(draft, issuer) for draft in bill.drafts)
    rows = ((run.pk, *(getattr(document, name) for name in DRAFT_FIELDS)) for document in documents)
    insert_rows(DraftDocument, ["run_id", *DRAFT_FIELDS], rows)


@writing()
def draft_month(user: Any, now: datetime) -> BillingRun:
    """Drafts the next billing month, or drafts it again. It may be drafted ahead of its invoice day."""
    month = next_billing_month()
    if month is None or month > market_day(now):
        cause = f"Billing month {month:%Y-%m} has not begun." if month else "The market has not been run yet."
        raise Refusal(cause, "Draft it then." if month else "Run the market first.")
    run, _ = BillingRun.objects.get_or_create(month=month, correction=0)
    store_draft(run, compute_bill(run, *_dates(run, now)), user, now)
    return run


@writing()
def draft_correction(user: Any, now: datetime) -> BillingRun:
    """Who would gain and lose from the changed inputs. Unless it is approved, the next billing month carries that."""
    if (month := last_billed_month()) is None:
        raise Refusal("Nothing has been issued yet, so there is nothing to correct.")
    issued = BillingRun.objects.filter(month=month, status=Status.ISSUED).count()
    run, _ = BillingRun.objects.get_or_create(month=month, correction=issued)
    store_draft(run, compute_bill(run, *_dates(run, now)), user, now)
    return run


def _waiting(run_id: int, status: str) -> BillingRun:
    run = BillingRun.objects.filter(pk=run_id).first()
    if run is None:
        raise Refusal("This draft has been overtaken by a later billing month.")
    if run.status != status:
        state = {"draft": "has not been submitted", "submitted": "is already submitted", "issued": "is already issued"}
        raise Refusal(f"{run} {state[run.status]}.")
    return run


@writing()
def submit(run_id: int, user: Any) -> BillingRun:
    run = _waiting(run_id, Status.DRAFT)
    if run.correction and not run.drafts.exists():
        raise Refusal("Nothing differs from what was issued.")
    run.status, run.submitted_by = Status.SUBMITTED, user
    run.save()
    return run


@writing()
def approve(run_id: int, user: Any, now: datetime, seen_digest: str | None = None) -> list[Document]:
    """Issues the run. `seen_digest` is that of the draft which the approver had on screen."""
    run = _waiting(run_id, Status.SUBMITTED)
    if user.pk in (run.submitted_by_id, run.drafted_by_id):
        raise Refusal(f"You prepared {run} yourself.", "A second person must approve it.")
    as_of, issued = _dates(run, now)
    if not run.correction and not MarketClock.has_passed(as_of, Stage.BILLING - 1):
        raise Refusal(f"The market has not reached the invoice day, {as_of}.", "Run it up to that day first.")
    bill = compute_bill(run, as_of, issued)
    if bill.digest != run.digest or seen_digest not in (None, run.digest):
        raise Refusal(f"The inputs of {run} have changed since it was drafted.", "Draft and review it again.")
    if not run.correction:
        MarketClock.objects.update(waiting_for="")
    return issue_bill(run, bill, issued, user, now)
