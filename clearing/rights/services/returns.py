"""Returns that participants notify themselves (HAR 39)."""

from datetime import datetime
from typing import Any

from clearing.auctions.models import Auction
from clearing.rights.models import Return
from clearing.rights.services import letters
from clearing.rights.services.holdings import (
    Source,
    holdings_over,
    hours_from,
    refuse_if_restricted,
    refuse_unless_free,
)
from clearing.rights.services.reading import returned_bands
from sap.core.errors import Problem, Refusal
from sap.core.market_time import market_day, midnight, stamp
from sap.database.locking import writing
from sap.files.loader import load_rows


def takes_returns(auction: Auction, now: datetime) -> bool:
    return auction.status == Auction.Status.ANNOUNCED and not auction.final_offer_known(now)


def returnable(participant: str, now: datetime) -> list[tuple[Source, Auction]]:
    """The rights that the participant holds in the product of an auction which offers them and takes returns."""
    coming = Auction.objects.filter(status=Auction.Status.ANNOUNCED, bidding_closes__gt=now)
    targets = [row for row in coming.order_by("bidding_closes").prefetch_related("offers") if takes_returns(row, now)]
    held = holdings_over(hours_from(market_day(now)), participant)
    sources = Auction.objects.in_bulk({holding.auction for holding in held})
    found = []
    for target in targets:
        offered, start = {offer.direction for offer in target.offers.all()}, midnight(target.first_day)
        fitting = {
            Source(participant, holding.auction, holding.direction)
            for holding in held
            if holding.direction in offered
            and holding.end > start
            and sources[holding.auction].first_day <= target.first_day
            and sources[holding.auction].last_day >= target.last_day
        }
        found += [(source, target) for source in sorted(fitting)]
    return found


@writing()
def notify_return(
    source: Source,
    to_auction: str,
    mw: int,
    *,
    outside_reductions: bool = False,
    user: Any,
    now: datetime,
    channel: str,
) -> Return | None:
    """Notifies a return or replaces it; 0 MW cancels it (HAR 39(6))."""
    target = Auction.objects.get(code=to_auction)
    if not takes_returns(target, now):
        cause = f"{target} took returns until {stamp(target.return_deadline)} (HAR 39(1))."
        if target.status == Auction.Status.CANCELLED:
            cause = f"{target} is cancelled."
        raise Refusal(cause, "Return the rights to a later auction, or transfer them.")
    refuse_if_restricted(source.participant, now)
    from_zone, to_zone, border = source.direction
    key = {"participant": source.participant, "auction": source.auction, "to_auction": to_auction, "border": border}
    stored = Return.objects.filter(**key, from_zone=from_zone)
    row, earlier = {**key, "from": from_zone, "to": to_zone}, stored.first()
    if mw:
        row |= {"mw": str(mw), "outside_reductions": "yes" if outside_reductions else "no"}
        row["notified"] = now.replace(microsecond=0).isoformat()
    elif earlier:
        letters.return_answered(earlier, now, cancelled=True)
        load_rows({"returns": [{**row, "withdrawn": "yes"}]}, source=channel, user=user, now=now)
        return None
    else:
        raise Refusal(Problem("There is no such return to cancel.", "Return at least 1 MW (HAR 38(3)).", column="mw"))
    covered = stored.filter(mw__gte=mw, outside_reductions=outside_reductions, status=Return.Status.NOTIFIED).exists()
    load_rows({"returns": [row]}, source=channel, user=user, now=now)
    returned = stored.get()
    if not covered:
        stored.update(status=Return.Status.LAPSED)  # so that the holding is judged without this return
        refuse_unless_free(source, returned_bands(returned), now)
        stored.update(status=returned.status)
    letters.return_answered(returned, now, cancelled=False)
    return returned
