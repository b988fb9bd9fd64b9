"""What bidding needs to know from the apps above it. They register it in their `auction_hooks` module."""

from collections.abc import Callable, Sequence
from datetime import datetime
from typing import NamedTuple

from clearing.auctions.models import Auction
from clearing.auctions.services.books import ReturnsByAuction
from sap.core.money import Cents
from sap.hooks import Hook


class Cover(NamedTuple):
    obligation: Cents  # the maximum payment obligation of a participant's bids in all open auctions
    credit_limit: Cents  # before those bids


RETURNS: Hook[Callable[[Sequence[Auction]], ReturnsByAuction]] = Hook("auction_hooks")
COVER: Hook[Callable[[str, Auction, datetime], Cover]] = Hook("auction_hooks")


def returns_to(auctions: Sequence[Auction]) -> ReturnsByAuction:
    (returned_to,) = RETURNS
    return returned_to(auctions)


def cover_of(participant: str, auction: Auction, now: datetime) -> Cover:
    (cover,) = COVER
    return cover(participant, auction, now)
