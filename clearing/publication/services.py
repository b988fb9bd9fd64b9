"""What is public at a given time."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime

from django.db.models import Q, QuerySet

from clearing.auctions.joint.published import direction_of
from clearing.auctions.models import Auction, Result
from clearing.auctions.services.results import certificate_of
from clearing.rights.models import Curtailment
from sap.registry.models import Border, Tso
from sap.registry.services import keys_in_force, working_days


@dataclass(frozen=True)
class Constraint:
    """A limit or CNEC as specified, or any constraint with its outcome once cleared (SAP 40(6))."""

    kind: str
    name: str
    margin_mw: float
    members: Sequence[str]
    ptdfs: dict[str, float]
    capacity_mw: float | None = None
    flow_mw: float | None = None
    shadow_price_cents: float | None = None


def is_specified(auction: Auction, now: datetime) -> bool:
    """Before that, the public sees only its dates (HAR 27(4))."""
    until = min(now, auction.cancelled_at or now)
    return auction.timetable(working_days()).provisional_specification <= until


def calendar() -> QuerySet[Auction]:
    return Auction.objects.order_by("-bidding_closes", "code")


def results() -> QuerySet[Result]:
    standing = Result.objects.filter(auction__status=Auction.Status.CLEARED).select_related("auction")
    return standing.order_by("-auction__bidding_closes", "auction_id", "from_zone_id", "to_zone_id", "pk")


def curtailments(now: datetime) -> QuerySet[Curtailment]:
    return Curtailment.objects.filter(Q(notified=None) | Q(notified__lte=now)).order_by("-start", "code")


def borders_with_tsos(today: date) -> list[tuple[Border, list[str]]]:
    keys, names = keys_in_force(today), dict(Tso.objects.values_list("code", "name"))
    return [
        (border, sorted(names[share.tso] for share in keys.get(border.code, ()))) for border in Border.objects.all()
    ]


def constraints_of(auction: Auction, now: datetime) -> list[Constraint]:
    """The dearest first."""
    if certificate := certificate_of(auction):
        directions = [str(direction_of(row)) for row in certificate["directions"]]
        cleared = [
            Constraint(
                members=[directions[member] for member in each.pop("members", ())],
                ptdfs=dict(zip(certificate["hubs"], each.pop("ptdfs", ()), strict=False)),
                **each,
            )
            for each in certificate["constraints"]
        ]
        return sorted(cleared, key=lambda each: -(each.shadow_price_cents or 0))
    if not is_specified(auction, now):
        return []
    members: dict[tuple[str, int], list[str]] = {}
    for limit in auction.limits.order_by("name", "from_zone_id", "to_zone_id"):
        members.setdefault((limit.name, limit.mw), []).append(str(limit.direction))
    return [
        *(Constraint("limit", name, mw, directions, {}) for (name, mw), directions in members.items()),
        *(
            Constraint("cnec", cnec.name, float(cnec.ram), (), {hub: float(ptdf) for hub, ptdf in cnec.ptdfs.items()})
            for cnec in auction.cnecs.order_by("name")
        ),
    ]
