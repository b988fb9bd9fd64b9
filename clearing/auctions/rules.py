"""An auction's arithmetic: products, the two checks at closure, the merit order and what the winners owe."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from fractions import Fraction
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from sap.core.direction import Direction
from sap.core.market_time import day_hours, month_end, month_of, months_between
from sap.core.money import Cents, round_cents

CONTESTATION_WORKING_DAYS = 4  # HAR 37(6)
SECURED_INSTALMENTS = 2  # HAR 34(6)


@dataclass(frozen=True)
class Product:
    first_day: date
    last_day: date

    @cached_property
    def hours(self) -> range:
        return day_hours(self.first_day, self.last_day)

    @cached_property
    def whole_months(self) -> list[date]:
        touched = months_between(self.first_day, self.last_day)
        return [month for month in touched if self.first_day <= month and month_end(month) <= self.last_day]

    @property
    def instalment_months(self) -> list[date]:
        return self.whole_months or [month_of(self.first_day)]

    @property
    def is_standard(self) -> bool:
        """Whole calendar months, or less than one (SAP 38)."""
        return not self.whole_months or (self.first_day.day == 1 and self.last_day == month_end(self.last_day))


class Band(NamedTuple):
    """So many MW in each hour from `start` up to `end`."""

    start: int
    end: int
    mw: int


class Bid(NamedTuple):
    participant: str
    direction: Direction
    price: Cents
    mw: int


class Returned(NamedTuple):
    mw: int = 0
    mw_in_reductions: int = 0  # less where a return leaves the reduction periods out (HAR annex 6)


@dataclass(frozen=True)
class Offer:
    mw: int | None  # None where a flow-based direction has no bound of its own
    reductions: tuple[Band, ...] = ()
    credit_price_cap: Cents | None = None

    def plus(self, returned: Returned) -> "Offer":
        """HAR 38(4)."""
        reductions = tuple(band._replace(mw=band.mw + returned.mw_in_reductions) for band in self.reductions)
        return replace(self, mw=None if self.mw is None else self.mw + returned.mw, reductions=reductions)

    def hours_by_mw(self, product: Product) -> list[tuple[int, int | None]]:
        reduced = [(band.end - band.start, band.mw) for band in self.reductions]
        return [(len(product.hours) - sum(hours for hours, _ in reduced), self.mw), *reduced]


@dataclass(frozen=True)
class Book:
    """An auction at closure. Its offers include the returns, and each participant's bids fall in price."""

    auction: str
    product: Product
    offers: Mapping[Direction, Offer]
    bids: Mapping[str, Sequence[Bid]]  # by participant
    returned: Mapping[Direction, int] = field(default_factory=dict)
    rejected: Sequence[tuple[Bid, str]] = ()

    def without(self, bids: Iterable[Bid], reason: str) -> "Book":
        if not (gone := set(bids)):
            return self
        kept = {code: [bid for bid in own if bid not in gone] for code, own in self.bids.items()}
        rejected = [*self.rejected, *((bid, reason) for bid in sorted(gone))]
        return replace(self, bids={code: own for code, own in kept.items() if own}, rejected=rejected)


def by_participant(bids: Iterable[Bid]) -> dict[str, list[Bid]]:
    grouped = defaultdict(list)
    for bid in sorted(bids, key=lambda bid: -bid.price):
        grouped[bid.participant].append(bid)
    return dict(grouped)


def check_capacity(book: Book) -> Book:
    """Drops a participant's bids from the lowest price up until they fit the offer (HAR 31(4))."""
    excess = []
    for bids in book.bids.values():
        asked: dict[Direction, int] = defaultdict(int)
        for bid in bids:
            asked[bid.direction] += bid.mw
            offered = book.offers[bid.direction].mw
            if offered is not None and asked[bid.direction] > offered:
                excess.append(bid)
    return book.without(excess, "capacity")


