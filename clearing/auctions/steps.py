from clearing.auctions.services.bidding import enter_default_bids
from sap.core.market_time import ONE_DAY, midnight
from sap.days import STEPS, MarketDay, Stage, Step


def open_auctions(day: MarketDay) -> None:
    enter_default_bids(min(day.now, midnight(day.date + ONE_DAY)), notify=not day.approve)


# In the stage of closing, so that it runs again after a wait for the closure; within a stage, steps go by name.
STEPS.add(Step("apply default bids", Stage.AUCTIONS, open_auctions))
