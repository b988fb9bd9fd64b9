"""The acknowledgements and notices about rights. Each tells a party only of its own."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import TYPE_CHECKING

from django.db.models import QuerySet

from clearing.auctions.rules import Band
from clearing.rights.models import Curtailment, CurtailmentRequest, Notice, Return, RightsDocument, TransferRequest
from sap.core.digests import digest
from sap.core.market_time import day_hours, hour_start, stamp
from sap.documents.mail.models import Mail
from sap.documents.mail.services import notify_party
from sap.registry.models import Participant

if TYPE_CHECKING:
    from clearing.rights.rules.losses import Loss


def _period(start: int, end: int) -> str:
    return f"{stamp(hour_start(start))} to {stamp(hour_start(end))}"


def _profile(bands: Iterable[Band]) -> str:
    return "\n".join(f"  {_period(start, end)}: {mw} MW" for start, end, mw in bands)


def _returned(row: Return) -> str:
    return f"Your return of {row.mw} MW of {row.auction_id} on {row.direction} to {row.to_auction_id}"


def return_answered(row: Return, now: datetime, *, cancelled: bool) -> None:
    """HAR 39(4)."""
    verdict = "cancelled" if cancelled else "accepted"
    body = f"{_returned(row)} is {verdict}. You can change that until {stamp(row.to_auction.return_deadline)}."
    key = f"return {row.pk} {now.isoformat()} {row.mw} {verdict}"
    notify_party(row.participant, f"Return to {row.to_auction_id} {verdict}", body, key=key)


def return_lapsed(row: Return, curtailment: Curtailment) -> None:
    body = f"{_returned(row)} has lapsed, because of curtailment {curtailment}. You hold the rights again (HAR 57(10))."
    notify_party(row.participant, f"Return to {row.to_auction_id} lapsed", body, key=f"lapse {row.pk} {curtailment}")


def _transfer(request: TransferRequest) -> str:
    parties = f"from {request.transferor.name} to {request.transferee.name}"
    return f"Transfer {request} {parties}, of {request.auction_id} on {request.direction}:\n{_profile(request.bands)}"


def transfer_notified(request: TransferRequest) -> None:
    """HAR 42(4)."""
    deadline = stamp(request.confirm_by)
    for party, subject, ending in (
        (
            request.transferor,
            f"Transfer {request} received",
            f"It lapses unless the transferee confirms by {deadline}.",
        ),
        (request.transferee, f"Please confirm transfer {request}", f"It lapses unless you confirm by {deadline}."),
    ):
        notify_party(party, subject, f"{_transfer(request)}\n\n{ending}", key=f"{request} notified")


def transfer_closed(request: TransferRequest) -> None:
    body = f"{_transfer(request)}\n\n{request.answer or 'The transfer is accepted and effective.'}"
    for party in (request.transferor, request.transferee):
        notify_party(party, f"Transfer {request} {request.status}", body, key=f"{request} closed")


def curtailed(holder: Participant, curtailment: Curtailment, losses: Sequence["Loss"], *, load: int) -> None:
    """HAR 57(2). `load` tells one version of the curtailment from the next."""
    lines = [
        f"  {_period(loss.start, loss.end)}: of {loss.before} MW{' returned' if loss.returned else ''}, "
        f"{loss.lost} are curtailed and {loss.kept} remain"
        for loss in losses
    ]
    body = "\n".join(
        [
            f"{curtailment.invoked_by.name} has had the rights on {curtailment.direction} curtailed.",
            f"Reason: {curtailment.get_reason_display()}, {curtailment.get_stage_display().lower()}.",
            f"Triggering event: {curtailment.description or 'to follow (HAR 57(3)).'}",
            "",
            "Your rights, in each hour:",
            *lines,
            "",
            "The compensation comes with the invoice after the delivery month (HAR 59 to 61).",
        ]
    )
    key = f"curtailment {curtailment}/{load} {digest(body)[:16]}"
    notify_party(holder, f"Curtailment {curtailment} on {curtailment.direction}", body, key=key)


def told_of(code: str) -> QuerySet[Participant]:
    """The holders that have had a notice of this curtailment."""
    return Participant.objects.filter(
        code__in=Mail.objects.filter(key__contains=f" curtailment {code}/").values("participant")
    )


def no_longer_curtailed(holder: Participant, code: str, *, load: int) -> None:
    body = f"Curtailment {code} has been withdrawn or changed, and no longer takes any of your rights."
    notify_party(holder, f"Curtailment {code} lifted", body, key=f"lifted {code} {load}")


def request_decided(request: CurtailmentRequest) -> None:
    period = f"{stamp(request.start)} to {stamp(request.end)}"
    body = f"Your request to curtail {request.direction} to {request.remaining_mw} MW, {period}, is {request.status}."
    notify_party(request.tso, f"Curtailment {request} {request.status}", f"{body} {request.answer}", key=request.code)


def notice_removed(notice: Notice) -> None:
    """HAR 44(4)."""
    body = f"Your notice of {notice.mw} MW on {notice.direction} was removed from the board: {notice.removal_reason}"
    notify_party(notice.participant, f"{notice} removed", body, key=f"notice {notice.pk}")


def rights_document(document: RightsDocument) -> None:
    hours, parts = day_hours(document.day, document.day), []
    for series in document.entries:
        use = "may be nominated" if series.right == "PTR" else "are remunerated"
        bands = (Band(hour, hour + 1, mw) for hour, mw in zip(hours, series.mw, strict=True))
        parts.append(f"{series.direction} ({series.direction.border}): {series.right}s that {use}\n{_profile(bands)}")
    subject = f"Rights document for {document.day}, version {document.version}"
    body = "\n\n".join(parts) or "You no longer hold rights for this day."
    notify_party(document.participant, subject, body, key=f"rights {document.day} {document.version}")
