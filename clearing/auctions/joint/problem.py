"""Bids, offers, limits and CNECs as arrays in one fixed order, so that the order of the input cannot matter."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from operator import attrgetter

import numpy as np
from numpy.typing import NDArray

from clearing.auctions.joint.terms import Cnec, Crossing, JointBid, Limit
from sap.core.direction import Direction
from sap.core.errors import Problem, Refusal

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

# Differences this small are left by binary fractions, not by the data.
NO_LOAD = 1e-12
NO_MW = 1e-6
NO_CENTS = 1e-6


@dataclass(frozen=True)
class Curve:
    """A direction's bids from the highest price down. Those of one price make a step."""

    bids: Integers  # a row per bid: cents, MW
    prices: Floats  # per step
    ends: Floats  # the MW asked before each step, then in all
    values: Floats  # Σ price × MW up to each of those ends

    @classmethod
    def of(cls, prices_and_mw: list[int]) -> "Curve":
        bids = np.array(prices_and_mw, dtype=np.int64).reshape(-1, 2)
        bids = bids[np.lexsort((bids[:, 1], -bids[:, 0]))]
        firsts = np.flatnonzero(np.diff(bids[:, 0], prepend=-1))
        prices = bids[firsts, 0].astype(float)
        ends = np.append(0.0, bids[:, 1].cumsum())[np.append(firsts, len(bids))]
        return cls(bids, prices, ends, np.append(0.0, (prices * np.diff(ends)).cumsum()))

    def steps_around(self, mw: float) -> tuple[int, int]:
        """How many steps are served in full, and how many at least in part."""
        return int(self.ends.searchsorted(mw + NO_MW)) - 1, int(self.ends.searchsorted(mw - NO_MW))

    def price_range(self, mw: float) -> tuple[float, float]:
        """The prices at which the bidders want just this much: from the best bid refused to the last accepted."""
        full, begun = self.steps_around(mw)
        return self.prices[full] if full < len(self.prices) else -np.inf, self.prices[begun - 1] if begun else np.inf


@dataclass(frozen=True)
class Auction:
    """Maximise Σ price × MW subject to loads · MW ≤ capacities. The rows are offers, then limits, then CNECs."""

    directions: Sequence[Direction]
    curves: Sequence[Curve]
    crossings: Sequence[Crossing]
    returned: Floats
    kinds: Sequence[str]
    names: Sequence[str]
    hubs: Sequence[str]
    ptdfs: Floats  # CNECs × hubs
    loads: Floats  # constraints × directions
    margins: Floats  # before returns

    @cached_property
    def capacities(self) -> Floats:
        """Returned rights free what they took of every constraint (HAR 38(4))."""
        return self.margins + self.loads @ self.returned

    @cached_property
    def contested(self) -> "Contested":
        requested = np.array([curve.ends[-1] for curve in self.curves])
        scales = self.loads.max(axis=1, initial=0)
        rows = np.flatnonzero(self.loads @ requested > self.capacities + NO_MW * scales)
        return Contested(
            rows, scales[rows], self.loads[rows] / scales[rows, None], self.capacities[rows] / scales[rows]
        )


@dataclass(frozen=True)
class Contested:
    """The constraints that all bids together would exceed; no other can have a price (HAR 35(4)(a)).

    Each is divided by its greatest load, so that one tolerance suits them all.
    """

    rows: NDArray[np.intp]
    scales: Floats
    loads: Floats
    capacities: Floats


def build(
    bids: Iterable[JointBid],
    offers: Mapping[Direction, int | None],
    limits: Iterable[Limit],
    cnecs: Iterable[Cnec],
    crossings: Mapping[Direction, Crossing],
    returned: Mapping[Direction, int],
) -> Auction:
    directions = sorted(offers)
    limits, cnecs = sorted(limits, key=attrgetter("name")), sorted(cnecs, key=attrgetter("name"))
    ways = [crossings.get(direction, Crossing()) for direction in directions]
    asked: dict[Direction, list[int]] = defaultdict(list)
    for direction, price, mw in bids:
        asked[direction] += (price, mw)
    hubs = sorted(set().union(*(cnec.ptdfs for cnec in cnecs)))
    bounds = [Limit(str(each), offer, [each]) for each in directions if (offer := offers[each]) is not None]
    kinds = ["offer"] * len(bounds) + ["limit"] * len(limits) + ["cnec"] * len(cnecs)
    bounds += limits
    names = [bound.name for bound in bounds] + [cnec.name for cnec in cnecs]
    margins = np.array([bound.mw for bound in bounds] + [cnec.ram for cnec in cnecs], dtype=float)
    ptdfs = np.array([list(map(cnec.ptdfs.get, hubs)) for cnec in cnecs], dtype=float).reshape(len(cnecs), len(hubs))
    _refuse_any(
        _bad_bids(asked, offers),
        _bad_returns(returned, offers),
        _bad_constraints(kinds, names, margins),
        _missing_ptdfs(cnecs, hubs, ptdfs),
        *(_bad_crossing(*pair, hubs) for pair in zip(directions, ways, strict=True) if cnecs),
    )
    loads = np.zeros((len(names), len(directions)))
    for row, bound in enumerate(bounds):
        loads[row] = [direction in bound.members for direction in directions]
    columns = dict(zip(hubs, ptdfs.T, strict=True))
    for column, (direction, way) in enumerate(zip(directions, ways, strict=True)):
        loads[len(bounds) :, column] = cnec_loads(direction, way, columns)
    _refuse_any(_unbounded(directions, loads))
    curves = [Curve.of(asked[direction]) for direction in directions]
    given_back = np.array([returned.get(direction, 0) for direction in directions], dtype=float)
    return Auction(directions, curves, ways, given_back, kinds, names, hubs, ptdfs, loads, margins)


