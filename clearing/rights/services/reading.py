"""Gathering the facts about rights over some hours, in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import timedelta
from typing import Any

from django.db.models import F, Q, QuerySet

from clearing.auctions.models import Allocation, Auction, Result
from clearing.auctions.rules import Band
from clearing.auctions.services.books import reductions_of
from clearing.rights import models
from clearing.rights.rules.facts import AFTER_NOMINATION, SECURITY, Cut, DirectionRights, Lot, Use
from sap.core.direction import Direction
from sap.core.market_time import HOUR_SECONDS, hour_of, hour_start, market_day
from sap.core.money import Cents
from sap.database.expressions import Ticks
from sap.files.models import origin_text
from sap.registry.models import DIRECTION, Restriction

Rights = dict[Direction, DirectionRights]
CLEARED, CANCELLED = Auction.Status.CLEARED, Auction.Status.CANCELLED


def read_rights(hours: range, borders: Collection[str] | None = None) -> Rights:
    """Everything is cut to these hours and in a fixed order, so equal facts give equal workings."""
    return _Reader(hours, borders).read()


def read_lots(hours: range, participant: str = "") -> dict[Direction, list[Lot]]:
    """The awards, returns and transfers alone, of everyone or of one participant."""
    reader = _Reader(hours, None)
    reader.add_awards(Q(participant=participant) if participant else Q())
    reader.add_transfers()
    reader.add_returns([])
    found = {d: [lot for lot in r.lots if participant in ("", lot.participant)] for d, r in reader.rights.items()}
    return {direction: lots for direction, lots in sorted(found.items()) if lots}


def standing_returns() -> QuerySet[models.Return]:
    """A cancelled auction voids the returns from it and to it (HAR 52)."""
    void = Q(status=models.Return.Status.LAPSED) | Q(auction__status=CANCELLED) | Q(to_auction__status=CANCELLED)
    return models.Return.objects.exclude(void).select_related("to_auction", "source").order_by("pk")


def returned_bands(returned: models.Return) -> list[Band]:
    """The whole product returned to (HAR 38(2)), or the part outside its reduction periods (HAR annex 6)."""
    hours = returned.to_auction.product.hours
    edges = [hours.start]
    if returned.outside_reductions:
        for reduction in reductions_of([returned.to_auction_id])[returned.to_auction_id, returned.direction]:
            edges += [reduction.start, reduction.end]
    edges.append(hours.stop)
    return [Band(start, end, returned.mw) for start, end in zip(edges[::2], edges[1::2], strict=True) if end > start]


class _Reader:
    def __init__(self, hours: range, borders: Collection[str] | None) -> None:
        self.hours, self.start, self.end = hours, hour_start(hours.start), hour_start(hours.stop)
        self.days = market_day(self.start), market_day(self.end - timedelta(hours=1))
        self.on_borders = Q() if borders is None else Q(border__in=borders)
        self.in_period = self.on_borders & Q(start__lt=self.end, end__gt=self.start)
        self.rights: Rights = defaultdict(DirectionRights)
        self.delivering = Auction.objects.filter(first_day__lte=self.days[1], last_day__gte=self.days[0])
        results = Result.objects.filter(self.on_borders, auction__in=self.delivering)
        self.prices: dict[tuple[str, Direction], Cents] = {
            (auction, Direction(*direction)): price
            for auction, price, *direction in results.values_list("auction_id", "price", *DIRECTION)
        }

    def clip(self, start: int, end: int) -> tuple[int, int]:
        return max(start, self.hours.start), min(end, self.hours.stop)

    def read(self) -> Rights:
        self.add_awards(self.on_borders)
        self.add_transfers()
        self.add_returns(self.add_curtailments())
        for direction, use in self.uses(models.Nomination):
            self.rights[direction].nominations.append(use)
        for direction, use in self.uses(models.BalancingReservation):
            self.rights[direction].reserved.append(use)
        for direction, use in self.uses(models.CurtailedNomination, "curtailment_id"):
            self.rights[direction].curtailed_nominations.append(use)
        for row in models.DayAheadShortfall.objects.filter(self.in_period).select_related("source").order_by("start"):
            period = self.clip(hour_of(row.start), hour_of(row.end))
            cut = Cut("", *period, row.offered_mw, SECURITY, AFTER_NOMINATION, "", row.origin)
            self.rights[row.direction].unoffered.append(cut)
        self.add_suspensions()
        return dict(sorted(self.rights.items()))

    def add_awards(self, wanted: Q) -> None:
        allocations = Allocation.objects.filter(wanted, auction__in=self.delivering.filter(status=CLEARED))
        rows = allocations.order_by("pk").values_list("participant_id", "auction_id", "price", "bands", *DIRECTION)
        for participant, auction, price, bands, *direction in rows:
            lots = self.rights[Direction(*direction)].lots
            for start, end, mw in bands:
                if start < self.hours.stop and end > self.hours.start:
                    lots.append(Lot(participant, *self.clip(start, end), mw, auction, price))

    def add_transfers(self) -> None:
        transfers = models.Transfer.objects.filter(self.in_period).exclude(auction__status=CANCELLED)
        for row in transfers.select_related("source").order_by("code"):
            start, end = self.clip(hour_of(row.start), hour_of(row.end))
            source = (row.auction_id, self.prices.get((row.auction_id, row.direction), 0), "transfer", row.origin)
            self.rights[row.direction].lots += [
                Lot(row.transferor_id, start, end, -row.mw, *source),
                Lot(row.transferee_id, start, end, row.mw, *source),
            ]

    def add_curtailments(self) -> list[models.Curtailment]:
        curtailments = list(models.Curtailment.objects.filter(self.in_period).select_related("source"))
        curtailments.sort(key=lambda row: (row.notified is None, row.notified, row.code))
        for row in curtailments:
            period = self.clip(hour_of(row.start), hour_of(row.end))
            cut = Cut(row.code, *period, row.remaining_mw, row.reason, row.stage, row.invoked_by_id, row.origin)
            self.rights[row.direction].curtailments.append(cut)
        return curtailments

    def add_returns(self, curtailments: list[models.Curtailment]) -> None:
        for row in standing_returns().filter(self.on_borders, to_auction__in=self.delivering):
            rights, price = self.rights[row.direction], self.prices.get((row.auction_id, row.direction), 0)
            closes = row.to_auction.bidding_closes
            before_resale = [c for c in curtailments if c.notified and c.notified <= closes]
            for band in returned_bands(row):
                start, end = self.clip(band.start, band.end)
                if start < end:
                    holder = (row.participant_id, start, end)
                    rights.lots.append(Lot(*holder, -row.mw, row.auction_id, price, "return", row.origin))
                    rights.returned += [
                        Use(*holder, row.mw, row.origin, c.code, price)
                        for c in before_resale
                        if c.direction == row.direction
                    ]

    def uses(self, model: Any, *more: str) -> Iterator[tuple[Direction, Use]]:
        rows = model.objects.filter(self.in_period).annotate(file=F("source__name"))
        hours = Ticks("start", HOUR_SECONDS), Ticks("end", HOUR_SECONDS)
        names = ("pk", *DIRECTION, "participant_id", *hours, "mw", "file", "source_row", *more)
        found = sorted(rows.values_list(*names))  # ordered by the database, SQLite would read the whole table
        for _, zone, to_zone, border, participant, start, end, mw, file, number, *rest in found:
            period = self.clip(start, end)
            yield Direction(zone, to_zone, border), Use(participant, *period, mw, origin_text(file, number), *rest)

    def add_suspensions(self) -> None:
        current = Restriction.objects.filter(Q(end=None) | Q(end__gt=self.start), start__lt=self.end)
        for row in current.filter(keeps_remuneration=False).order_by("pk"):
            # An hour that has begun stays with the holder.
            first = hour_of(row.start - timedelta(seconds=1)) + 1
            start, end = self.clip(first, hour_of(row.end) if row.end else self.hours.stop)
            for rights in self.rights.values():
                if start < end and any(lot.participant == row.participant_id for lot in rights.lots):
                    rights.suspended.append(Use(row.participant_id, start, end, 0, str(row)))
