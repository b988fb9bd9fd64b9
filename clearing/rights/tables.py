"""The input tables of rights."""

from datetime import timedelta

from clearing.auctions.services.books import reductions_of
from clearing.auctions.tables.checks import auctions_of, check_within_product, offered_mw, refuse_when_closed
from clearing.auctions.tables.inputs import AUCTION
from clearing.rights import models
from clearing.rights.models import Curtailment
from sap.core.market_time import market_day
from sap.files.column_types import Choice, Code, Instant, Reference, Text, Whole, YesNo
from sap.files.context import LoadContext, Row, RowError
from sap.files.declarations import TABLES, Column, Table, period_columns, their_periods
from sap.registry.columns import PARTICIPANT, TSO, borders_of, direction_columns, direction_of, find_border
from sap.registry.models import Border
from sap.registry.services import keys_in_force

SOUTH_WEST = ({"ES", "FR"}, {"ES", "PT"})  # HAR annex 6


def check_return(row: Row, context: LoadContext) -> None:
    source, target = (auctions_of(context)[row[name]] for name in ("auction_id", "to_auction_id"))
    if target.bidding_closes <= source.bidding_closes:
        raise RowError("to_auction", f"{target} does not close after {source}.", "Name a later auction (HAR 38(1)).")
    if target.first_day < source.first_day or target.last_day > source.last_day:
        raise RowError(
            "to_auction", f"The product of {target} is not within that of {source}.", "Name another auction."
        )
    offered_mw(row, context, target.code)
    if row["outside_reductions"]:
        direction, hours = direction_of(row.values), target.product.hours
        if {direction.from_zone, direction.to_zone} not in SOUTH_WEST:
            cause = "Only returns on ES-FR and ES-PT may leave out reduction periods (HAR annex 6)."
            raise RowError("outside_reductions", cause, "Return a constant band.")
        reductions = reductions_of([source.code, target.code])
        theirs, ours = (
            {hour for band in reductions[auction.code, direction] for hour in range(*band[:2]) if hour in hours}
            for auction in (source, target)
        )
        if theirs != ours:
            cause = f"{source} and {target} do not have the same reduction periods (HAR annex 6)."
            raise RowError("outside_reductions", cause, "Return a constant band.")


def check_transfer(row: Row, context: LoadContext) -> None:
    if row["transferor_id"] == row["transferee_id"]:
        raise RowError("transferee", "The transferee is the transferor.", "Name another participant.")
    check_within_product(row, auctions_of(context)[row["auction_id"]])


def check_physical(row: Row, context: LoadContext) -> None:
    if borders_of(context)[row["border_id"]].right != Border.Right.PTR:
        cause = f"{row['border_id']} has financial rights, which cannot be used physically (HAR 45(2))."
        raise RowError("to", cause, "Leave the row out.")


def check_curtailment(row: Row, context: LoadContext) -> None:
    reason, stage, border = row["reason"], row["stage"], borders_of(context)[row["border_id"]]
    firm = stage == Curtailment.Stage.AFTER_FIRMNESS
    if reason == Curtailment.Reason.SECURITY and firm:
        raise RowError("stage", "After firmness no right is curtailed for security (HAR 56).", "Use emergency.")
    if reason == Curtailment.Reason.EMERGENCY and not firm:
        raise RowError(
            "stage", "An emergency curtails only after firmness (HAR 56).", "Use security or after_firmness."
        )
    if border.right == Border.Right.FTR and stage != Curtailment.Stage.BEFORE_NOMINATION:
        raise RowError("stage", f"{border} has financial rights, which nobody nominates.", "Use before_nomination.")
    days = {market_day(row["start"]), market_day(row["end"] - timedelta(hours=1))}
    keys = (context.cached(f"keys {day}", lambda day=day: keys_in_force(day)) for day in days)  # type: ignore[misc]
    tsos = sorted({share.tso for key in keys for share in key.get(border.code, ())})
    if row["invoked_by_id"] not in tsos:
        remedy = f"Name one of {', '.join(tsos)}." if tsos else "Load the border's border_shares."
        raise RowError("invoked_by", f"{row['invoked_by_id']} is not a TSO of {border} (HAR 57(1)).", remedy)


def check_curtailed_nomination(row: Row, context: LoadContext) -> None:
    curtailment = context.cached("curtailments", Curtailment.objects.in_bulk)[row["curtailment_id"]]
    if curtailment.stage == Curtailment.Stage.BEFORE_NOMINATION:
        raise RowError("curtailment", f"{curtailment} came before nomination.", "Correct the nomination instead.")
    within = curtailment.start <= row["start"] and row["end"] <= curtailment.end
    if curtailment.direction != direction_of(row.values) or not within:
        raise RowError("curtailment", f"{curtailment} does not cover this direction and period.", "Correct the row.")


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
        ],
        complete_key=find_border,
        check_row=check_return,
        before_write=refuse_when_closed("to_auction"),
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
        ],
        complete_key=find_border,
        check_row=check_transfer,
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
        affects=their_periods,
        after=["border_shares"],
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
