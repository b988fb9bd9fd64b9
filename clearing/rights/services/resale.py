"""Returned rights on their way into the next auction."""

from collections import defaultdict
from collections.abc import Sequence

from clearing.auctions.models import Auction
from clearing.auctions.rules import Returned
from clearing.auctions.services.books import ReturnsByAuction
from clearing.rights.models import Return
from clearing.rights.rules.holdings import overdrawn
from clearing.rights.services.lapsing import lapse_returns
from clearing.rights.services.reading import read_rights, standing_returns
from sap.core.direction import Direction
from sap.core.errors import Refusal


def returned_to(auctions: Sequence[Auction]) -> ReturnsByAuction:
    totals: dict[str, dict[Direction, Returned]] = defaultdict(dict)
    for row in standing_returns().filter(to_auction__in=auctions):
        mw, in_reductions = totals[row.to_auction_id].get(row.direction, Returned())
        in_reductions += 0 if row.outside_reductions else row.mw
        totals[row.to_auction_id][row.direction] = Returned(mw + row.mw, in_reductions)
    return totals


def accept_returns(group: Sequence[Auction]) -> ReturnsByAuction:
    """At closure: the returns to these auctions must be covered by holdings (HAR 39(3)(b))."""
    lapse_returns(standing_returns().filter(to_auction__in=group))
    returns = list(standing_returns().filter(to_auction__in=group))
    problems = []
    for hours in {row.to_auction.product.hours for row in returns}:
        here = [row for row in returns if row.to_auction.product.hours == hours]
        holders = {(row.direction, row.participant_id, row.auction_id) for row in here}
        for direction, rights in read_rights(hours, {row.border_id for row in here}).items():
            lots = [lot for lot in rights.lots if (direction, lot.participant, lot.auction) in holders]
            problems += overdrawn(direction, lots)
    if problems:
        raise Refusal(dict.fromkeys(problems))
    Return.objects.filter(pk__in=[row.pk for row in returns]).update(status=Return.Status.RESOLD)
    return returned_to(group)
