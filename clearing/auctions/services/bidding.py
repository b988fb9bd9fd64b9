"""Taking bids from the portal, the API and staff, and acknowledging them (HAR 31 to 34, 50)."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any

from django.db.models import Exists, OuterRef

from clearing.auctions.hooks import cover_of
from clearing.auctions.models import Auction, Bid, DefaultBid, Offer, Submission
from clearing.auctions.services.offers import offers_of
from sap.core.direction import Direction
from sap.core.errors import Problem, Refusal
from sap.core.market_time import stamp
from sap.core.money import Cents, grouped, plain
from sap.database.bulk import insert_rows
from sap.database.locking import writing
from sap.documents.mail.services import notify_party
from sap.registry.models import DIRECTION, Participant
from sap.registry.services import restricted_participants

Ladder = Sequence[tuple[Cents, int]]  # price and MW of one participant's bids on one direction
BidSet = Mapping[Direction, Ladder]

HIGHEST_PRICE, MOST_MW, MOST_BIDS = 10**8, 10**6, 200


def on_direction(direction: Direction) -> dict[str, str]:
    return dict(zip(DIRECTION, direction, strict=True))


def standing_bids(auction: Auction, participant: Participant) -> dict[Direction, list[tuple[Cents, int]]]:
    bids = defaultdict(list)
    for bid in Bid.objects.filter(auction=auction, participant=participant).order_by("-price"):
        bids[bid.direction].append((bid.price, bid.mw))
    return dict(sorted(bids.items()))


def submit_bids(
    auction: Auction,
    participant: Participant,
    bids: BidSet,
    *,
    user: Any,
    now: datetime,
    channel: str = Submission.Channel.API,
    request: str = "",
) -> Submission:
    """Replaces the participant's bids on each direction named; none cancels them (HAR 31(2)).

    All of it is registered or nothing, and then the earlier bids stand. A refusal is recorded too, and raised.
    """
    with writing():
        enter_default_bids(now)
        auction = Auction.objects.get(pk=auction.pk)
        submission = _received(auction, participant.code, bids, now, channel)
        submission.user, submission.request = user, request
        problems = list(_gate_problems(auction, participant, now)) or list(_bid_problems(auction, bids, now))
        if problems:
            submission.refusal = str(Refusal(problems))
            submission.save()
        else:
            _register(submission, bids, warn=True)
            if channel == Submission.Channel.ON_BEHALF:
                _send_acknowledgement(submission, "As you asked, the platform has entered bids for you")
    if problems:
        raise Refusal(problems)
    return submission


def _gate_problems(auction: Auction, participant: Participant, now: datetime) -> Iterator[Problem]:
    if auction.status == Auction.Status.CANCELLED:
        yield Problem(f"{auction} is cancelled.", "See the calendar for the next auction.")
    elif auction.method == Auction.Method.EXTERNAL:
        yield Problem(f"{auction} is held elsewhere.", "Send your bids to the office that holds it.")
    elif now < auction.bidding_opens:
        yield Problem(f"Bidding in {auction} opens at {stamp(auction.bidding_opens)}.", "Send the bids from then on.")
    elif not auction.takes_bids(now):
        yield Problem(f"Bidding in {auction} closed at {stamp(auction.bidding_closes)}.", "Earlier bids stand.")
    if participant.code in restricted_participants(now):
        yield Problem(f"{participant.code} is suspended or terminated (HAR 32(1)).", "Contact the platform.")


def _bid_problems(auction: Auction, bids: BidSet, now: datetime) -> Iterator[Problem]:
    if not bids:
        yield Problem("No direction is named.", "Name each direction whose bids are to be replaced or cancelled.")
    offers = offers_of(auction)
    for direction, ladder in bids.items():
        if direction not in offers:
            yield Problem(f"{auction} does not offer {direction}.", "Correct the direction.")
            continue
        yield from ladder_problems(direction, ladder)
        offered, asked = offers[direction].final_mw, sum(mw for _, mw in ladder)
        if offered is not None and asked > offered and auction.final_offer_known(now):
            yield Problem(
                f"The bids on {direction} add up to {asked} MW, more than the {offered} MW offered (HAR 31(3)).",
                "Ask for less. Until then, earlier bids stand.",
            )


def ladder_problems(direction: Direction, ladder: Ladder) -> Iterator[Problem]:
    """HAR 31(1)(e), 31(1)(f)."""
    if len(ladder) > MOST_BIDS:
        yield Problem(f"There are {len(ladder)} bids on {direction}.", f"Send at most {MOST_BIDS}.")
    if not all(0 <= price <= HIGHEST_PRICE for price, _ in ladder):
        yield Problem(f"A price on {direction} is out of range.", f"Bid from 0.00 to {grouped(HIGHEST_PRICE)} EUR/MWh.")
    if not all(1 <= mw <= MOST_MW for _, mw in ladder):
        yield Problem(f"A quantity on {direction} is out of range.", f"Ask for 1 to {MOST_MW:,} whole MW.")
    for price, count in Counter(price for price, _ in ladder).items():
        if count > 1:
            yield Problem(f"{count} bids on {direction} have the price {plain(price)}.", "Merge them into one.")


def _received(auction: Auction, participant: str, bids: BidSet, now: datetime, channel: str) -> Submission:
    # Counted for each participant, because a common series would tell how busy the rivals are.
    count = Submission.objects.filter(auction=auction, participant=participant).count()
    return Submission(
        number=f"{auction.code}~{participant}~{count + 1}",
        auction=auction,
        participant_id=participant,
        received_at=now,
        channel=channel,
        bids=[[*direction, sorted(map(list, ladder), reverse=True)] for direction, ladder in sorted(bids.items())],
    )


def _register(submission: Submission, bids: BidSet, *, warn: bool) -> None:
    auction, participant = submission.auction, submission.participant_id
    for direction in bids:
        Bid.objects.filter(auction=auction, participant=participant, **on_direction(direction)).delete()
    rows = ((auction.code, participant, *direction, *bid) for direction, ladder in bids.items() for bid in ladder)
    insert_rows(Bid, ["auction_id", "participant_id", *DIRECTION, "price", "mw"], rows)
    submission.warning = credit_warning(auction, participant, submission.received_at) if warn else ""
    submission.save()


def credit_warning(auction: Auction, participant: str, now: datetime) -> str:
    """Bids above the credit limit are registered all the same; only the check at closure excludes (HAR 34(1))."""
    obligation, limit = cover_of(participant, auction, now)
    if obligation <= limit:
        return ""
    return (
        f"Your bids in open auctions could cost {grouped(obligation)} EUR, and your credit limit is {grouped(limit)} "
        "EUR. Add collateral before bidding closes, or your lowest bids will be excluded (HAR 34)."
    )


def _send_acknowledgement(submission: Submission, lead: str) -> None:
    """Staff can read the outbox, so the mail holds neither the bids nor what they could cost."""
    text = f"{lead} in {submission.auction_id}. Acknowledgement {submission.number} in the portal lists them."
    if submission.warning:
        text += " They exceed your credit limit (HAR 34(1))."
    notify_party(submission.participant, f"Bids registered in {submission.auction_id}", text, key=submission.number)


@writing()
def enter_default_bids(now: datetime, *, notify: bool = True) -> None:
    """In each auction that has opened, once. The check at closure cuts what exceeds the offer (HAR 33(2), 33(3))."""
    opened = Auction.objects.filter(status=Auction.Status.ANNOUNCED, has_default_bids=False, bidding_opens__lte=now)
    opened = opened.exclude(method=Auction.Method.EXTERNAL).filter(
        Exists(Offer.objects.filter(auction=OuterRef("pk"))),
        Exists(DefaultBid.objects.filter(placed_at__lte=OuterRef("bidding_opens"))),
    )
    for auction in list(opened):
        for participant, bids in _defaults_for(auction).items():
            submission = _received(auction, participant, bids, auction.bidding_opens, Submission.Channel.DEFAULT)
            _register(submission, bids, warn=auction.takes_bids(now))
            if notify:
                _send_acknowledgement(submission, "Your default bids have been entered")
        Auction.objects.filter(pk=auction.pk).update(has_default_bids=True)


def _defaults_for(auction: Auction) -> dict[str, dict[Direction, list[tuple[Cents, int]]]]:
    """Bids that were loaded for the auction itself go before a default on the same direction."""
    offered = {offer.direction for offer in auction.offers.all()}
    taken = set(Bid.objects.filter(auction=auction).values_list("participant_id", *DIRECTION))
    defaults = DefaultBid.objects.filter(timeframe=auction.timeframe, placed_at__lte=auction.bidding_opens)
    found: dict[str, dict[Direction, list[tuple[Cents, int]]]] = defaultdict(lambda: defaultdict(list))
    for bid in defaults.exclude(participant__in=restricted_participants(auction.bidding_opens)):
        if bid.direction in offered and (bid.participant_id, *bid.direction) not in taken:
            found[bid.participant_id][bid.direction].append((bid.price, bid.mw))
    return found


@writing()
def set_default_bids(
    participant: Participant, timeframe: str, direction: Direction, ladder: Ladder, now: datetime
) -> None:
    """Replaces or cancels them for the auctions that have not yet opened (HAR 33(4), 33(5))."""
    if problems := list(ladder_problems(direction, ladder)):
        raise Refusal(problems)
    enter_default_bids(now)
    key = {"participant": participant, "timeframe": timeframe, **on_direction(direction)}
    DefaultBid.objects.filter(**key).delete()
    DefaultBid.objects.bulk_create(DefaultBid(**key, price=price, mw=mw, placed_at=now) for price, mw in ladder)
