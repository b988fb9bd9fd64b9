"""Who would gain and lose from inputs that changed after their month was billed, and what becomes of that."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import Any, NamedTuple

from django.db.models import QuerySet

from sap.core.errors import Refusal
from sap.core.market_time import parse_month
from sap.core.money import Cents
from sap.database.locking import writing
from sap.files.declarations import TABLES
from sap.files.models import InputChange, Revision
from settlement.cycle.models import BillingRun
from settlement.cycle.services import approval
from settlement.income.models import TsoFigure
from settlement.income.rules import Amounts
from settlement.income.services.statements import STATEMENT
from settlement.invoicing.models import UNBILLED, Figure, Kind
from settlement.invoicing.services.invoices import SELF_BILLING


class Shift(NamedTuple):
    """One figure of one party, before VAT. Amounts are positive when the party receives."""

    role: str
    party: str
    what: str
    border: str
    direction: str
    delivery_month: date
    issued: Cents
    now: Cents
    corrects: list[str]  # the documents that hold it so far

    @property
    def gain(self) -> Cents:
        return self.now - self.issued


def open_correction() -> BillingRun | None:
    return BillingRun.objects.filter(correction__gt=0).exclude(status=BillingRun.Status.ISSUED).first()


def has_uncomputed_changes() -> bool:
    """Whether an input of a billed month has changed since the figures were last computed."""
    month = approval.last_billed_month()
    return month is not None and InputChange.objects.filter(first_day__lt=month).exists()


def has_unissued_differences() -> bool:
    if (month := approval.last_billed_month()) is None:
        return False
    figures = Figure.objects.filter(UNBILLED, delivery_month__lt=month).exclude(kind=Kind.INTEREST)
    return figures.exists() or TsoFigure.objects.filter(unstated=True, delivery_month__lt=month).exists()


def revised_since_last_issue() -> QuerySet[Revision]:
    last = BillingRun.objects.filter(status=BillingRun.Status.ISSUED).first()
    revisions = Revision.objects.filter(table__in=[table.name for table in TABLES if table.affects])
    return revisions.filter(load__at__gte=last.approved_at) if last else revisions.none()


@writing()
def work_out(user: Any, now: datetime) -> BillingRun | None:
    """Drafts the correction; None if nothing differs. Nothing is issued."""
    run = approval.draft_correction(user, now)
    if run.drafts.exists():
        return run
    run.delete()
    return None


@writing()
def carry_forward() -> None:
    """Drops the draft. The differences stay in the totals to date, so the next billing month carries them."""
    if (run := open_correction()) is None:
        raise Refusal("There is no draft correction.", "Any difference goes on the next invoice by itself.")
    run.delete()


@writing()
def issue_at_once(user: Any) -> BillingRun:
    """Hands the draft to a second person (HAR 65(14))."""
    if (run := open_correction()) is None or has_uncomputed_changes():
        raise Refusal("There is no draft correction of the present inputs.", "Work out the differences first.")
    return approval.submit(run.pk, user)


def shifts(run: BillingRun) -> Iterator[Shift]:
    for draft in run.drafts.exclude(kind=SELF_BILLING).order_by("pk"):
        for line in draft.content["lines"]:
            month, corrects = parse_month(line["delivery_month"]), line["corrects"]
            if draft.kind == STATEMENT:
                nets = (Amounts(**line[name]).net for name in ("billed", "total"))
                what = "Net, through " + ", ".join(name for name in Amounts._fields if line[name])
                yield Shift("tso", str(draft.tso_id), what, line["border"], "", month, next(nets), next(nets), corrects)
            else:
                what = f"{Kind(line['kind']).label} {line['auction']}".strip()
                place = line["border"], line["from_zone"] and f"{line['from_zone']}→{line['to_zone']}", month
                yield Shift(
                    "participant", str(draft.participant_id), what, *place, -line["billed"], -line["total"], corrects
                )
