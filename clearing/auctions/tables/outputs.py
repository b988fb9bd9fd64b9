"""The results of the auctions that stand; a cancelled one's are void (HAR 52)."""

from clearing.auctions.models import Allocation, Auction, RejectedBid, Result
from sap.files.declarations import EXPORTS
from sap.files.export import model_export

STANDING = {"auction__status": Auction.Status.CLEARED}

EXPORTS.add(
    model_export(
        "results",
        "Each direction of each auction. `offered_mw` includes returns.",
        Result.objects.filter(**STANDING),
        "auction from to offered_mw requested_mw allocated_mw price income border",
    )
)
EXPORTS.add(
    model_export(
        "allocations",
        "What each winner was awarded, and owes.",
        Allocation.objects.filter(**STANDING),
        "auction participant from to mw mwh amount price border",
    )
)
EXPORTS.add(
    model_export(
        "rejected_bids",
        "Bids excluded at closure, for `capacity`, for `credit`, or because the bidder was `suspended`.",
        RejectedBid.objects.filter(**STANDING),
        "auction participant from to price mw reason border",
    )
)
