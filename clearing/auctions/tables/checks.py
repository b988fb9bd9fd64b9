"""What the rows of an auction must satisfy."""

from collections.abc import Callable

from clearing.auctions.models import Auction, Award, Bid, Limit, Offer, Reduction, Submission
from clearing.auctions.rules import Product
from sap.core.direction import Direction
from sap.core.market_time import hour_of, market_day
from sap.core.money import plain
from sap.days import Stage
from sap.files.context import Changes, LoadContext, Row, RowError, Values
from sap.registry.columns import ZONE, direction_of, rename_ptdfs
from sap.registry.models import DIRECTION, Border, MarketClock


def auctions_of(context: LoadContext) -> dict[str, Auction]:
    return context.cached("auctions", Auction.objects.in_bulk)


def check_auction(row: Row, context: LoadContext) -> None:
    if row["last_day"] < row["first_day"]:
        raise RowError("last_day", "The product ends before it begins.", "Correct the days; both are included.")
    if not Product(row["first_day"], row["last_day"]).is_standard:
        cause = "The product is longer than a month, but not made of whole calendar months (SAP 38)."
        raise RowError("last_day", cause, "Let it run from the first to the last day of a month.")
    if row["bidding_closes"] <= row["bidding_opens"]:
        raise RowError("bidding_closes", "Bidding does not close after it opens.", "Correct the times.")
    if market_day(row["bidding_closes"]) >= row["first_day"]:
        raise RowError("bidding_closes", "Bidding closes after delivery has begun.", "Close it before first_day.")
    if row["returns_close"] and row["returns_close"] >= row["bidding_closes"]:
        raise RowError("returns_close", "The offer would not be final before bidding closes.", "Give an earlier time.")


def guard_auctions(changes: Changes, context: LoadContext) -> None:
    for _, row in (*changes.changed, *changes.withdrawn):
        if auctions_of(context)[row["code"]].status != Auction.Status.ANNOUNCED:
            context.refuse(row, "auction", f"{row['code']} is closed.", "Leave it as it was, or cancel it (HAR 52).")
    for old, row in changes.changed:
        if Submission.objects.filter(auction=row["code"], refusal="").exists() and _upsets_bids(old, row, context):
            cause = f"{row['code']} has acknowledged bids, so it can only be extended, and only while it is open."
            context.refuse(row, "auction", cause, "Cancel it and hold a new auction (HAR 51(2)).")
    for row in changes.written:
        closes = market_day(row["bidding_closes"])
        if row["method"] != Auction.Method.EXTERNAL and MarketClock.has_passed(closes, Stage.AUCTIONS):
            remedy = "Give a later day, or load its results as an external auction."
            context.refuse(row, "bidding_closes", f"{closes} has already been run.", remedy)


def _upsets_bids(old: Values, row: Row, context: LoadContext) -> bool:
    """Closing early would unseal the bids, and opening again would let others bid who may have seen them."""
    if any(old[name] != row[name] for name in ("method", "first_day", "last_day", "bidding_opens")):
        return True
    closes = old["bidding_closes"]
    return bool(closes != row["bidding_closes"] and not context.now < closes < row["bidding_closes"])


def refuse_when_closed(column: str) -> Callable[[Changes, LoadContext], None]:
    def guard(changes: Changes, context: LoadContext) -> None:
        auctions = auctions_of(context)
        for row in changes.rows:
            auction = auctions[row[f"{column}_id"]]
            if auction.status != Auction.Status.ANNOUNCED:
                cause = f"{auction} is closed ({auction.status}), and its inputs can no longer change."
                context.refuse(row, column, cause, "Leave the row as it was loaded, or leave it out.")

    return guard


def guard_bids(changes: Changes, context: LoadContext) -> None:
    """History may be loaded long after its closure; but not once staff can have read what participants sent."""
    refuse_when_closed("auction")(changes, context)
    closed = Submission.objects.filter(
        auction__status=Auction.Status.ANNOUNCED, auction__bidding_closes__lte=context.now
    )
    unsealed = set(closed.filter(refusal="").values_list("auction_id", flat=True))
    for row in changes.rows if unsealed else ():
        if row["auction_id"] in unsealed:
            context.refuse(row, "auction", f"Bidding in {row['auction_id']} has closed.", "Leave the row out.")


