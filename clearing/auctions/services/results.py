"""An auction's results as they are published (HAR 36(2)), and as each bidder is told them (HAR 36(3))."""

from collections import defaultdict
from dataclasses import dataclass, field
from fractions import Fraction

from clearing.auctions import joint
from clearing.auctions.joint.published import PricePart, direction_of, price_parts
from clearing.auctions.models import Allocation, Auction, Certificate, Result
from clearing.auctions.outcomes import Outcome, outcomes
from clearing.auctions.rules import Band, instalments
from clearing.auctions.services.bidding import standing_bids
from sap.core.direction import Direction
from sap.core.market_time import month_of
from sap.core.money import Cents, split
from sap.registry.models import DIRECTION, Participant
from sap.registry.services import keys_in_force


@dataclass
class PublicResult:
    result: Result
    price_parts: list[PricePart]
    loss: float
    bidders: int = 0
    bids: list[tuple[Cents, int]] = field(default_factory=list)  # in an order that says nothing of the bidders
    winners: list[str] = field(default_factory=list)

    @property
    def arriving_mw(self) -> float:
        """SAP 40(6)(b)(iii)."""
        return round(self.result.allocated_mw * (1 - self.loss), 6)


@dataclass(frozen=True)
class OwnResult:
    result: Result
    allocation: Allocation | None
    outcomes: list[Outcome]
    price_parts: list[PricePart]

    @property
    def bands(self) -> list[Band]:
        return [Band(*band) for band in self.allocation.bands] if self.allocation else []

    @property
    def instalment(self) -> Cents:
        parts = instalments(self.allocation.amount if self.allocation else 0, self.result.auction.product)
        return next(iter(parts.values()))


def standing_results(auction: Auction) -> dict[Direction, Result]:
    """A cancelled auction's are void (HAR 52(1))."""
    results = auction.results.select_related("border") if auction.status == Auction.Status.CLEARED else ()
    return dict(sorted((result.direction, result) for result in results))


def certificate_of(auction: Auction) -> joint.Certificate | None:
    standing = Certificate.objects.filter(auction=auction, auction__status=Auction.Status.CLEARED)
    return standing.values_list("proof", flat=True).first()


def admitted_bids(auction: Auction) -> dict[Direction, list[tuple[Cents, int, str]]]:
    """Price, MW and bidder of the bids that passed the checks at closure, in merit order."""
    names = ("price", "mw", "participant_id", *DIRECTION)
    found = defaultdict(list)
    admitted = set(auction.bids.values_list(*names)) - set(auction.rejectedbids.values_list(*names))
    for price, mw, participant, *direction in sorted(admitted, key=lambda bid: (-bid[0], bid[1])):
        found[Direction(*direction)].append((price, mw, participant))
    return found


def public_results(auction: Auction) -> dict[Direction, PublicResult]:
    certificate = certificate_of(auction)
    parts = price_parts(certificate) if certificate else {}
    losses = {direction_of(row): row["loss"] for row in certificate["directions"]} if certificate else {}
    published = {
        direction: PublicResult(result, parts.get(direction, []), losses.get(direction, 0))
        for direction, result in standing_results(auction).items()
    }
    if published:
        for direction, bids in admitted_bids(auction).items():
            published[direction].bids = [(price, mw) for price, mw, _ in bids]
            published[direction].bidders = len({participant for *_, participant in bids})
        winners = auction.allocations.order_by("participant__name").values_list("participant__name", *DIRECTION)
        for name, *direction_fields in winners:
            published[Direction(*direction_fields)].winners.append(name)
    return published


def income_by_zone(auction: Auction) -> dict[str, Cents]:
    """Each direction's income by the sides of its border's key, or in halves without one; before pooling."""
    keys, income = keys_in_force(month_of(auction.first_day)), defaultdict[str, Cents](int)
    for direction, result in standing_results(auction).items():
        sides = {
            zone: sum((share.fraction for share in keys[direction.border] if share.zone == zone), Fraction())
            if direction.border in keys
            else Fraction(1)
            for zone in (direction.from_zone, direction.to_zone)
        }
        for zone, part in split(result.income, sides).items():
            income[zone] += part
    return dict(sorted(income.items()))


def own_results(auction: Auction, participant: Participant) -> list[OwnResult]:
    """One for each direction on which the participant bid or won."""
    bids = standing_bids(auction, participant)
    won = {each.direction: each for each in auction.allocations.filter(participant=participant)}
    excluded: dict[Direction, dict[Cents, str]] = defaultdict(dict)
    for bid in auction.rejectedbids.filter(participant=participant):
        excluded[bid.direction][bid.price] = bid.reason
    certificate = certificate_of(auction)
    parts = price_parts(certificate) if certificate else {}
    exact = (
        {direction_of(row): row["unrounded_price_cents"] for row in certificate["directions"]} if certificate else {}
    )
    own = []
    for direction, result in standing_results(auction).items():
        if direction in bids or direction in won:
            mw = won[direction].mw if direction in won else 0
            fates = outcomes(bids.get(direction, ()), excluded[direction], mw, result.price, exact.get(direction))
            own.append(OwnResult(result, won.get(direction), list(fates), parts.get(direction, [])))
    return own
