"""What each row about rights must satisfy."""

from datetime import timedelta

from clearing.auctions.services.books import reductions_of
from clearing.auctions.tables.checks import auctions_of, check_within_product, offered_mw
from clearing.rights.models import Curtailment
from sap.core.market_time import market_day
from sap.files.context import LoadContext, Row, RowError
from sap.registry.columns import borders_of, direction_of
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
