"""Returns and transfers that come to nothing: by the clock, or because a curtailment meets them."""

from datetime import datetime
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet

from clearing.auctions.models import Auction
from clearing.rights.models import Curtailment, Return, TransferRequest
from clearing.rights.services import letters
from clearing.rights.services.holdings import curtailment_meeting
from clearing.rights.services.reading import returned_bands
from sap.core.market_time import stamp
from sap.database.locking import writing
from sap.files.storing import record_change

Status = TransferRequest.Status


def close_transfer(request: TransferRequest, status: str, at: datetime, user: Any = None, answer: str = "") -> None:
    """Both parties get the second acknowledgement (HAR 42(8))."""
    request.status, request.decided_at, request.decided_by, request.answer = status, at, user, answer
    request.save()
    letters.transfer_closed(request)


def lapse_unconfirmed(now: datetime) -> int:
    """HAR 42(7). An overdue request binds no rights even before this is called."""
    overdue = TransferRequest.objects.filter(status=Status.PENDING, confirm_by__lt=now)
    if not overdue.exists():
        return 0
    with writing():
        requests = list(overdue)
        for request in requests:
            answer = f"It was not confirmed by {stamp(request.confirm_by)} (HAR 42(7))."
            close_transfer(request, Status.LAPSED, request.confirm_by, answer=answer)
    return len(requests)


def lapse_curtailed_transfers(now: datetime) -> None:
    """HAR 57(9)."""
    lapse_unconfirmed(now)
    for request in TransferRequest.objects.filter(status=Status.PENDING):
        if curtailment := curtailment_meeting(request.direction, request.bands, now):
            answer = f"The rights are curtailed ({curtailment}), and stay with the transferor (HAR 57(9))."
            close_transfer(request, Status.LAPSED, now, answer=answer)


def lapse_returns(returns: QuerySet[Return]) -> list[tuple[Return, Curtailment]]:
    """Those of them that a curtailment met before the final specification was out (HAR 57(10))."""
    lapsed = []
    early = Curtailment.objects.filter(border=OuterRef("border"), notified__lte=OuterRef("to_auction__bidding_closes"))
    early = early.filter(end__gt=OuterRef("to_auction__bidding_closes"))
    for row in returns.filter(Exists(early), to_auction__status=Auction.Status.ANNOUNCED):
        target = row.to_auction
        curtailment = curtailment_meeting(row.direction, returned_bands(row), target.bidding_closes)
        if curtailment and curtailment.notified and not target.final_offer_known(curtailment.notified):
            row.status = Return.Status.LAPSED
            row.save(update_fields=["status"])
            record_change(target.first_day, target.last_day)
            lapsed.append((row, curtailment))
    return lapsed
