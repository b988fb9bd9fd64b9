"""Following a direction's rights through curtailment and nomination to the MW that are paid for.

Nothing changes between two edges, so a matrix has a row for each holder and a column for each such period.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from clearing.rights.rules import facts
from clearing.rights.rules.facts import Cut, DirectionRights, Lot, Use
from clearing.rights.rules.holdings import overdrawn
from sap.core.direction import Direction
from sap.core.errors import Problem, Refusal
from sap.core.market_time import hour_start, stamp

Matrix = NDArray[np.int64]
FREE = "free"


class Claim(NamedTuple):
    """MW to be paid for. The initial price is `cost` ÷ `held` (HAR 57(5), 60(1))."""

    reason: str  # FREE, or the curtailment's
    mw: Matrix
    held: Matrix
    cost: Matrix
    cut: Cut | None = None
    returned: bool = False  # on rights that their holder had returned, HAR 57(10)


@dataclass(frozen=True)
class Positions:
    participants: list[str]
    edges: Matrix  # hours; column n runs from edge n up to edge n + 1
    held: Matrix  # before any curtailment
    nominable: Matrix  # after the curtailments before nomination: the rights document of HAR 47
    nominated: Matrix  # after all curtailments
    claims: list[Claim]


class _Grid:
    def __init__(self, rights: DirectionRights, hours: range) -> None:
        uses: list[Lot | Use] = [*rights.lots, *rights.nominations, *rights.curtailed_nominations, *rights.returned]
        self.participants = sorted({use.participant for use in uses})
        self.row = {participant: index for index, participant in enumerate(self.participants)}
        given = {hour for rows in vars(rights).values() for row in rows for hour in row[1:3]}
        edges = sorted({hours.start, hours.stop} | {hour for hour in given if hours.start < hour < hours.stop})
        self.edges = np.array(edges, dtype=np.int64)
        self.column = {hour: 0 if hour < hours.start else len(edges) - 1 for hour in given}
        self.column |= {hour: index for index, hour in enumerate(edges)}

    def span(self, row: Cut | Use) -> slice:
        return slice(self.column[row.start], self.column[row.end])

    def paint(self, uses: Sequence[Lot | Use], values: Sequence[int] | None = None) -> Matrix:
        steps = np.zeros((len(self.participants), len(self.edges)), dtype=np.int64)
        if uses:
            owners, starts, ends, mw, *_ = zip(*uses, strict=True)
            rows, amounts = np.array([self.row[owner] for owner in owners]), np.array(values or mw, dtype=np.int64)
            np.add.at(steps, (rows, np.array([self.column[hour] for hour in starts])), amounts)
            np.subtract.at(steps, (rows, np.array([self.column[hour] for hour in ends])), amounts)
            steps = steps.cumsum(axis=1)
        return steps[:, :-1]

    def of_holders(self, uses: Iterable[Use]) -> list[Use]:
        return [use for use in uses if use.participant in self.row]


def _kept(part: Matrix, total: Matrix, remaining: int) -> Matrix:
    """Pro rata, and rounded down (HAR 57(5), 57(8))."""
    return np.where(total > remaining, part * remaining // np.maximum(total, 1), part)


class _Follower:
    def __init__(self, direction: Direction, rights: DirectionRights, hours: range) -> None:
        self.direction, self.rights, self.grid = direction, rights, _Grid(rights, hours)
        self.held = self.grid.paint(rights.lots)
        self.cost = self.grid.paint(rights.lots, [lot.mw * lot.price for lot in rights.lots])
        self.claims: list[Claim] = []
        self.lost_by_returners = np.zeros_like(self.held)

    def curtail(self, cut: Cut, *parts: Matrix) -> None:
        """Cuts the parts in place, each rounded down on its own (HAR 57(6)). The first is the nominated one."""
        span = self.grid.span(cut)
        before = [part.copy() for part in parts]
        total = np.sum([part[:, span].sum(axis=0) for part in parts], axis=0)
        for part in parts:
            part[:, span] = _kept(part[:, span], total, cut.remaining_mw)
        if sent := [use for use in self.rights.curtailed_nominations if use.curtailment == cut.code]:
            self.refuse_excess(sent, before[0], "keeps a nomination of", "had nominated")
            stated = self.grid.paint(sent, [1] * len(sent))[:, span] > 0
            np.copyto(parts[0][:, span], self.grid.paint(sent)[:, span], where=stated)
        lost = np.sum(before, axis=0) - np.sum(parts, axis=0)
        self.claims.append(Claim(cut.reason, lost, self.held, self.cost, cut))
        if returned := [use for use in self.rights.returned if use.curtailment == cut.code]:
            self.compensate_returners(cut, returned, total)

    def compensate_returners(self, cut: Cut, returned: Sequence[Use], total: Matrix) -> None:
        """They lose the same part as the holders, even where nobody bought what they returned (HAR 57(10))."""
        span, mw, lost = self.grid.span(cut), self.grid.paint(returned), np.zeros_like(self.held)
        left = np.maximum(mw - self.lost_by_returners, 0)[:, span]
        lost[:, span] = left - _kept(left, np.maximum(total, left.sum(axis=0)), cut.remaining_mw)
        self.lost_by_returners += lost
        cost = self.grid.paint(returned, [use.mw * use.price for use in returned])
        self.claims.append(Claim(cut.reason, lost, mw, cost, cut, returned=True))

    def curtail_at(self, stage: str, *parts: Matrix) -> None:
        for cut in self.rights.curtailments:
            if cut.stage == stage:
                self.curtail(cut, *parts)

    def refuse_excess(self, uses: Sequence[Use], available: Matrix, does: str, has: str) -> None:
        problems = []
        for use in uses:
            span = self.grid.span(use)
            own = available[self.grid.row[use.participant], span]
            if (own < use.mw).any():
                first = int(np.argmax(own < use.mw))
                hour = stamp(hour_start(int(self.grid.edges[span.start + first])))
                cause = f"{use.participant} {does} {use.mw} MW on {self.direction} at {hour}, but {has} {own[first]}."
                problems.append(Problem(cause, "Lower the MW, or withdraw the row.", use.origin, column="mw"))
        if problems:
            raise Refusal(problems)


def before_nomination(direction: Direction, rights: DirectionRights, hours: range) -> Positions:
    """Only as far as the rights document. It refuses nothing, so one holder's faulty row stops no other holder."""
    follower = _Follower(direction, rights, hours)
    nominable = np.maximum(follower.held, 0)
    follower.curtail_at(facts.BEFORE_NOMINATION, nominable)
    grid = follower.grid
    nominated = grid.paint(rights.nominations)
    return Positions(grid.participants, grid.edges, follower.held, nominable, nominated, follower.claims)


def follow(direction: Direction, rights: DirectionRights, hours: range) -> Positions:
    """Raises Refusal where more is returned, transferred or nominated than is held."""
    if problems := overdrawn(direction, rights.lots):
        raise Refusal(problems)
    follower = _Follower(direction, rights, hours)
    grid, nominable = follower.grid, follower.held.copy()
    follower.curtail_at(facts.BEFORE_NOMINATION, nominable)
    nominated = grid.paint(rights.nominations)
    free = nominable - nominated
    if (free < 0).any():
        follower.refuse_excess(rights.nominations, nominable, "nominates", "holds only")
    follower.curtail_at(facts.AFTER_NOMINATION, nominated, free)
    follower.curtail_at(facts.AFTER_FIRMNESS, nominated)
    if rights.reserved:
        free = np.maximum(free - grid.paint(grid.of_holders(rights.reserved)), 0)
    for use in grid.of_holders(rights.suspended):
        free[grid.row[use.participant], grid.span(use)] = 0
    for cut in rights.unoffered:
        follower.curtail(cut, free)
    claims = [*follower.claims, Claim(FREE, free, follower.held, follower.cost)]
    return Positions(grid.participants, grid.edges, follower.held, nominable, nominated, claims)
