"""An auction's input tables."""

from clearing.auctions.models import Auction, Award, Bid, Cnec, Limit, Offer, Reduction
from clearing.auctions.tables import checks
from sap.files.column_types import Amount, Choice, Code, Day, Instant, Number, Reference, Text, Whole
from sap.files.declarations import TABLES, Column, Table, period_columns
from sap.registry.columns import PARTICIPANT, direction_columns, find_border

AUCTION = Reference(Auction, "auctions")
IN_AUCTION = Column("auction", AUCTION, key=True)
PRICE = Amount(maximum=10**6)
while_open = checks.refuse_when_closed("auction")

TABLES.add(
    Table(
        "auctions",
        "Auctions and their products.",
        Auction,
        [
            Column("auction", Code(), key=True, field="code"),
            Column("method", Choice(*Auction.Method.values), "`external` for one cleared elsewhere."),
            Column("first_day", Day(), "Of delivery, included."),
            Column("last_day", Day(), "Included."),
            Column("bidding_opens", Instant()),
            Column("bidding_closes", Instant()),
            Column(
                "returns_close",
                Instant(),
                "The deadline for returns, at which the offer is final; by default when bidding opens.",
                optional=True,
            ),
        ],
        check_row=checks.check_auction,
        before_write=checks.guard_auctions,
    )
)
TABLES.add(
    Table(
        "offers",
        "The capacity offered on each direction, before returns.",
        Offer,
        [
            IN_AUCTION,
            *direction_columns(),
            Column("mw", Whole(), "Empty where a flow-based direction has no bound of its own.", optional=True),
            Column("credit_price_cap", PRICE, "Bids count at no more than this in the credit check.", optional=True),
        ],
        complete_key=find_border,
        check_row=checks.check_offer,
        before_write=checks.guard_offers,
    )
)
TABLES.add(
    Table(
        "reductions",
        "Periods in which less is offered (HAR 30).",
        Reduction,
        [IN_AUCTION, *direction_columns(), *period_columns(), Column("mw", Whole(), "The reduced offer.")],
        complete_key=find_border,
        check_row=checks.check_reduction,
        before_write=while_open,
        after=["offers"],
    )
)
TABLES.add(
    Table(
        "limits",
        "External constraints and technical profiles: one row for each member direction.",
        Limit,
        [IN_AUCTION, Column("limit", Text(), key=True, field="name"), *direction_columns(), Column("mw", Whole())],
        complete_key=find_border,
        check_row=checks.check_cleared_here,
        before_write=while_open,
        after_write=checks.check_limits_agree,
        after=["offers"],
    )
)
TABLES.add(
    Table(
        "cnecs",
        "The flow-based domain: single and grouped critical network elements.",
        Cnec,
        [
            IN_AUCTION,
            Column("cnec", Text(400), key=True, field="name"),
            Column("ram", Number(places=6, maximum=10**7), "The remaining available margin, in MW."),
        ],
        prefixed=Column("ptdf_", Number(20, None, 10), "One column for each zone and virtual hub.", field="ptdfs"),
        check_row=checks.check_cnec,
        before_write=while_open,
        after=["zones", "borders"],
    )
)
TABLES.add(
    Table(
        "bids",
        "Bids. A participant has at most one for each direction and price.",
        Bid,
        [
            IN_AUCTION,
            Column("participant", PARTICIPANT, key=True),
            *direction_columns(),
            Column("price", PRICE, "EUR per MWh.", key=True),
            Column("mw", Whole(minimum=1)),
        ],
        complete_key=find_border,
        check_row=checks.check_cleared_here,
        before_write=checks.guard_bids,
        after=["offers"],
    )
)
TABLES.add(
    Table(
        "awards",
        "The results of an `external` auction.",
        Award,
        [
            IN_AUCTION,
            Column("participant", PARTICIPANT, key=True),
            *direction_columns(),
            Column("mw", Whole(minimum=1)),
            Column("price", PRICE, "EUR per MWh."),
        ],
        complete_key=find_border,
        check_row=checks.check_award,
        before_write=while_open,
        after_write=checks.check_one_price,
    )
)
