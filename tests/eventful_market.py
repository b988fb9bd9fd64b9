"""January 2025 on DE-FR with everything that can happen to a right, on top of the first invoice's market."""

from sap.documents.models import Document

CURTAILMENTS = """
    curtailment,from,to,start,end,remaining_mw,reason,stage,invoked_by
    C1,DE,FR,2025-01-02T08:00,2025-01-02T12:00,50,security,before_nomination,RTE
    C2,DE,FR,2025-01-03T08:00,2025-01-03T10:00,40,force_majeure,after_nomination,RTE
    C3,DE,FR,2025-01-04T08:00,2025-01-04T10:00,10,emergency,after_firmness,AMPRION
"""


def load_eventful_january(market, day_ahead_income=30_000):
    """With the default income, the cap leaves part of the claims."""
    market.load_first_invoice()
    market.load(
        borders="border,zone_a,zone_b,region,right,cap\nDE-FR,DE,FR,Core,PTR,yearly",
        auctions="""
            auction,method,first_day,last_day,bidding_opens,bidding_closes
            M-JAN,ntc,2025-01-01,2025-01-31,2024-12-26T10:00,2024-12-27T14:00
        """,
        offers="auction,from,to,mw\nM-JAN,DE,FR,5",
        bids="auction,participant,from,to,price,mw\nM-JAN,P02,DE,FR,1.11,10\nM-JAN,P04,DE,FR,1,5",
        returns="participant,auction,to_auction,from,to,mw\nP01,DE-FR-Y-2025,M-JAN,DE,FR,5",
        transfers="""
            transfer,transferor,transferee,auction,from,to,start,end,mw
            T1,P01,P03,DE-FR-Y-2025,DE,FR,2025-01-06,2025-01-08,7
        """,
        nominations="participant,from,to,start,end,mw\nP01,DE,FR,2025-01-03,2025-01-05,30",
        curtailments=CURTAILMENTS,
        prices="""
            zone,start,end,price
            FR,2025-01-02T08:00,2025-01-02T12:00,180
            FR,2025-01-20T10:00,2025-01-20T12:00,none
            FR,2025-01-21T10:15,2025-01-21T10:30,120.55
        """,
        daily_prices="from,to,start,end,price\nDE,FR,2025-01-20T10:00,2025-01-20T11:00,2.50",
        short_term_income=f"border,start,end,day_ahead,intraday\nDE-FR,2025-01-01,2025-02-01,{day_ahead_income},0",
    )


def issued_to(code, month, kind="invoice"):
    party = {"tso" if kind == "statement" else "participant": code}
    return Document.objects.get(kind=kind, period=f"{month}-01", **party)
