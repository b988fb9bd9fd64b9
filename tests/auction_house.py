"""Auctions for March 2025 in the first-invoice market, with a clock that the test sets."""

from datetime import datetime

from clearing.auctions.models import Auction
from clearing.auctions.services import bidding
from sap.core.direction import Direction
from sap.core.market_time import MARKET_ZONE
from sap.registry.models import Participant
from tests.markets import FIRST_INVOICE

DE_FR, FR_DE = Direction("DE", "FR", "DE-FR"), Direction("FR", "DE", "DE-FR")
HEADER = "auction,method,first_day,last_day,bidding_opens,bidding_closes,returns_close"


def at(text):
    return datetime.fromisoformat(text).replace(tzinfo=MARKET_ZONE)


class AuctionHouse:
    """M offers 100 MW each way on DE-FR. Bidding runs from Wednesday 19 February 10:00 to Friday 21 February 14:00."""

    def __init__(self, market, monkeypatch):
        self.market, self.now = market, at("2025-02-20 12:00")
        monkeypatch.setattr("django.utils.timezone.now", lambda: self.now)
        market.load_parties()
        market.load(collateral=(FIRST_INVOICE / "collateral.csv").read_text().replace("2024-10-02", "2025-02-17"))
        self.announce()

    def announce(self, method="ntc", closes="2025-02-21T14:00", returns_close=""):
        self.market.load(
            auctions=f"{HEADER}\nM,{method},2025-03-01,2025-03-31,2025-02-19T10:00,{closes},{returns_close}",
            offers="auction,from,to,mw\nM,DE,FR,100\nM,FR,DE,100",
        )

    @property
    def auction(self):
        return Auction.objects.get(code="M")

    def set_clock(self, text):
        self.now = at(text)

    def bid(self, code, *ladder, direction=DE_FR):
        participant = Participant.objects.get(code=code)
        return bidding.submit_bids(self.auction, participant, {direction: ladder}, user=None, now=self.now)

    def standing(self, code):
        return bidding.standing_bids(self.auction, Participant.objects.get(code=code))

    def close(self):
        self.set_clock("2025-02-21 15:00")
        self.market.run("2025-02-21", now=self.now)

    def close_jointly(self):
        """A CNEC lets 80 MW through on DE→FR: P01 wins 60, P02 20 at 4.00 and P03 nothing. FR→DE is shut."""
        self.market.load(
            cnecs="auction,cnec,ram,ptdf_DE,ptdf_FR\nM,Rhine crossing,40,0.3,-0.2\nM,Idle line,500,0.1,0",
            limits="auction,limit,from,to,mw\nM,French export,FR,DE,0",
        )
        self.bid("P01", (500, 60))
        self.bid("P02", (400, 50))
        self.bid("P03", (333, 50))
        self.bid("P03", (120, 10), direction=FR_DE)
        self.close()
