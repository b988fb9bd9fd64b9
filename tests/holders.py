"""An invented market with holders, for the tests of rights and compensation."""

from datetime import date, datetime, timedelta

from clearing.rights.services.holdings import Source, holdings_over
from sap.core.direction import Direction
from sap.core.market_time import MARKET_ZONE, hour_of
from sap.documents.mail.models import Mail

DE_FR = Direction("DE", "FR", "DE-FR")
CURTAILMENTS = "curtailment,from,to,start,end,remaining_mw,reason,stage,invoked_by,notified\n"
NOMINATIONS = "participant,from,to,start,end,mw\n"
RETURNS = "participant,auction,to_auction,from,to,mw\n"
TRANSFERS = "transfer,transferor,transferee,auction,from,to,start,end,mw\n"
PRICES = "zone,start,end,price\n"
INCOME = "border,start,end,day_ahead,intraday\n"
BORDERS = "border,zone_a,zone_b,right,day_ahead,cap,compensation,loss_percent\n"


def at(text):
    return datetime.fromisoformat(text).replace(tzinfo=MARKET_ZONE)


def yearly(participant):
    return Source(participant, "Y", DE_FR)


def sell_a_year(market, terms="PTR,implicit,none,spread,0", first_day="2025-01-01"):
    """P01 holds 60 MW and P02 40 MW of DE→FR to the end of 2025, at 2.00. France is always 5.00 dearer."""
    closes = date.fromisoformat(first_day) - timedelta(14)
    market.load_parties()
    market.load(
        borders=f"{BORDERS}DE-FR,DE,FR,{terms}",
        auctions=f"""
            auction,method,first_day,last_day,bidding_opens,bidding_closes
            Y,external,{first_day},2025-12-31,{closes}T10:00,{closes}T14:00""",
        awards="auction,participant,from,to,mw,price\nY,P01,DE,FR,60,2.00\nY,P02,DE,FR,40,2.00",
        collateral="collateral,participant,form,amount,received\n"
        + "\n".join(f"C{n},P0{n},cash,9000000,{closes}" for n in (1, 2, 3)),
        prices=f"{PRICES}DE,2025-01-01,2026-01-01,50\nFR,2025-01-01,2026-01-01,55",
    )
    market.run(str(closes))
    return market


def announce_february(market):
    """10 MW; P03 wins up to 30. It takes returns until 20 January at 10:00, and closes on the 22nd."""
    market.load(
        auctions="""
            auction,method,first_day,last_day,bidding_opens,bidding_closes
            M,ntc,2025-02-01,2025-02-28,2025-01-20T10:00,2025-01-22T14:00""",
        offers="auction,from,to,mw\nM,DE,FR,10",
        bids="""
            auction,participant,from,to,price,mw
            M,P03,DE,FR,3.10,10
            M,P03,DE,FR,3.00,15
            M,P03,DE,FR,2.90,5
            M,P02,DE,FR,1.00,5""",
    )


def cut(remaining, reason="security", stage="before_nomination", *, day="2025-01-10", notified="", code="C1", by="RTE"):
    """A row of curtailments, for the ten hours from 08:00."""
    return f"{code},DE,FR,{day}T08:00,{day}T18:00,{remaining},{reason},{stage},{by},{notified}\n"


def held(when):
    """MW by participant in the hour from then."""
    hour, totals = hour_of(at(when)), {}
    for holding in holdings_over(range(hour, hour + 1)):
        totals[holding.participant] = totals.get(holding.participant, 0) + holding.mw
    return totals


def letters_to(code):
    mail = Mail.objects.filter(participant=code) | Mail.objects.filter(tso=code)
    return [f"{letter.subject}\n{letter.body}" for letter in mail.order_by("pk")]
