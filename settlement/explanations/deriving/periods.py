"""A border's delivery month, replayed from its workings with the rules that settled it, period by period."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from clearing.rights.rules.facts import DirectionRights
from clearing.rights.rules.positions import Claim, Matrix, follow
from sap.core.direction import Direction
from sap.core.market_time import QUARTERS_PER_HOUR
from sap.documents.workings import recall
from settlement.compensation.rules.delivery import line_of
from settlement.compensation.rules.ladder import Market, Rung, Terms
from settlement.compensation.services.delivery import unpack
from settlement.prices.rules import quarters_of

# Takes the kind, zones and invoking TSO of a claim, and says whether it belongs to the amount being explained.
Wanted = Callable[[str, str, str, str], bool]


class Period(NamedTuple):
    """Quarter-hours within one hour in which nothing changes."""

    start: int
    end: int
    flow: "Flow"
    claim: Claim
    column: int  # of the positions' matrices
    mw: int
    rung: Rung
    price: Fraction  # cents per MWh

    @property
    def hours(self) -> Fraction:
        return Fraction(self.end - self.start, QUARTERS_PER_HOUR)

    @property
    def cents(self) -> Fraction:
        quarters = self.mw * (self.end - self.start)
        return Fraction(self.price.numerator * quarters, self.price.denominator * QUARTERS_PER_HOUR)

    @property
    def offset(self) -> int:
        """Of its first quarter-hour in the month."""
        return self.start - self.flow.quarters.start

    @property
    def origins(self) -> list[str]:
        """Of its price."""
        names = {Rung.SPREAD: ("origin", "destination"), Rung.DAILY: ("daily",)}.get(self.rung, ())
        return [self.flow.origins[name][self.offset] for name in names]


class Flow:
    """One direction of the border."""

    def __init__(
        self, direction: Direction, rights: DirectionRights, market: Market, hours: range, quotes: dict[str, Any]
    ) -> None:
        self.direction, self.rights, self.market, self.quarters = direction, rights, market, quarters_of(hours)
        self.positions = follow(direction, rights, hours)
        self.lengths = np.diff(self.positions.edges)
        self.columns: list[int] = np.repeat(np.arange(len(self.lengths)), self.lengths * QUARTERS_PER_HOUR).tolist()
        self.origins = {name: self._origins(rows) for name, rows in quotes.items()}

    def _origins(self, quotes: Iterable[Sequence[Any]]) -> list[str]:
        origins = [""] * len(self.quarters)
        for start, end, _, origin in quotes:
            origins[start - self.quarters.start : end - self.quarters.start] = [origin] * (end - start)
        return origins

    def rows(self, participant: str | None) -> list[int]:
        """Of one holder; of all together for None."""
        return [row for row, code in enumerate(self.positions.participants) if participant in (None, code)]

    def mw(self, matrix: Matrix, participant: str | None) -> list[int]:
        return list(matrix[self.rows(participant)].sum(axis=0).tolist())

    def mwh(self, matrix: Matrix, participant: str | None) -> int:
        return int((matrix[self.rows(participant)] @ self.lengths).sum())

    def periods(self, claim: Claim, participant: str | None) -> Iterator[Period]:
        mw = self.mw(claim.mw, participant)
        if not any(mw):
            return
        rates, first = self.market.rates(claim.reason), self.quarters.start
        rungs, units = rates.rungs.tolist(), rates.units.tolist()
        shown = list(
            zip(self.market.origin.tolist(), self.market.destination.tolist(), *self.origins.values(), strict=True)
        )
        paid = (index for index, column in enumerate(self.columns) if mw[column])
        for _, run in groupby(paid, lambda i: (i // QUARTERS_PER_HOUR, rungs[i], units[i], shown[i])):
            index, *more = run
            column, rung = self.columns[index], Rung(rungs[index])
            price = Fraction(units[index], rates.units_per_cent)
            if rung == Rung.INITIAL:
                price = self._initial_cost(claim, column, participant) / mw[column]
            yield Period(first + index, first + index + 1 + len(more), self, claim, column, mw[column], rung, price)

    def _initial_cost(self, claim: Claim, column: int, participant: str | None) -> Fraction:
        cells = (matrix[self.rows(participant), column].tolist() for matrix in (claim.mw, claim.cost, claim.held))
        return sum((Fraction(mw * cost, held) for mw, cost, held in zip(*cells, strict=True) if mw), Fraction(0))


class Delivery(NamedTuple):
    terms: Terms
    origin: str
    flows: list[Flow]

    def periods(self, wanted: Wanted, participant: str | None) -> list[Period]:
        found = [
            period
            for flow in self.flows
            for claim in flow.positions.claims
            if wanted(*line_of(claim, flow.direction, self.terms))
            for period in flow.periods(claim, participant)
        ]
        return sorted(found, key=lambda period: period.start)


@lru_cache(maxsize=4)  # a digest never changes its content, and a document's lines come border by border
def replay(digest: str) -> Delivery:
    workings = recall(digest)
    hours, rights, markets = unpack(workings)
    prices = {zone: recall(quotes) for zone, quotes in workings["prices"].items()}
    flows = []
    for entry in workings["directions"]:
        direction = Direction(*entry["direction"])
        sides = {"origin": prices[direction.from_zone], "destination": prices[direction.to_zone]}
        quotes = sides | {"daily": entry["daily_prices"]}
        flows.append(Flow(direction, rights[direction], markets[direction], hours, quotes))
    return Delivery(Terms(*workings["terms"]), workings["origin"], flows)


def paid_periods(workings: dict[str, Any], wanted: Wanted, participant: str | None) -> list[Period]:
    """From the workings of a border's month, which name no delivery if nobody held a right."""
    return replay(workings["delivery"]).periods(wanted, participant) if workings["delivery"] else []


def by_flow(periods: Iterable[Period]) -> dict[Flow, list[Period]]:
    grouped: dict[Flow, list[Period]] = {}
    for period in periods:
        grouped.setdefault(period.flow, []).append(period)
    return grouped
