"""What participants hold, and whether they may give some of it away."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import NamedTuple

from django.db.models import Max, Min, QuerySet

from clearing.auctions.models import Auction
from clearing.auctions.rules import Band
from clearing.rights.hooks import UNSECURED
from clearing.rights.models import Curtailment, TransferRequest
from clearing.rights.rules.facts import DirectionRights, Lot
from clearing.rights.rules.holdings import first_shortfall, holdings, meets
from clearing.rights.services.reading import read_lots, read_rights
from sap.core.direction import Direction
from sap.core.errors import Problem, Refusal
from sap.core.market_time import day_hours, hour_start, market_day, stamp
from sap.core.money import Cents
from sap.registry.services import restricted_participants


class Source(NamedTuple):
    """Whose rights, from which auction."""

    participant: str
    auction: str
    direction: Direction


class Holding(NamedTuple):
    participant: str
    direction: Direction
    auction: str
    start: datetime
    end: datetime
    mw: int
    mwh: int
    price: Cents


def holdings_over(hours: range, participant: str = "") -> list[Holding]:
    """Before any curtailment, as periods of constant MW."""
    found = []
    for direction, lots in read_lots(hours, participant).items():
        prices = {lot.auction: lot.price for lot in lots}
        for (holder, auction), bands in sorted(holdings(lots).items()):
            for start, end, mw in bands:
                period = hour_start(start), hour_start(end)
                found.append(Holding(holder, direction, auction, *period, mw, mw * (end - start), prices[auction]))
    return found


def hours_from(first: date, last: date | None = None) -> range:
    """To the end of the last day, or else of the last product sold."""
    sold = Auction.objects.filter(status=Auction.Status.CLEARED).aggregate(first=Min("first_day"), last=Max("last_day"))
    if not sold["first"]:
        return range(0)
    first, last = max(first, sold["first"]), min(last or date.max, sold["last"])
    return day_hours(first, last) if first <= last else range(0)


def pending_transfers(now: datetime) -> QuerySet[TransferRequest]:
    return TransferRequest.objects.filter(status=TransferRequest.Status.PENDING, confirm_by__gte=now)


def curtailment_meeting(direction: Direction, bands: Sequence[Band], at: datetime) -> Curtailment | None:
    """The first of those notified by then. One that was never notified comes after every return and transfer."""
    notified = Curtailment.objects.filter(border=direction.border, from_zone=direction.from_zone, notified__lte=at)
    near = notified.filter(end__gt=hour_start(min(bands).start)) if bands else notified.none()
    return next((row for row in near.order_by("notified", "code") if meets(bands, row.hours)), None)


def too_late_for(curtailment: Curtailment) -> tuple[str, str]:
    """The cause and the remedy."""
    period = f"{stamp(curtailment.start)} to {stamp(curtailment.end)}"
    return (
        f"The rights on {curtailment.direction} from {period} are curtailed ({curtailment}, HAR 56(4)).",
        "Curtailed rights can be neither returned nor transferred: leave those hours out.",
    )


def refuse_if_restricted(participant: str, now: datetime) -> None:
    if participant in restricted_participants(now):
        cause = f"The participation of {participant} is suspended or has ended (HAR 71(3), 72)."
        raise Refusal(cause, "It can act again once it is reinstated.")


def refuse_unless_free(source: Source, bands: Sequence[Band], now: datetime) -> None:
    """All that HAR 39(3) and 42(3) ask of the holder. The caller holds the books, so no MW is promised twice."""
    refuse_if_restricted(source.participant, now)
    for unsecured in UNSECURED:
        if reason := unsecured(source.participant, now):
            raise Refusal(reason, "Pay or secure your obligations first (HAR 39(3), 42(3)).")
    auction = Auction.objects.get(code=source.auction)
    if auction.status != Auction.Status.CLEARED or not auction.final_on or market_day(now) <= auction.final_on:
        raise Refusal(f"{auction} has no final results (HAR 38(1), 41(1)).", "Only final rights can be passed on.")
    if not bands:
        raise Refusal("No hour is left to pass on.")
    if curtailment := curtailment_meeting(source.direction, bands, now):
        raise Refusal(*too_late_for(curtailment))
    hours = range(min(bands).start, max(bands).end)
    rights = read_rights(hours, [source.direction.border]).get(source.direction, DirectionRights())
    _refuse_unless_held(source, bands, rights, now)
    if any(use.participant == source.participant for use in rights.nominations):
        rights.lots += _given_up(source, bands)
        if problem := uncovered_nomination(source.participant, source.direction, rights, hours):
            raise Refusal(problem)


def _given_up(source: Source, bands: Sequence[Band]) -> list[Lot]:
    return [Lot(source.participant, start, end, -mw, source.auction, 0) for start, end, mw in bands]


def _refuse_unless_held(source: Source, bands: Sequence[Band], rights: DirectionRights, now: datetime) -> None:
    own = [lot for lot in rights.lots if (lot.participant, lot.auction) == source[:2]]
    pending = pending_transfers(now).filter(transferor=source.participant, auction=source.auction)
    promised = [band for request in pending if request.direction == source.direction for band in request.bands]
    for lots, besides, remedy in (
        (own, "", "Lower the MW, or change the period."),
        ([*own, *_given_up(source, promised)], " besides pending transfers", "Lower the MW, or withdraw a transfer."),
    ):
        if short := first_shortfall(lots, bands):
            place = f"of {source.auction} on {source.direction} at {stamp(hour_start(short[0]))}"
            raise Refusal(
                Problem(f"{source.participant} holds only {short[1]} MW {place}{besides}.", remedy, column="mw")
            )


def uncovered_nomination(
    participant: str, direction: Direction, rights: DirectionRights, hours: range
) -> Problem | None:
    """A nomination must comply with the rights document (HAR 46(5))."""
    from clearing.rights.rules.positions import before_nomination  # brings in numpy

    positions = before_nomination(direction, rights, hours)
    row = positions.participants.index(participant)
    for hour, nominated, nominable in zip(
        positions.edges, positions.nominated[row], positions.nominable[row], strict=False
    ):
        if nominated > nominable:
            place = f"on {direction} at {stamp(hour_start(int(hour)))}"
            cause = f"{participant} would have {nominable} MW {place}, but nominates {nominated} (HAR 46(5))."
            return Problem(cause, "Lower the nomination.", column="mw")
    return None
