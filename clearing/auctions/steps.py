from datetime import date

from django.db.models import Min

from clearing.auctions.models import Auction, DefaultBid
from clearing.auctions.services.bidding import enter_default_bids
from sap.core.market_time import ONE_DAY, market_day, midnight
from sap.days import STEPS, MarketDay, Stage, Step


def open_auctions(day: MarketDay) -> None:
    enter_default_bids(min(day.now, midnight(day.date + ONE_DAY)), notify=not day.approve)


def next_opening() -> date | None:
    if not DefaultBid.objects.exists():
        return None
    waiting = Auction.objects.filter(status=Auction.Status.ANNOUNCED, has_default_bids=False)
    opens = waiting.aggregate(first=Min("bidding_opens"))["first"]
    return opens and market_day(opens) - ONE_DAY  # the step of the day before reaches up to midnight


# In the stage of closing, so that it runs again after a wait for the closure; within a stage, steps go by name.
STEPS.add(Step("apply default bids", Stage.AUCTIONS, open_auctions, next_day=next_opening))
