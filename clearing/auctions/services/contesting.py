"""Contesting provisional results, and deciding on that (HAR 37)."""

from datetime import datetime
from typing import Any

from clearing.auctions.models import Auction, Contestation
from clearing.auctions.services.announcing import cancel
from sap.core.errors import Refusal
from sap.core.market_time import market_day
from sap.database.locking import writing
from sap.documents.mail.services import notify_party
from sap.registry.models import Participant
from sap.registry.services import working_days

STATEMENT = ("contact_name", "contact_email", "contact_phone", "reason", "evidence")  # HAR 37(4)


def why_not_contestable(auction: Auction, participant: Participant, now: datetime) -> str:
    if auction.status != Auction.Status.CLEARED:
        return f"{auction} has no results to contest."
    if not auction.bids.filter(participant=participant).exists():
        return f"{participant.code} did not bid in {auction}."
    if market_day(now) > (last_day := auction.timetable(working_days()).contest_until):
        return f"The results of {auction} could be contested until the end of {last_day} (HAR 37(2))."
    return ""


@writing()
def contest(code: str, participant: Participant, statement: dict[str, str], user: Any, now: datetime) -> Contestation:
    auction = Auction.objects.get(code=code)
    if cause := why_not_contestable(auction, participant, now):
        raise Refusal(cause)
    return Contestation.objects.create(
        auction=auction, participant=participant, filed_by=user, filed_at=now, **{k: statement[k] for k in STATEMENT}
    )


@writing()
def decide(pk: int, upheld: bool, decision: str, user: Any, now: datetime) -> None:
    """Results are never amended: an error that is admitted cancels the auction (HAR 37(6), 52(3))."""
    contestation = Contestation.objects.get(pk=pk)
    if contestation.status != Contestation.Status.OPEN:
        raise Refusal(f"The contestation is already {contestation.status}.")
    contestation.status = Contestation.Status.UPHELD if upheld else Contestation.Status.REJECTED
    contestation.decision, contestation.decided_by, contestation.decided_at = decision, user, now
    contestation.save()
    text = f"Your contestation of {contestation.auction_id} is {contestation.status}. {decision}"
    notify_party(contestation.participant, str(contestation), text, key=f"contestation {pk}")
    if upheld:
        cancel(contestation.auction_id, decision, user, now)