def _offered() -> dict[tuple[str, Direction], int | None]:
    rows = Offer.objects.values_list("auction_id", "mw", *DIRECTION)
    return {(auction, Direction(*direction)): mw for auction, mw, *direction in rows}


def offered_mw(row: Row, context: LoadContext, auction: str) -> int | None:
    offers, direction = context.cached("offers", _offered), direction_of(row.values)
    if (auction, direction) not in offers and auctions_of(context)[auction].method != Auction.Method.EXTERNAL:
        cause = "" if auction.casefold() in context.failed_codes["offers"] else f"{auction} does not offer {direction}."
        raise RowError("to", cause, "Correct the direction, or add it to offers.")
    return offers.get((auction, direction))


def check_offer(row: Row, context: LoadContext) -> None:
    if row["mw"] is None and auctions_of(context)[row["auction_id"]].method == Auction.Method.NTC:
        raise RowError("mw", "Only a flow-based auction may leave a direction unbounded.", "Give the offered MW.")


def guard_offers(changes: Changes, context: LoadContext) -> None:
    refuse_when_closed("auction")(changes, context)
    for old, row in changes.withdrawn:
        where = {name: old[name] for name in ("auction_id", *DIRECTION)}
        for model in (Bid, Limit, Reduction):
            if model.objects.filter(**where).exists():
                cause = f"There are {model._meta.verbose_name_plural} on this offer."
                context.refuse(row, "withdrawn", cause, "Withdraw them first.")


def check_reduction(row: Row, context: LoadContext) -> None:
    auction = auctions_of(context)[row["auction_id"]]
    check_within_product(row, auction)
    offered = offered_mw(row, context, auction.code)
    if offered is not None and row["mw"] > offered:
        raise RowError("mw", f"{row['mw']} MW is more than the offer of {offered}.", "Give the MW that remain offered.")


def check_within_product(row: Row, auction: Auction) -> None:
    hours = auction.product.hours
    if hour_of(row["start"]) < hours.start or hour_of(row["end"]) > hours.stop:
        cause = f"The period leaves the product of {auction}, {auction.first_day} to {auction.last_day}."
        raise RowError("start", cause, "Correct the period or the auction.")


def check_cleared_here(row: Row, context: LoadContext) -> None:
    if auctions_of(context)[row["auction_id"]].method == Auction.Method.EXTERNAL:
        raise RowError("auction", f"{row['auction_id']} is cleared elsewhere.", "Load its results as awards.")
    if "border_id" in row.values:
        offered_mw(row, context, row["auction_id"])


def _hub_names() -> dict[str, str]:
    hubs = {hub.casefold(): hub for pair in Border.objects.values_list("hub_a", "hub_b") for hub in pair if hub}
    return {name.casefold(): code for name, code in ZONE.names().items()} | hubs


def check_cnec(row: Row, context: LoadContext) -> None:
    check_cleared_here(row, context)
    known = context.cached("hubs", _hub_names)
    rename_ptdfs(row, lambda name: known.get(name.casefold(), name.upper()))


def check_limits_agree(changes: Changes, context: LoadContext) -> None:
    stored = Limit.objects.filter(auction__in={row["auction_id"] for row in changes.written})
    sizes = set(stored.values_list("auction_id", "name", "mw"))
    for row in changes.written:
        if others := [mw for *limit, mw in sizes if limit == [row["auction_id"], row["name"]] and mw != row["mw"]]:
            context.refuse(row, "mw", f"Another member of {row['name']} has {others[0]} MW.", "Give them all the same.")


def check_award(row: Row, context: LoadContext) -> None:
    if auctions_of(context)[row["auction_id"]].method != Auction.Method.EXTERNAL:
        raise RowError(
            "auction", f"{row['auction_id']} is cleared here.", "Load its bids, or set its method to external."
        )


def check_one_price(changes: Changes, context: LoadContext) -> None:
    stored = Award.objects.filter(auction__in={row["auction_id"] for row in changes.written})
    prices: dict[tuple[str, Direction], set[int]] = {}
    for award in stored:
        prices.setdefault((award.auction_id, award.direction), set()).add(award.price)
    for row in changes.written:
        if others := prices[row["auction_id"], direction_of(row.values)] - {row["price"]}:
            cause = f"Another award on this direction has the price {plain(min(others))}."
            context.refuse(row, "price", cause, "All winners pay one price (HAR 35(4)).")
