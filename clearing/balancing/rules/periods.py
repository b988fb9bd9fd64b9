"""Cuts a day into market time units, in each of which no input changes (HCZCAM 5(6))."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby, pairwise
from operator import itemgetter
from typing import Any, TypeVar

from clearing.balancing.rules.market import (
    Capacity,
    Cnec,
    Day,
    Demand,
    EnergyBid,
    Market,
    ProcurementBounds,
    ReserveBid,
    Route,
    Terms,
)
from sap.core.direction import Direction

DOMAIN = "the flow-based domain"
Finding = TypeVar("Finding", bound=Hashable)
Row = TypeVar("Row", bound=tuple[Any, ...])


@dataclass(frozen=True)
class Element:
    """What energy and reserves compete for: an NTC direction, or a CNEC of the flow-based domain."""

    name: str
    kw: int
    limit_percent: Decimal
    highest_percent: Decimal
    loads: dict[Direction, float]
    ptdfs: dict[str, float]
    direction: Direction | None = None

    @property
    def group(self) -> str:
        """Elements of one group have one common limit (HCZCAM 17(2))."""
        return self.name if self.direction else DOMAIN

    @property
    def limit_kw(self) -> int:
        return int(self.kw * self.limit_percent / 100)


@dataclass(frozen=True)
class Period:
    start: int
    end: int
    demand: dict[Market, int]
    substitutable: dict[Market, int]
    bids: list[ReserveBid]
    energy: list[EnergyBid]
    elements: list[Element]
    directions: list[Direction]
    domain: list[str]
    sharing: dict[Route, int]
    bounds: list[ProcurementBounds]

    @property
    def quarters(self) -> int:
        return self.end - self.start

    @property
    def zones(self) -> list[str]:
        """The zones that capacity reaches."""
        ends = {zone for direction in self.directions for zone in (direction.from_zone, direction.to_zone)}
        return sorted(ends.union(self.domain))


def periods_of(day: Day, also_cut_at: Iterable[int] = ()) -> list[Period]:
    """The units that have demand. Rows are sorted, so that their order cannot move the result."""
    tables = (day.demands, day.bids, day.energy, day.capacities, day.cnecs, day.sharing, day.bounds)
    edges = {day.quarters.start, day.quarters.stop, *also_cut_at}
    for rows in tables:
        edges.update(map(itemgetter(0), rows), map(itemgetter(1), rows))
    cuts = sorted(edge for edge in edges if day.quarters.start <= edge <= day.quarters.stop)
    demands, bids, energy = _spread(day.demands, cuts), _spread(day.bids, cuts), _spread(day.energy, cuts)
    capacities, cnecs = _spread(day.capacities, cuts, itemgetter(2)), _spread(day.cnecs, cuts, itemgetter(2))
    sharing, bounds = _spread(day.sharing, cuts), _spread(day.bounds, cuts, itemgetter(2))
    periods = []
    for index, (start, end) in enumerate(pairwise(cuts)):
        if not demands[index]:
            continue
        domain = {zone for cnec in cnecs[index] for zone, _ in cnec.ptdfs}
        inside = sorted(way for way in day.directions if way.from_zone in domain and way.to_zone in domain)
        periods.append(
            Period(
                start,
                end,
                demand=_by_market(demands[index]),
                substitutable=_by_market(row for row in demands[index] if row.substitutable),
                bids=bids[index],
                energy=energy[index],
                elements=[*_borders(capacities[index], day.terms), *_cnecs(cnecs[index], inside, day.terms)],
                directions=[row.direction for row in capacities[index]] + inside,
                domain=sorted(domain),
                sharing={row.route: row.kw for row in sharing[index]},
                bounds=bounds[index],
            )
        )
    return periods


def blocks_of(periods: Sequence[Period]) -> Iterator[list[Period]]:
    """Runs of periods that indivisible bids tie together. Each is solved alone, so time grows with their number."""
    block: list[Period] = []
    reach = 0
    for period in periods:
        if block and period.start >= reach:
            yield block
            block = []
        block.append(period)
        reach = max([reach, *(bid.end for bid in period.bids if bid.indivisible)])
    if block:
        yield block


def stretches(findings: Iterable[tuple[Finding, int, int]]) -> list[tuple[Finding, int, int]]:
    """Joins what was found alike in adjoining periods, so that it is told once. They come in order of time."""
    joined: list[tuple[Finding, int, int]] = []
    latest: dict[Finding, int] = {}
    for finding, start, end in findings:
        if finding in latest and joined[latest[finding]][2] >= start:
            joined[latest[finding]] = (finding, joined[latest[finding]][1], end)
        else:
            latest[finding] = len(joined)
            joined.append((finding, start, end))
    return joined


def _spread(rows: Sequence[Row], cuts: list[int], key: Callable[[Row], Any] | None = None) -> list[list[Row]]:
    units: list[list[Row]] = [[] for _ in cuts[1:]]
    for (start, end), alike in groupby(rows, itemgetter(0, 1)):
        members = list(alike)
        for unit in units[bisect_left(cuts, start) : bisect_left(cuts, end)]:
            unit += members
    return [sorted(unit, key=key) for unit in units]


def _by_market(demands: Iterable[Demand]) -> dict[Market, int]:
    total: Counter[Market] = Counter()
    for demand in demands:
        total[demand.market] += demand.kw
    return {market: kw for market, kw in total.items() if kw}


def _borders(capacities: list[Capacity], terms: Terms) -> Iterator[Element]:
    parallel = Counter(row.direction[:2] for row in capacities)
    for row in capacities:
        way = row.direction
        name = f"{way} ({way.border})" if parallel[way[:2]] > 1 else str(way)
        yield Element(name, row.kw, *terms.limits(row.limit_percent), loads={way: 1}, ptdfs={}, direction=way)


def _cnecs(cnecs: list[Cnec], directions: list[Direction], terms: Terms) -> Iterator[Element]:
    """A reserve may never be activated, so the relief it would give a CNEC does not count (HCZCAM 4(6))."""
    limits = terms.limits(min((cnec.limit_percent for cnec in cnecs if cnec.limit_percent is not None), default=None))
    for cnec in cnecs:
        ptdfs = dict(cnec.ptdfs)
        loads = {way: round(ptdfs.get(way.from_zone, 0) - ptdfs.get(way.to_zone, 0), 9) for way in directions}
        yield Element(cnec.name, cnec.kw, *limits, {way: load for way, load in loads.items() if load > 0}, ptdfs)