def cnec_loads(direction: Direction, way: Crossing, ptdfs: Mapping[str, Floats]) -> Floats:
    """The burden of one MW on each CNEC. Relief counts as nothing: an option need not be used (SAP 39(11), 40(4))."""

    def leg(zone: str, hub: str) -> Floats | float:
        if zone not in ptdfs:
            return 0.0
        return ptdfs[zone] - ptdfs[hub] if hub else ptdfs[zone]

    flow = leg(direction.from_zone, way.from_hub) - float(1 - way.loss) * leg(direction.to_zone, way.to_hub)
    return np.where(flow > NO_LOAD, flow, 0.0)


def _refuse_any(*searches: Iterable[Problem]) -> None:
    if problems := list(dict.fromkeys(chain(*searches))):
        raise Refusal(problems)


def _bad_bids(asked: Mapping[Direction, list[int]], offers: Mapping[Direction, int | None]) -> Iterator[Problem]:
    for direction, prices_and_mw in sorted(asked.items()):
        if direction not in offers:
            yield Problem(f"There are bids on {direction}, which is not offered.", "Offer it, or withdraw the bids.")
        if min(prices_and_mw[::2]) < 0 or min(prices_and_mw[1::2]) < 1:
            yield Problem(f"A bid on {direction} has a negative price or asks for less than 1 MW.", "Correct the bid.")


def _bad_returns(returned: Mapping[Direction, int], offers: Mapping[Direction, int | None]) -> Iterator[Problem]:
    for direction, mw in sorted(returned.items()):
        if mw and direction not in offers:
            yield Problem(f"Rights are returned on {direction}, which is not offered.", "Withdraw the return.")
        if mw < 0:
            yield Problem(f"The MW returned on {direction} are negative.", "Correct the return.")


def _bad_constraints(kinds: Sequence[str], names: Sequence[str], margins: Floats) -> Iterator[Problem]:
    labels = {"offer": "The offer on", "limit": "Limit", "cnec": "CNEC"}
    for row in np.flatnonzero(~np.isfinite(margins) | (margins < 0)).tolist():
        yield Problem(
            f"{labels[kinds[row]]} {names[row]} has a margin of {margins[row]:g} MW.",
            "A margin is 0 or more; give 0 where nothing is left.",
        )
    for (kind, name), count in Counter(zip(kinds, names, strict=True)).items():
        if count > 1 and kind != "offer":
            yield Problem(f"{labels[kind]} {name} is given {count} times.", "Give each its own name.")


def _missing_ptdfs(cnecs: Sequence[Cnec], hubs: Sequence[str], ptdfs: Floats) -> Iterator[Problem]:
    for hub, missing in zip(hubs, ~np.isfinite(ptdfs.T), strict=True):
        if missing.any():
            others = f" and {missing.sum() - 1} more have" if missing.sum() > 1 else " has"
            yield Problem(
                f"CNEC {cnecs[missing.argmax()].name}{others} no PTDF for {hub}.",
                f"Fill in ptdf_{hub} for every CNEC, with 0 where {hub} has no effect.",
            )


def _bad_crossing(direction: Direction, way: Crossing, hubs: Sequence[str]) -> Iterator[Problem]:
    if not 0 <= way.loss < 1:
        yield Problem(f"The loss on border {direction.border} is not from 0 to under 100%.", "Correct loss_percent.")
    # A link with both its ends in the domain is internal to it, so neither zone can be outside (SAP 40(4)(a)).
    may_leave_domain = (way.from_hub or way.to_hub) and not (way.from_hub in hubs and way.to_hub in hubs)
    for zone, hub in ((direction.from_zone, way.from_hub), (direction.to_zone, way.to_hub)):
        if zone not in hubs and not may_leave_domain:
            yield Problem(
                f"The CNECs have no PTDFs for zone {zone}.",
                f"Add the column ptdf_{zone}; a zone outside the domain needs a border with one virtual hub in it.",
            )
        if zone in hubs and hub and hub not in hubs:
            yield Problem(
                f"The CNECs have no PTDFs for {hub}, a virtual hub of border {direction.border}.",
                f"Add the column ptdf_{hub}, or correct the border's hubs.",
            )


def _unbounded(directions: Sequence[Direction], loads: Floats) -> Iterator[Problem]:
    for column in np.flatnonzero(~loads.any(axis=0)).tolist():
        yield Problem(
            f"{directions[column]} has no offer and loads no limit or CNEC, so its rights would be unlimited.",
            "Give its offer a number of MW, or add the constraint that bounds it.",
        )
