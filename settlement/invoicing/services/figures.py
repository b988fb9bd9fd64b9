"""Keeping each participant's totals to date."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from typing import NamedTuple

from django.db.models import QuerySet

from clearing.auctions.models import Allocation, Auction
from clearing.auctions.rules import SECURED_INSTALMENTS, Product, instalments
from sap.core.market_time import stamp
from sap.core.money import Cents
from sap.database.bulk import insert_rows
from sap.documents.workings import keep
from sap.registry.models import DIRECTION
from settlement.invoicing.models import KEY, UNBILLED, Figure
from settlement.invoicing.rules import RIGHTS, first_billing_month
from settlement.standing.models import Measure
from settlement.standing.rules import after_lapse


class Key(NamedTuple):
    participant: str
    kind: str
    auction: str
    border: str
    from_zone: str
    to_zone: str
    delivery_month: date


class Total(NamedTuple):
    amount: Cents  # positive when the participant owes
    mw: int | None = None
    mwh: int | None = None
    price: Cents | None = None
    instalment: str = ""
    workings: str = ""


def set_figures(scope: QuerySet[Figure], totals: Mapping[Key, Total]) -> None:
    """Makes these the totals within the scope. A figure that is not among them falls to zero."""
    new = dict(totals)
    only_workings: dict[str, list[int]] = {}
    for pk, *values in scope.values_list("pk", *KEY, *Total._fields):
        stored = Total(*values[len(KEY) :])
        wanted = new.pop(Key(*values[: len(KEY)]), stored._replace(amount=0, mwh=0))
        if wanted._replace(workings="") != stored._replace(workings=""):
            Figure.objects.filter(pk=pk).update(**wanted._asdict())
        elif wanted != stored:
            only_workings.setdefault(wanted.workings, []).append(pk)
    for workings, pks in only_workings.items():
        Figure.objects.filter(pk__in=pks).update(workings=workings)
    starts = {(kind, month): first_billing_month(kind, month) for kind, month in {(k[1], k[6]) for k in new}}
    rows = ((*key, *total, starts[key[1], key[6]]) for key, total in new.items() if total.amount)
    insert_rows(Figure, [*KEY, *Total._fields, "bill_from"], rows)


def set_instalments(auctions: Sequence[Auction]) -> None:
    """The original winner pays, whatever becomes of the rights (HAR 62(1)); a cancellation credits all (HAR 52)."""
    products = {auction.code: auction.product for auction in auctions if auction.status == Auction.Status.CLEARED}
    allocations = Allocation.objects.filter(auction__in=list(products)).order_by("pk")
    lapses = dict(Measure.objects.filter(instalments_lapse=True).values_list("participant_id", "start"))
    totals = {}
    for participant, auction, amount, mw, mwh, price, zone, to_zone, border in allocations.values_list(
        "participant_id", "auction_id", "amount", "mw", "mwh", "price", *DIRECTION
    ):
        parts = instalments(amount, products[auction])
        for count, (month, part) in enumerate(parts.items(), 1):
            key = Key(participant, RIGHTS, auction, border, zone, to_zone, month)
            totals[key] = Total(part, mw, mwh, price, f"{count}/{len(parts)}")
            if participant in lapses:
                totals[key] = _lapsed(totals[key], month, products[auction], lapses[participant])
    set_figures(Figure.objects.filter(kind=RIGHTS, auction__in=[auction.code for auction in auctions]), totals)


def _lapsed(total: Total, month: date, product: Product, terminated: datetime) -> Total:
    """The workings of an instalment that termination cuts are {"terminated", "instalment", "hours_used", "hours"}."""
    left = after_lapse(total.amount, month, product, terminated)
    if left.hours_used == left.hours:
        return total
    hours = {"hours_used": left.hours_used, "hours": left.hours}
    workings = keep({"terminated": stamp(terminated), "instalment": total.amount, **hours})
    return total._replace(amount=left.amount, workings=workings)


def next_instalments(participants: Iterable[str]) -> dict[str, Cents]:
    """Of each auction and direction, the next two that are not yet invoiced (HAR 23, 34(6))."""
    totals = dict.fromkeys(participants, 0)
    waiting = Figure.objects.filter(UNBILLED, kind=RIGHTS, billed=0, participant__in=list(totals))
    counted: dict[tuple[str, ...], int] = {}
    for row in waiting.order_by("delivery_month").values_list("amount", *KEY[:-1]):
        counted[row[1:]] = count = counted.get(row[1:], 0) + 1
        if count <= SECURED_INSTALMENTS:
            totals[row[1]] += row[0]
    return totals
