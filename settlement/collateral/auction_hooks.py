from datetime import datetime

from clearing.auctions.hooks import COVER, Cover
from clearing.auctions.models import Auction
from settlement.collateral.services.credit import credit_limits


@COVER.add
def cover_of_open_bids(participant: str, auction: Auction, now: datetime) -> Cover:
    """HAR 34(1), 34(4)."""
    credit = credit_limits({participant: [auction.product]}, now)[participant]
    return Cover(credit.open_bids, max(0, credit.before_floor + credit.open_bids))
