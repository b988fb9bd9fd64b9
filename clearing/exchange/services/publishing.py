"""What a participant won in an auction (HAR 36(3)) and what it holds on a day (HAR 47), as IEC 62325 documents."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from itertools import groupby

from clearing.auctions.models import Auction
from clearing.exchange.cim import outbound
from clearing.exchange.cim.codes import Contract, Reason
from clearing.exchange.cim.outbound import Rights, Step
from clearing.exchange.services.parties import Areas, envelope
from clearing.rights.rules.deadlines import first_transferable_day
from clearing.rights.services.documents import rights_document
from sap.core.digests import sha256
from sap.core.direction import Direction
from sap.core.errors import Refusal
from sap.core.market_time import GIVE_A_YEAR, YEARS, day_hours
from sap.files.sheets import Blob
from sap.registry.models import Participant
from sap.registry.services import last_day_reached

_CONTRACTS = {1: Contract.MONTHLY, 3: Contract.QUARTERLY, 12: Contract.YEARLY}


def _steps(hours: range, hourly: Sequence[int]) -> list[Step]:
    return [Step(*next(run)) for _, run in groupby(zip(hours, hourly, strict=True), key=lambda pair: pair[1])]


def _mrid(name: str, *content: object) -> str:
    """A document whose content changes is another document."""
    return f"{name}-{sha256(repr(content).encode())[:8]}"


def allocation_results(auction: Auction, now: datetime, only: Participant | None = None) -> Iterator[Blob]:
    """For each bidder: every direction that it bid on, with 0 MW where it won nothing."""
    if auction.status == Auction.Status.ANNOUNCED:
        return
    own = {"participant": only} if only else {}
    bands: dict[str, dict[Direction, list[list[int]]]] = defaultdict(dict)
    for bid in auction.bids.filter(**own):
        bands[bid.participant_id][bid.direction] = []
    for allocation in auction.allocations.filter(**own):
        void = auction.status == Auction.Status.CANCELLED
        bands[allocation.participant_id][allocation.direction] = [] if void else allocation.bands
    prices = {result.direction: result.price for result in auction.results.all()}
    areas, hours, status = Areas(), auction.product.hours, _status(auction)
    contract = _CONTRACTS.get(len(auction.product.whole_months), Contract.LONG_TERM)
    for participant in Participant.objects.filter(code__in=bands):
        name, won = f"{auction}-{participant.code}", []
        for direction, own_bands in sorted(bands[participant.code].items()):
            steps = _steps(hours, _hourly(hours, own_bands))
            won.append(Rights(name, contract, *areas.eics(direction), hours, steps, prices.get(direction)))
        heading = envelope(_mrid(name, won, status), participant.eic, now)
        yield Blob(f"allocation-{name}.xml", outbound.allocation_result(heading, auction.code, won, [status]))


def _hourly(hours: range, bands: list[list[int]]) -> list[int]:
    hourly = [0] * len(hours)
    for start, end, mw in bands:
        hourly[start - hours.start : end - hours.start] = [mw] * (end - start)
    return hourly


def _status(auction: Auction) -> tuple[Reason, str]:
    if auction.status == Auction.Status.CANCELLED:
        return Reason.AUCTION_CANCELLED, "The auction is cancelled, and its results are void."
    reached = last_day_reached()
    final = auction.final_on and reached and reached >= auction.final_on
    return Reason.AUCTION_STATUS, "Final results" if final else "Provisional results"


def allocation_result(code: str, participant: Participant, now: datetime) -> Blob | None:
    auction = Auction.objects.filter(code=code).first()
    return next(allocation_results(auction, now, participant), None) if auction else None


def rights_file(day: date, participant: Participant, now: datetime) -> Blob | None:
    """None if the participant holds nothing that day."""
    if day.year not in YEARS:
        raise Refusal(f"{day} is no delivery day.", GIVE_A_YEAR)
    if not (series := rights_document(participant.code, day)):
        return None
    hours, areas, final = day_hours(day, day), Areas(), day < first_transferable_day(now)
    held = [
        Rights(
            f"{participant.code}-{direction.border}",
            Contract.LONG_TERM,
            *areas.eics(direction),
            hours,
            _steps(hours, mw),
        )
        for direction, _, mw in series
    ]
    name = f"{day}-{participant.code}"
    heading = envelope(_mrid(name, held, final), participant.eic, now)
    return Blob(f"rights-{name}.xml", outbound.rights_document(heading, held, final=final))


def rights_files(day: date, now: datetime) -> Iterator[Blob]:
    return filter(None, (rights_file(day, participant, now) for participant in Participant.objects.all()))