def payment_obligation(book: Book, bids: Sequence[Bid], vat_rate: Fraction) -> Cents:
    """The most that one participant's bids, in falling price, could cost it (HAR 34(5), 34(6))."""
    curves: dict[Direction, list[tuple[Cents, int]]] = defaultdict(list)
    for bid in bids:
        curve, cap = curves[bid.direction], book.offers[bid.direction].credit_price_cap
        curve.append((bid.price if cap is None else min(bid.price, cap), bid.mw + (curve[-1][1] if curve else 0)))
    total = sum(
        hours * max(price * (mw if offered is None else min(mw, offered)) for price, mw in curve)
        for direction, curve in curves.items()
        for hours, offered in book.offers[direction].hours_by_mw(book.product)
    )
    months = len(book.product.instalment_months)
    return round_cents(Fraction(total * min(months, SECURED_INSTALMENTS), months) * (1 + vat_rate))


def check_credit(books: Sequence[Book], limits: Mapping[str, Cents], vat_rates: Mapping[str, Fraction]) -> list[Book]:
    """Excludes a participant's lowest-priced bids in the group until its limit covers the rest (HAR 34(2)(c))."""
    books_by_bidder = defaultdict(list)
    for book in books:
        for participant in book.bids:
            books_by_bidder[participant].append(book)
    floors = {p: _lowest_covered_price(own, p, limits[p], vat_rates[p]) for p, own in books_by_bidder.items()}
    return [
        book.without((bid for p, bids in book.bids.items() for bid in bids if bid.price < floors[p]), "credit")
        for book in books
    ]


def _lowest_covered_price(books: Sequence[Book], participant: str, limit: Cents, vat_rate: Fraction) -> Cents:
    prices = sorted({bid.price for book in books for bid in book.bids[participant]})
    for floor in prices:
        owed = sum(
            payment_obligation(book, [bid for bid in book.bids[participant] if bid.price >= floor], vat_rate)
            for book in books
        )
        if owed <= limit:
            return floor
    return prices[-1] + 1


def marginal_price(bids: Sequence[Bid], offered: int) -> Cents:
    """Zero without congestion, else the price of the bid that fills the offer (HAR 35(4))."""
    if sum(bid.mw for bid in bids) <= offered:
        return 0
    running = 0
    for bid in sorted(bids, key=lambda bid: -bid.price):
        running += bid.mw
        if running >= offered:
            break
    return bid.price


def award(bids: Sequence[Bid], available: int) -> dict[str, int]:
    """Each winner's MW. A tie is shared equally in whole MW, and the rest stays unsold (HAR 35(5), 35(7))."""
    won: dict[str, int] = defaultdict(int)
    for _, group in groupby(sorted(bids, key=lambda bid: -bid.price), key=lambda bid: bid.price):
        tied = list(group)
        asked = sum(bid.mw for bid in tied)
        ceiling = asked if asked <= available else _equal_share([bid.mw for bid in tied], available)
        for bid in tied:
            won[bid.participant] += min(bid.mw, ceiling)
        if asked > available:
            break
        available -= asked
    return {participant: mw for participant, mw in sorted(won.items()) if mw}


def _equal_share(asked: list[int], available: int) -> int:
    for served, mw in enumerate(sorted(asked)):
        share = available // (len(asked) - served)
        if mw > share:
            break
        available -= mw
    return share


def bands_won(product: Product, reductions: Sequence[Band], won: int, awarded: int) -> list[Band]:
    """A winner's MW through the product, cut pro rata in the reduction periods (HAR 35(6))."""
    bands, hour = [], product.hours.start
    for reduction in sorted(reductions):
        bands += [Band(hour, reduction.start, won), reduction._replace(mw=min(won, won * reduction.mw // awarded))]
        hour = reduction.end
    return [band for band in (*bands, Band(hour, product.hours.stop, won)) if band.end > band.start and band.mw]


def energy(bands: Iterable[Band]) -> int:
    return sum((end - start) * mw for start, end, mw in bands)


def instalments(amount: Cents, product: Product) -> dict[date, Cents]:
    """Equal and rounded down; the last takes the rest (HAR 63(4))."""
    *earlier, last = product.instalment_months
    each = amount // (len(earlier) + 1)
    return {**dict.fromkeys(earlier, each), last: amount - each * len(earlier)}
