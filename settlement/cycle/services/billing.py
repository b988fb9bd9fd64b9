"""What a billing run holds, and issuing it."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from django.db.models import Q, QuerySet

from clearing.auctions.models import Auction
from sap.core.digests import digest
from sap.core.market_time import add_months
from sap.documents.issuing import Draft, issue
from sap.documents.models import Document
from sap.registry.services import the_operator, working_days
from settlement.compensation.models import BorderMonth
from settlement.cycle.models import BillingRun, HeldBorder
from settlement.cycle.services.months import settle_months
from settlement.income.models import TsoFigure
from settlement.income.services.statements import draft_statements, record_statements
from settlement.invoicing.models import UNBILLED, Figure
from settlement.invoicing.rules import INTEREST, RIGHTS
from settlement.invoicing.services.invoices import draft_invoices, record_invoices
from settlement.payments.services.interest import refresh_interest


@dataclass(frozen=True)
class Bill:
    drafts: list[Draft]
    tso_figures: QuerySet[TsoFigure]
    border_months: QuerySet[BorderMonth]

    @property
    def digest(self) -> str:
        """Covers the workings too, so it changes with any input; it leaves out the dates, which approval sets."""
        parts = [[d.key, d.kind, d.total, d.party and d.party.frozen(), d.content] for d in self.drafts]
        return digest([the_operator().frozen() if parts else None, parts])


def compute_bill(run: BillingRun, as_of: date, issued: date) -> Bill:
    """Auctions count if they are final before `as_of` (HAR 65(1))."""
    through, calendar = add_months(run.month, -1), working_days()
    held = settle_months(through, as_of, HeldBorder.objects.filter(month=run.month).values_list("border_id", flat=True))
    provisional = Auction.objects.filter(status=Auction.Status.CLEARED).exclude(final_on__lt=as_of)
    figures = (
        Figure.objects.filter(UNBILLED, bill_from__lte=run.month)
        .exclude(kind=RIGHTS, auction__in=provisional.values("code"))
        .exclude(border__in=held, delivery_month__lte=through)
    )
    if run.correction:
        figures = figures.filter(~Q(billed=0) | Q(delivery_month__lte=through)).exclude(kind=INTEREST)
    else:
        refresh_interest()
    tso_figures = TsoFigure.objects.filter(unstated=True, delivery_month__lte=through).exclude(border__in=held)
    drafts = [
        *draft_invoices(figures, run.key, run.month, issued, calendar, correcting=bool(run.correction)),
        *draft_statements(tso_figures, run.key, run.month, issued, calendar),
    ]
    return Bill(
        drafts, tso_figures, BorderMonth.objects.filter(month__lte=through, stated=False).exclude(border__in=held)
    )


def issue_bill(run: BillingRun, bill: Bill, issued: date, approver: Any, now: datetime) -> list[Document]:
    """Without an approver it is the system replaying history, which sends no mail."""
    documents = issue(bill.drafts, notify=approver is not None)
    record_invoices(documents)
    record_statements(documents, bill.tso_figures)
    bill.border_months.update(stated=True)
    run.status, run.issued, run.approved_by, run.approved_at = BillingRun.Status.ISSUED, issued, approver, now
    run.save()
    run.drafts.all().delete()
    BillingRun.objects.filter(month__lt=run.month).exclude(status=BillingRun.Status.ISSUED).delete()
    return documents
