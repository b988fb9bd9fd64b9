"""Closing a group of auctions: the credit check, clearing, and storing the results."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime
from fractions import Fraction
from itertools import groupby
from time import perf_counter
from typing import NamedTuple

from django.db.models import Q
from django.dispatch import Signal

from clearing.auctions import joint, rules
from clearing.auctions.models import Allocation, Auction, Certificate, Cnec, Limit, RejectedBid, Result
from clearing.auctions.services.books import reductions_of
from sap.core.direction import Direction
from sap.core.errors import Refusal
from sap.core.market_time import ONE_DAY, market_day, midnight
from sap.core.money import Cents, percent
from sap.core.working_days import WorkingDays
from sap.database.bulk import insert_rows
from sap.registry.models import DIRECTION, Border
from sap.registry.services import restricted_participants

# Sent with `auctions` whenever their results, status or `final_on` have changed.
results_changed = Signal()

POSITION = ("auction_id", "participant_id", *DIRECTION, "price", "mw")


class Sale(NamedTuple):
    price: Cents
    won: Mapping[str, int]
    requested: int | None


def groups_to_close(day: date) -> list[tuple[datetime, list[Auction]]]:
    """Auctions that close at the same instant form a group. One cleared elsewhere waits for its awards."""
    due = Auction.objects.filter(status=Auction.Status.ANNOUNCED, bidding_closes__lt=midnight(day + ONE_DAY))
    due = due.exclude(Q(method=Auction.Method.EXTERNAL) & Q(awards=None)).order_by("bidding_closes", "code")
    return [(closes, list(group)) for closes, group in groupby(due, key=lambda auction: auction.bidding_closes)]


def close_group(
    group: Sequence[Auction],
    books: Sequence[rules.Book],
    credit_limits: Mapping[str, Cents],
    vat_rates: Mapping[str, Fraction],
    calendar: WorkingDays,
) -> None:
    closes, codes = group[0].bidding_closes, [auction.code for auction in group]
    barred = restricted_participants(closes)
    books = [book.without((b for p in barred for b in book.bids.get(p, ())), "suspended") for book in books]
    books = rules.check_credit(books, credit_limits, vat_rates)
    jointly = {
        code
        for model in (Limit, Cnec)
        for code in model.objects.filter(auction__in=codes).values_list("auction_id", flat=True)
    }
    final_on = calendar.after(market_day(closes), rules.CONTESTATION_WORKING_DAYS)
    for auction, book in zip(group, books, strict=True):
        if auction.method == Auction.Method.EXTERNAL:
            _store(*_awarded_elsewhere(auction, book))
        else:
            _store(book, _sell(auction, book, auction.code in jointly))
        auction.status, auction.final_on = Auction.Status.CLEARED, final_on
    Auction.objects.filter(code__in=codes).update(status=Auction.Status.CLEARED, final_on=final_on)
    results_changed.send(Auction, auctions=group)


def _sell(auction: Auction, book: rules.Book, jointly: bool) -> dict[Direction, Sale]:
    if not book.offers:
        raise Refusal(auction.problem(f"{auction} closes, but offers nothing.", "Load its offers, or withdraw it."))
    bids = defaultdict(list)
    for own in book.bids.values():
        for bid in own:
            bids[bid.direction].append(bid)
    bounds = {direction: offer.mw for direction, offer in book.offers.items() if offer.mw is not None}
    if jointly or len(bounds) < len(book.offers):
        outcome = _clear_jointly(auction, book)
        cleared = {direction: (outcome.prices[direction], outcome.mw[direction]) for direction in book.offers}
    else:
        cleared = {direction: (rules.marginal_price(bids[direction], mw), mw) for direction, mw in bounds.items()}
    return {
        direction: Sale(price, rules.award(bids[direction], mw), sum(bid.mw for bid in bids[direction]))
        for direction, (price, mw) in cleared.items()
    }


def _clear_jointly(auction: Auction, book: rules.Book) -> joint.JointResult:
    members = defaultdict(list)
    for limit in auction.limits.all():
        members[limit.name, limit.mw].append(limit.direction)
    crossings = {}
    for border in Border.objects.filter(code__in={direction.border for direction in book.offers}):
        forward, backward = border.directions
        crossings[forward] = joint.Crossing(border.hub_a, border.hub_b, percent(border.loss_percent))
        crossings[backward] = joint.Crossing(border.hub_b, border.hub_a, percent(border.loss_percent))
    started = perf_counter()
    try:
        outcome = joint.clear_jointly(
            [joint.JointBid(bid.direction, bid.price, bid.mw) for own in book.bids.values() for bid in own],
            {offer.direction: offer.mw for offer in auction.offers.all()},
            [joint.Limit(name, mw, tuple(directions)) for (name, mw), directions in members.items()],
            [joint.Cnec(c.name, c.ram, {hub: float(p) for hub, p in c.ptdfs.items()}) for c in auction.cnecs.all()],
            crossings,
            book.returned,
        )
    except Refusal as refusal:
        raise Refusal(replace(problem, cause=f"{auction}: {problem.cause}") for problem in refusal.problems) from None
    milliseconds = round((perf_counter() - started) * 1000)
    Certificate.objects.create(auction=auction, proof=outcome.certificate, milliseconds=milliseconds)
    return outcome


def _awarded_elsewhere(auction: Auction, book: rules.Book) -> tuple[rules.Book, dict[Direction, Sale]]:
    won: dict[Direction, dict[str, int]] = defaultdict(dict)
    prices = dict.fromkeys(book.offers, 0)
    for award in auction.awards.all():
        won[award.direction][award.participant_id] = award.mw
        prices[award.direction] = award.price
    reductions = reductions_of([auction.code])
    unstated = {direction: rules.Offer(None, reductions[auction.code, direction]) for direction in prices}
    sales = {direction: Sale(price, won[direction], None) for direction, price in prices.items()}
    return replace(book, offers={**unstated, **book.offers}), sales


def _store(book: rules.Book, sales: Mapping[Direction, Sale]) -> None:
    allocations, results = [], []
    for direction, sale in sales.items():
        offer, awarded, income = book.offers[direction], sum(sale.won.values()), 0
        for participant, mw in sale.won.items():
            bands = rules.bands_won(book.product, offer.reductions, mw, awarded)
            mwh = rules.energy(bands)
            income += sale.price * mwh  # HAR 63(1)
            allocations.append((book.auction, participant, *direction, sale.price, mw, bands, mwh, sale.price * mwh))
        volumes = (offer.mw, book.returned.get(direction, 0), sale.requested, awarded)
        results.append((book.auction, *direction, *volumes, sale.price, income))
    insert_rows(Allocation, [*POSITION, "bands", "mwh", "amount"], allocations)
    volume_names = ("offered_mw", "returned_mw", "requested_mw", "allocated_mw")
    insert_rows(Result, ["auction_id", *DIRECTION, *volume_names, "price", "income"], results)
    rejected = ((book.auction, b.participant, *b.direction, b.price, b.mw, reason) for b, reason in book.rejected)
    insert_rows(RejectedBid, [*POSITION, "reason"], rejected)
