"""Holdings as periods: awards, less returns, plus and minus transfers."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise

from clearing.auctions.rules import Band
from clearing.rights.rules.facts import Lot
from sap.core.direction import Direction
from sap.core.errors import Problem
from sap.core.market_time import hour_start, stamp


def net_bands(lots: Iterable[Lot]) -> list[Band]:
    """The lots added up, as periods of constant MW other than zero."""
    steps: dict[int, int] = defaultdict(int)
    for lot in lots:
        steps[lot.start] += lot.mw
        steps[lot.end] -= lot.mw
    bands, mw = [], 0
    for start, end in pairwise(sorted(hour for hour, step in steps.items() if step)):
        mw += steps[start]
        if mw:
            bands.append(Band(start, end, mw))
    return bands


def holdings(lots: Iterable[Lot]) -> dict[tuple[str, str], list[Band]]:
    """By participant and original auction."""
    grouped = defaultdict(list)
    for lot in lots:
        grouped[lot.participant, lot.auction].append(lot)
    return {holder: net_bands(own) for holder, own in grouped.items()}


def first_shortfall(held: Iterable[Lot], wanted: Iterable[Band]) -> tuple[int, int] | None:
    """The first hour in which the lots do not cover what is wanted, with the MW that they do give."""
    bands = net_bands(held)
    for start, end, mw in sorted(wanted):
        for hour in sorted({start} | {edge for band in bands for edge in band[:2] if start < edge < end}):
            there = next((band.mw for band in bands if band.start <= hour < band.end), 0)
            if there < mw:
                return hour, max(there, 0)
    return None


def meets(bands: Iterable[Band], hours: range) -> bool:
    return any(band.start < hours.stop and band.end > hours.start for band in bands)


def overdrawn(direction: Direction, lots: Sequence[Lot]) -> list[Problem]:
    """A holding may never be negative (HAR 39(3)(b), 42(3))."""
    givers = {(lot.participant, lot.auction) for lot in lots if lot.mw < 0}
    lots = [lot for lot in lots if (lot.participant, lot.auction) in givers] if givers else []
    problems = []
    for holder, bands in holdings(lots).items():
        if short := next((band for band in bands if band.mw < 0), None):
            given = [
                o for o in lots if (o.participant, o.auction) == holder and o.mw < 0 and o.start <= short.start < o.end
            ]
            events, total = " and ".join(sorted({f"{lot.event}s" for lot in given})), -sum(lot.mw for lot in given)
            cause = (
                f"{holder[0]} {events} {total} MW of {holder[1]} on {direction} at {stamp(hour_start(short.start))}, "
                f"but holds only {total + short.mw}."
            )
            places = "; ".join(dict.fromkeys(lot.origin for lot in given))
            problems.append(Problem(cause, "Lower the MW, or withdraw the row.", places, column="mw"))
    return problems
