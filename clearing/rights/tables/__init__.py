"""The input tables of rights."""

from clearing.auctions.tables.checks import refuse_when_closed
from clearing.auctions.tables.inputs import AUCTION
from clearing.rights import models
from clearing.rights.models import Curtailment
from clearing.rights.tables.checks import (
    check_curtailed_nomination,
    check_curtailment,
    check_physical,
    check_return,
    check_transfer,
)
from clearing.rights.tables.consequences import curtailments_written, returns_written, transfers_written
from sap.files.column_types import Choice, Code, Instant, Reference, Text, Whole, YesNo
from sap.files.declarations import TABLES, Column, Table, period_columns, their_periods
from sap.registry.columns import PARTICIPANT, TSO, direction_columns, find_border

USE = [Column("participant", PARTICIPANT, key=True), *direction_columns(), *period_columns(), Column("mw", Whole())]

TABLES.add(
    Table(
        "returns",
        "Rights given back to be sold in a later auction (HAR 38).",
        models.Return,
        [
            Column("participant", PARTICIPANT, key=True),
            Column("auction", AUCTION, "Where the rights came from.", key=True),
            Column("to_auction", AUCTION, key=True),
            *direction_columns(),
            Column("mw", Whole(minimum=1)),
            Column("outside_reductions", YesNo(), "ES-FR and ES-PT only (HAR annex 6).", optional=True),
            Column("notified", Instant(), "Empty counts as before every curtailment.", optional=True),
        ],
        complete_key=find_border,
        check_row=check_return,
        before_write=refuse_when_closed("to_auction"),
        after_write=returns_written,
        after=["offers", "reductions"],
    )
)
TABLES.add(
    Table(
        "transfers",
        "Transfers that the transferee has accepted (HAR 41).",
        models.Transfer,
        [
            Column("transfer", Code(), key=True, field="code"),
            Column("transferor", PARTICIPANT),
            Column("transferee", PARTICIPANT),
            Column("auction", AUCTION, "Where the rights came from."),
            *direction_columns(key=False),
            *period_columns(key=False),
            Column("mw", Whole(minimum=1)),
            Column(
                "accepted", Instant(), "By the transferee. Empty counts as before every curtailment.", optional=True
            ),
        ],
        complete_key=find_border,
        check_row=check_transfer,
        after_write=transfers_written,
        affects=their_periods,
    )
)
TABLES.add(
    Table(
        "nominations",
        "Physical rights that are used (HAR 46).",
        models.Nomination,
        USE,
        complete_key=find_border,
        check_row=check_physical,
        affects=their_periods,
    )
)
TABLES.add(
    Table(
        "curtailments",
        "Curtailments (HAR 56, 57).",
        Curtailment,
        [
            Column("curtailment", Code(), key=True, field="code"),
            *direction_columns(key=False),
            *period_columns(key=False),
            Column("remaining_mw", Whole(), "What all holders keep together."),
            Column("reason", Choice(*Curtailment.Reason.values)),
            Column("stage", Choice(*Curtailment.Stage.values)),
            Column("invoked_by", TSO),
            Column("notified", Instant(), "Orders the curtailments of one stage; empty is last.", optional=True),
            Column("description", Text(4000), "The triggering event (HAR 57(3)).", optional=True),
        ],
        complete_key=find_border,
        check_row=check_curtailment,
        after_write=curtailments_written,
        affects=their_periods,
        after=["border_shares", "returns", "transfers", "nominations"],
    )
)
TABLES.add(
    Table(
        "curtailed_nominations",
        "What the TSOs say is left of a nomination, in place of the computed figure (SAP 44(3)).",
        models.CurtailedNomination,
        [Column("curtailment", Reference(Curtailment, "curtailments"), key=True), *USE],
        complete_key=find_border,
        check_row=check_curtailed_nomination,
        affects=their_periods,
    )
)
TABLES.add(
    Table(
        "balancing_reservations",
        "Physical rights kept for balancing, which are not remunerated (HAR 45(5)).",
        models.BalancingReservation,
        USE,
        complete_key=find_border,
        check_row=check_physical,
        affects=their_periods,
    )
)
TABLES.add(
    Table(
        "day_ahead_shortfalls",
        "Hours in which day-ahead took fewer MW than were free; the rest is paid as `security` (HAR 57(7)).",
        models.DayAheadShortfall,
        [*direction_columns(), *period_columns(), Column("offered_mw", Whole(), "What day-ahead did take.")],
        complete_key=find_border,
        affects=their_periods,
    )
)
