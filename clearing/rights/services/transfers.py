"""A transfer from notification to confirmation (HAR 42)."""

from collections.abc import Iterable
from datetime import datetime
from itertools import pairwise
from typing import Any

from django.db.models import Q, QuerySet

from clearing.auctions.models import Auction
from clearing.auctions.rules import Band
from clearing.rights.models import Transfer, TransferRequest
from clearing.rights.rules.deadlines import confirmation_deadline, first_transferable_day, transfer_deadline
from clearing.rights.services import letters
from clearing.rights.services.holdings import Source, refuse_if_restricted, refuse_unless_free
from clearing.rights.services.lapsing import close_transfer
from sap.core.errors import Problem, Refusal
from sap.core.market_time import HOUR_SECONDS, hour_of, hour_start, market_day, stamp
from sap.database.locking import writing
from sap.files.loader import load_rows
from sap.registry.models import DIRECTION, Participant
from sap.registry.services import restricted_participants

Status = TransferRequest.Status
Period = tuple[datetime, datetime, int]  # start, end and MW


def requests_of(participant: str) -> QuerySet[TransferRequest]:
    return TransferRequest.objects.filter(Q(transferor=participant) | Q(transferee=participant))


def _bands(periods: Iterable[Period]) -> list[Band]:
    """HAR 41(2), 42(1)."""
    bands = []
    for start, end, mw in periods:
        for column, instant in (("start", start), ("end", end)):
            if instant.timestamp() % HOUR_SECONDS:
                raise Refusal(Problem("Rights are transferred by whole hours.", "Give a full hour.", column=column))
        if end <= start:
            raise Refusal(Problem("The period does not end after it starts.", "Give a later end.", column="end"))
        if mw < 1:
            raise Refusal(Problem("The least that can be transferred is 1 MW.", "Give more.", column="mw"))
        bands.append(Band(hour_of(start), hour_of(end), mw))
    bands.sort()
    if not bands or any(first.end > second.start for first, second in pairwise(bands)):
        raise Refusal("A transfer needs one or more periods that do not overlap.", "Give each hour once.")
    return bands


def _transferee(name: str, transferor: str, now: datetime) -> Participant:
    named = Participant.objects.filter(Q(code__iexact=name) | Q(eic__iexact=name))
    found = named.filter(code=name).first() or named.first()
    if found and found.code == transferor:
        raise Refusal(Problem("The transferee is the transferor.", "Name another participant.", column="transferee"))
    if not found or found.code in restricted_participants(now):
        cause = f"'{name}' is no participant that can take transfers (HAR 42(3))."
        raise Refusal(Problem(cause, "Check the EIC with the transferee.", column="transferee"))
    return found


@writing()
def notify_transfer(
    source: Source, transferee: str, periods: Iterable[Period], *, user: Any, now: datetime
) -> TransferRequest:
    """The transferee is named by its EIC or code. The MW are set aside until it answers or the time is up."""
    bands = _bands(periods)
    auction = Auction.objects.get(code=source.auction)
    if bands[0].start < auction.product.hours.start or bands[-1].end > auction.product.hours.stop:
        cause = f"The period leaves the product of {auction}, {auction.first_day} to {auction.last_day}."
        raise Refusal(cause, "Correct the period or the auction.")
    start, end = hour_start(bands[0].start), hour_start(bands[-1].end)
    if market_day(start) < (first_day := first_transferable_day(now)):
        cause = f"Transfers for {market_day(start)} closed at noon two days before (HAR 42(2))."
        remedy = f"Start on {first_day} or later; that day is open until {stamp(transfer_deadline(first_day))}."
        raise Refusal(Problem(cause, remedy, column="start"))
    taker = _transferee(transferee, source.participant, now)
    refuse_unless_free(source, bands, now)
    request = TransferRequest.objects.create(
        transferor_id=source.participant,
        transferee=taker,
        auction_id=source.auction,
        **dict(zip(DIRECTION, source.direction, strict=True)),
        start=start,
        end=end,
        profile=bands,
        sent_at=now,
        sent_by=user,
        confirm_by=confirmation_deadline(now, market_day(start)),
    )
    letters.transfer_notified(request)
    return request


def _pending(request_id: int, role: str, participant: str, now: datetime) -> TransferRequest:
    request = TransferRequest.objects.get(pk=request_id)
    if getattr(request, f"{role}_id") != participant:
        raise Refusal(f"Only the {role} of {request} can do this.")
    if request.status != Status.PENDING:
        raise Refusal(f"{request} is no longer open: it is {request.status}.", request.answer)
    if now > request.confirm_by:
        raise Refusal(f"{request} lapsed at {stamp(request.confirm_by)} (HAR 42(7)).", "It can be notified anew.")
    return request


@writing()
def confirm_transfer(request_id: int, participant: str, *, user: Any, now: datetime) -> TransferRequest:
    request = _pending(request_id, "transferee", participant, now)
    refuse_if_restricted(participant, now)
    close_transfer(request, Status.ACCEPTED, now, user)  # first, so that it does not stand in its own way
    try:
        refuse_unless_free(Source(request.transferor_id, request.auction_id, request.direction), request.bands, now)
    except Refusal:
        # The cause would tell the transferee of the transferor's holdings or debts.
        cause = f"{request.transferor_id} can no longer transfer these rights (HAR 42(3))."
        raise Refusal(cause, "Ask the transferor, or decline the transfer.") from None
    load_rows({"transfers": _rows(request, now)}, source=f"transfer {request}", user=user, now=now)
    return request


def _rows(request: TransferRequest, now: datetime) -> list[dict[str, Any]]:
    if Transfer.objects.filter(code__startswith=request.code).exists():
        raise Refusal(f"A loaded transfer already has the code {request}.", "Have the transfer notified anew.")
    shared = {
        "transferor": request.transferor_id,
        "transferee": request.transferee_id,
        "auction": request.auction_id,
        **dict(zip(("from", "to", "border"), request.direction, strict=True)),
        "accepted": now.replace(microsecond=0),
    }
    return [
        {"transfer": f"{request}.{number}", **shared, "start": hour_start(start), "end": hour_start(end), "mw": mw}
        for number, (start, end, mw) in enumerate(request.bands, 1)
    ]


@writing()
def decline_transfer(request_id: int, participant: str, *, user: Any, now: datetime) -> TransferRequest:
    request = _pending(request_id, "transferee", participant, now)
    close_transfer(request, Status.DECLINED, now, user, "The transferee declined it.")
    return request


@writing()
def withdraw_transfer(request_id: int, participant: str, *, user: Any, now: datetime) -> TransferRequest:
    """Only until the transferee accepts (HAR 42(10))."""
    request = _pending(request_id, "transferor", participant, now)
    close_transfer(request, Status.WITHDRAWN, now, user, "The transferor withdrew it.")
    return request
