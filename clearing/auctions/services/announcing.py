"""What staff decide about an auction: its specifications, a postponement, a cancellation (HAR 29, 51, 52)."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

from clearing.auctions.models import Auction, Contestation, Notice
from clearing.auctions.services.closing import results_changed
from clearing.auctions.timetable import BETWEEN_SPECIFICATIONS
from sap.core.errors import Problem, Refusal
from sap.core.market_time import market_day, stamp
from sap.database.locking import writing
from sap.documents.mail.services import notify_party
from sap.files.loader import load_rows
from sap.registry.models import Participant, Party, Tso
from sap.registry.services import keys_in_force, working_days


def _announced(code: str) -> Auction:
    auction = Auction.objects.get(code=code)
    if auction.status != Auction.Status.ANNOUNCED:
        raise Refusal(f"{auction} is already {auction.status}.")
    return auction


def _announce(auction: Auction, kind: str, text: str, user: Any, now: datetime, to: Iterable[Party] = ()) -> None:
    notice = Notice.objects.create(auction=auction, kind=kind, text=text, published_by=user, published_at=now)
    for party in to:
        notify_party(party, str(notice), text, key=f"auction notice {notice.pk}")


@writing()
def publish_provisional(code: str, user: Any, now: datetime) -> None:
    auction = _announced(code)
    if (published := auction.timetable(working_days()).provisional_specification) <= now:
        raise Refusal(f"The provisional specification has been public since {stamp(published)}.")
    if not auction.offers.exists():
        raise Refusal(f"{auction} offers nothing yet.", "Load its offers first.")
    auction.specified_at = now
    auction.save(update_fields=["specified_at"])
    _announce(auction, Notice.Kind.PROVISIONAL, f"The provisional specification of {auction} is out.", user, now)


@writing()
def publish_final(code: str, user: Any, now: datetime) -> None:
    """Ends the time for returns, unless the provisional specification has promised a later deadline."""
    auction = _announced(code)
    earliest = auction.timetable(working_days()).provisional_specification + BETWEEN_SPECIFICATIONS
    if auction.final_offer_known(now):
        raise Refusal(f"The final specification has been public since {stamp(auction.return_deadline)}.")
    if auction.returns_close:
        raise Refusal(f"Returns are taken until {stamp(auction.returns_close)}.", "It will come out by itself then.")
    if now < earliest:
        cause = "The final specification follows the provisional one by at least four hours (HAR 29(3))."
        raise Refusal(cause, "Publish the provisional one first, and wait.")
    auction.specified_at, auction.finalised_at = earliest - BETWEEN_SPECIFICATIONS, now
    auction.save(update_fields=["specified_at", "finalised_at"])
    _announce(auction, Notice.Kind.FINAL, f"The final specification of {auction} is out.", user, now)


@writing()
def postpone(code: str, opens: datetime | None, closes: datetime, reason: str, user: Any, now: datetime) -> None:
    """Before bidding opens both times can move, and afterwards only its end (HAR 51). The bids stand."""
    auction = _announced(code)
    opens = opens or auction.bidding_opens
    if now >= auction.bidding_closes:
        raise Refusal("Bidding has closed, and the bids are unsealed.", "Cancel it and hold a new auction (HAR 51(2)).")
    if opens < auction.bidding_opens or (opens > auction.bidding_opens and now >= auction.bidding_opens):
        cause = f"The opening at {stamp(auction.bidding_opens)} can only be put off, and only until it has come."
        raise Refusal(Problem(cause, "Leave it empty to keep it.", column="bidding_opens"))
    if closes < auction.bidding_closes or (opens, closes) == (auction.bidding_opens, auction.bidding_closes):
        cause = f"Bidding now closes at {stamp(auction.bidding_closes)}."
        raise Refusal(Problem(cause, "Give a later time.", column="bidding_closes"))
    if (published := auction.timetable(working_days()).provisional_specification) <= now:
        Auction.objects.filter(code=code).update(specified_at=published)  # what is public stays so
    kept = {name: getattr(auction, name) for name in ("method", "first_day", "last_day", "returns_close")}
    row = {"auction": code, **kept, "bidding_opens": opens, "bidding_closes": closes}
    load_rows({"auctions": [row]}, source="a postponement", user=user, now=now)
    text = f"Bidding in {auction} now runs from {stamp(opens)} to {stamp(closes)}. {reason}"
    _announce(auction, Notice.Kind.POSTPONED, text, user, now, Participant.objects.all())


@writing()
def cancel(code: str, reason: str, user: Any, now: datetime) -> None:
    """Its bids, returns and results become void. Instalments already invoiced are credited next (HAR 52)."""
    auction = Auction.objects.get(code=code)
    if auction.status == Auction.Status.CANCELLED:
        raise Refusal(f"{auction} is already cancelled.")
    auction.status, auction.cancelled_at = Auction.Status.CANCELLED, now
    auction.save(update_fields=["status", "cancelled_at"])
    auction.contestations.filter(status=Contestation.Status.OPEN).update(
        status=Contestation.Status.UPHELD,
        decision=f"The auction is cancelled. {reason}",
        decided_by=user,
        decided_at=now,
    )
    results_changed.send(Auction, auctions=[auction])
    keys = keys_in_force(max(auction.first_day, market_day(now)))
    borders = {*auction.offers.values_list("border", flat=True), *auction.results.values_list("border", flat=True)}
    tsos = Tso.objects.filter(code__in={share.tso for border in borders for share in keys.get(border, ())})
    text = f"{auction} is cancelled. Its bids, returns and results are void (HAR 52). {reason}"
    _announce(auction, Notice.Kind.CANCELLED, text, user, now, [*Participant.objects.all(), *tsos])
