"""Every document is accepted whole or rejected whole, archived, and answered with an acknowledgement (SAP 55)."""

from dataclasses import replace
from datetime import datetime
from typing import Any

from django.db import transaction
from django.db.models import Max

from clearing.auctions.models import Auction
from clearing.exchange.cim import inbound, outbound
from clearing.exchange.cim.codes import Reason
from clearing.exchange.cim.inbound import Header
from clearing.exchange.models import Message
from clearing.exchange.services.bids import take_bids
from clearing.exchange.services.delivery import Delivery, Rejection
from clearing.exchange.services.parties import envelope, participant_named
from clearing.exchange.services.schedules import take_schedule
from sap.core.digests import sha256
from sap.core.errors import Problem, Refusal
from sap.database.locking import writing
from sap.files.reading import limits
from sap.files.reading.xml import Element, parse_xml
from sap.files.sheets import Blob
from sap.registry.models import Participant
from sap.registry.services import the_operator

_KINDS = {inbound.BID_DOCUMENT: Message.Kind.BIDS, inbound.SCHEDULE_DOCUMENT: Message.Kind.SCHEDULE}
_REASONS_GIVEN = 20


@writing()
def receive(blob: Blob, *, sender: Participant | None, user: Any, now: datetime) -> Message:
    """`sender` is the participant who is logged in, or None for staff. A repeat gets the answer that it got before."""
    digest = sha256(blob.data)
    accepted = Message.objects.filter(accepted=True, sha256=digest)
    if repeat := (accepted.filter(participant=sender) if sender else accepted).first():
        return repeat
    message = Message(received_at=now, user=user, participant=sender, sha256=digest)
    header = Header()
    try:
        limits.check_size(blob.name, len(blob.data), limits.MESSAGE_BYTES)
        message.content = blob.data
        document = parse_xml(blob)
        header = inbound.header_of(document)
        inbound.check_header(document, blob.name)
        message.participant = participant = _participant(header, sender, blob.name)
        delivery = Delivery(
            blob.name, document, _earlier(header, participant, blob.name), participant, not sender, user, now
        )
        with transaction.atomic():
            outcome = take_bids(delivery) if header.root == inbound.BID_DOCUMENT else take_schedule(delivery)
    except Refusal as refusal:
        code = refusal.code if isinstance(refusal, Rejection) else Reason.UNPROCESSABLE
        reasons = [(code, str(problem)) for problem in refusal.problems[:_REASONS_GIVEN]]
        message.accepted, message.outcome = False, "\n".join(text for _, text in reasons)
        return _answered(message, header, [(Reason.REJECTED, "Message fully rejected"), *reasons])
    message.accepted, message.outcome = True, outcome
    return _answered(message, header, [(Reason.ACCEPTED, outcome)])


def _participant(header: Header, sender: Participant | None, file: str) -> Participant:
    """Whose bids or nominations these are. Staff may bring in what a TSO sent about its subject."""
    if (eic := the_operator().eic) and header.receiver != eic and (sender or header.root == inbound.BID_DOCUMENT):
        problem = Problem(f"The document is addressed to {header.receiver[:60]}.", f"Address it to {eic}.", file)
        raise Rejection(Reason.WRONG_RECEIVER, [problem])
    if not sender:
        try:
            return participant_named(header.subject or header.sender)
        except Refusal as refusal:
            raise Rejection(
                Reason.WRONG_SENDER, [replace(problem, file=file) for problem in refusal.problems]
            ) from None
    if {header.sender, header.subject or header.sender} != {sender.eic}:
        problem = Problem("The document is from, or about, another party.", f"Send it as {sender.eic}.", file)
        raise Rejection(Reason.WRONG_SENDER, [problem])
    return sender


def _earlier(header: Header, participant: Participant, file: str) -> Element | None:
    revisions = participant.messages.filter(accepted=True, kind=_KINDS[header.root], mrid=header.mrid)
    if not (last := revisions.order_by("-revision").first()):
        return None
    if (header.revision_number or 0) <= (last.revision or 0):
        cause = f"Revision {last.revision} of {header.mrid} has already been accepted."
        raise Rejection(Reason.VERSION_CONFLICT, [Problem(cause, "Send a change with a higher revisionNumber.", file)])
    return parse_xml(Blob(file, bytes(last.content)))


def _answered(message: Message, header: Header, reasons: outbound.Reasons) -> Message:
    """The acknowledgement names the message's number, which is chosen first because the row can never change."""
    message.pk = (Message.objects.aggregate(last=Max("pk"))["last"] or 0) + 1
    message.kind = _KINDS.get(header.root, Message.Kind.UNKNOWN)
    message.mrid, message.revision = header.mrid[:60], header.revision_number
    receiver = message.participant.eic if message.participant and not header.sender else header.sender
    answer = envelope(f"ACK-{message.pk}", receiver, message.received_at)
    message.acknowledgement = outbound.acknowledgement(answer, header, reasons)
    message.save(force_insert=True)
    if message.kind != Message.Kind.SCHEDULE:
        # What cannot be read may hold bids for any open auction.
        waiting = Auction.objects.filter(bidding_closes__gt=message.received_at)
        named = [auction for auction in waiting if {auction.code, outbound.identifier(auction.code)} & header.auctions]
        message.auctions.set(
            named if named or message.accepted else waiting.filter(bidding_opens__lte=message.received_at)
        )
    return message
