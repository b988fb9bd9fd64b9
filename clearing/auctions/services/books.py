"""Reading auctions into the books that the rules work on."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from datetime import datetime

from clearing.auctions import rules
from clearing.auctions.models import Auction, Bid, Offer, Reduction
from sap.core.direction import Direction
from sap.core.market_time import hour_of
from sap.registry.models import DIRECTION

ReturnsByAuction = Mapping[str, Mapping[Direction, rules.Returned]]


def open_for_bids(at: datetime) -> list[Auction]:
    announced = Auction.objects.filter(status=Auction.Status.ANNOUNCED).exclude(method=Auction.Method.EXTERNAL)
    return list(announced.filter(bidding_opens__lte=at, bidding_closes__gt=at))


def reductions_of(codes: Collection[str]) -> dict[tuple[str, Direction], tuple[rules.Band, ...]]:
    found: dict[tuple[str, Direction], tuple[rules.Band, ...]] = defaultdict(tuple)
    for row in Reduction.objects.filter(auction__in=codes).order_by("start"):
        found[row.auction_id, row.direction] += (rules.Band(hour_of(row.start), hour_of(row.end), row.mw),)
    return found


def read_books(
    auctions: Sequence[Auction], returns: ReturnsByAuction, participants: Collection[str] | None = None
) -> list[rules.Book]:
    """The auctions after the capacity check, with the bids of all participants or of those named."""
    codes = [auction.code for auction in auctions]
    reductions = reductions_of(codes)
    offers: dict[str, dict[Direction, rules.Offer]] = defaultdict(dict)
    for row in Offer.objects.filter(auction__in=codes):
        offer = rules.Offer(row.mw, reductions[row.auction_id, row.direction], row.credit_price_cap)
        returned = returns.get(row.auction_id, {}).get(row.direction, rules.Returned())
        offers[row.auction_id][row.direction] = offer.plus(returned)
    wanted = Bid.objects.filter(auction__in=codes)
    if participants is not None:
        wanted = wanted.filter(participant__in=participants)
    bids = defaultdict(list)
    for code, participant, price, mw, *direction in wanted.values_list(
        "auction_id", "participant_id", "price", "mw", *DIRECTION
    ):
        bids[code].append(rules.Bid(participant, Direction(*direction), price, mw))
    return [
        rules.check_capacity(
            rules.Book(
                auction.code,
                auction.product,
                offers[auction.code],
                rules.by_participant(bids[auction.code]),
                {direction: returned.mw for direction, returned in returns.get(auction.code, {}).items()},
            )
        )
        for auction in auctions
    ]
