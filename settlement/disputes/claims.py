"""Interest on the difference of an upheld dispute (HAR 66(4), 66(5))."""

from collections.abc import Iterator
from datetime import date

from sap.documents.models import Document
from settlement.disputes.models import Dispute
from settlement.payments.models import OpenItem
from settlement.payments.services.interest import OTHER_CLAIMS, Claim

DISPUTE = "dispute"


def _settled_on(carrier: Document) -> date | None:
    """Not after the carrier's own due date, from which it bears interest itself."""
    item = OpenItem.objects.filter(pk=carrier.pk).first()
    if item is None:
        return carrier.issued  # the difference was netted to nothing
    if item.open:
        return None
    return min(item.due, item.paid_out_on or max(settlement.date for settlement in item.settlements.all()))


@OTHER_CLAIMS.add
def dispute_claims() -> Iterator[Claim]:
    for dispute in Dispute.objects.filter(status=Dispute.Status.UPHELD).order_by("pk"):
        invoice = dispute.invoice
        if dispute.settled_by and invoice.due and (until := _settled_on(dispute.settled_by)):
            head = (dispute.participant_id, invoice.period, invoice.number)
            yield Claim(*head, DISPUTE, dispute.difference, invoice.due, until)
