"""What an auction's specification offers (HAR 29)."""

from dataclasses import dataclass

from clearing.auctions.hooks import returns_to
from clearing.auctions.models import Auction, Offer, Reduction
from clearing.auctions.rules import Returned
from sap.core.direction import Direction


@dataclass(frozen=True)
class Offered:
    offer: Offer
    returned: Returned

    @property
    def final_mw(self) -> int | None:
        """HAR 29(4)."""
        return None if self.offer.mw is None else self.offer.mw + self.returned.mw

    def final_mw_in(self, reduction: Reduction) -> int:
        return reduction.mw + self.returned.mw_in_reductions


def offers_of(auction: Auction) -> dict[Direction, Offered]:
    returned = returns_to([auction]).get(auction.code, {})
    offers = sorted(auction.offers.select_related("border"), key=lambda offer: offer.direction)
    return {offer.direction: Offered(offer, returned.get(offer.direction, Returned())) for offer in offers}
