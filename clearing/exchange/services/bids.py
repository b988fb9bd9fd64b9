"""A bid document replaces its sender's bids on the directions that it, or its last revision, names (HAR 31(2))."""

from collections import defaultdict

from clearing.auctions.models import Auction, Bid
from clearing.auctions.services.bidding import submit_bids
from clearing.exchange.cim.codes import Reason
from clearing.exchange.cim.inbound import SentBid, bids_in
from clearing.exchange.cim.outbound import identifier
from clearing.exchange.services.delivery import Delivery, rejecting
from clearing.exchange.services.parties import Areas
from sap.core.direction import Direction
from sap.core.money import Cents, euros, plain
from sap.files.sheets import CellError, at

Book = dict[Direction, dict[Cents, int]]  # MW by price


def take_bids(delivery: Delivery) -> str:
    sent = bids_in(delivery.document, delivery.file)
    earlier = [] if delivery.earlier is None else bids_in(delivery.earlier, delivery.file)
    if not sent and not earlier:
        raise delivery.rejection("The document has no bids.", "To cancel bids, send it as a new revision of theirs.")
    market, books = _Market(), defaultdict[Auction, Book](dict)
    for bid in earlier:
        with at(delivery.file, 0):
            auction, direction = market.place_of(bid)
        books[auction][direction] = {}
    for bid in sent:
        with at(delivery.file, bid.line):
            auction, direction = market.place_of(bid)
            _check_product(bid, auction)
            curve = books[auction].setdefault(direction, {})
            if bid.mw and bid.price in curve:
                raise CellError(
                    f"Two bids on {direction} have the price {plain(bid.price)}.", "Join them (HAR 31(1)(e))."
                )
        if bid.mw:
            curve[bid.price] = bid.mw
    return " ".join(_register(auction, book, delivery) for auction, book in books.items())


class _Market:
    def __init__(self) -> None:
        self._areas = Areas()
        self._codes = {identifier(code): code for code in Auction.objects.values_list("code", flat=True)}
        self._offered: dict[str, tuple[Auction, list[Direction]]] = {}

    def place_of(self, bid: SentBid) -> tuple[Auction, Direction]:
        if not (code := self._codes.get(identifier(bid.auction))):
            raise CellError(f"There is no auction '{bid.auction[:60]}'.", "Check auction.mRID.")
        if code not in self._offered:
            auction = Auction.objects.get(code=code)
            self._offered[code] = auction, [offer.direction for offer in auction.offers.all()]
        auction, offered = self._offered[code]
        zones = self._areas.zones(bid.from_area, bid.to_area)
        directions = [direction for direction in offered if direction[:2] == zones]
        if not directions:
            raise CellError(f"{auction} does not offer {'→'.join(zones)}.", "Rights run from out_Domain to in_Domain.")
        if len(directions) > 1:
            cause = f"{auction} offers {'→'.join(zones)} on several borders, which a bid document cannot tell apart."
            raise CellError(cause, "Bid in the portal, or through the JSON API.")
        return auction, directions[0]


def _check_product(bid: SentBid, auction: Auction) -> None:
    if bid.hours != auction.product.hours:
        cause = f"The bid's period is not the product of {auction}, {auction.first_day} to {auction.last_day}."
        raise CellError(cause, "Let it run from midnight to midnight in market time, written in UTC.")


def _register(auction: Auction, book: Book, delivery: Delivery) -> str:
    count = sum(map(len, book.values()))
    outcome = f"{count} bid{'s' * (count != 1)} in {auction}, in place of any on {', '.join(map(str, book))}."
    if delivery.by_staff:
        _load(auction, book, delivery)
        return outcome
    bids = {direction: list(curve.items()) for direction, curve in book.items()}
    with rejecting(Reason.AGAINST_MARKET_RULES if auction.takes_bids(delivery.now) else Reason.GATE_CLOSED):
        submission = submit_bids(auction, delivery.participant, bids, user=delivery.user, now=delivery.now)
    return f"{outcome} Submission {submission.number}. {submission.warning}".strip()


def _load(auction: Auction, book: Book, delivery: Delivery) -> None:
    def row(direction: Direction, price: Cents, **more: object) -> dict[str, object]:
        where = dict(zip(("from", "to", "border"), direction, strict=True))
        return {"auction": auction, "participant": delivery.participant, **where, "price": euros(price), **more}

    rows = [row(direction, price, mw=mw) for direction, curve in book.items() for price, mw in curve.items()]
    for old in Bid.objects.filter(auction=auction, participant=delivery.participant):
        if old.direction in book and old.price not in book[old.direction]:
            rows.append(row(old.direction, old.price, withdrawn=True))
    delivery.load("bids", rows)
