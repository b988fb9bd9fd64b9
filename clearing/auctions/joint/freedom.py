"""The freedom that is left among equally good solutions."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from clearing.auctions.joint.problem import NO_MW, Floats
from clearing.auctions.joint.solver import LazyRows, Programme, weighted_sum

NEGLIGIBLE = 1e-9


@dataclass(frozen=True)
class Move:
    step: Floats
    stopped_by_bounds: NDArray[np.bool_]
    stopped_by_rows: NDArray[np.bool_]


@dataclass
class Freedom:
    """The points with lower ≤ point ≤ upper and row_lower ≤ rows · point ≤ row_upper, and one of them.

    Every programme is over the step away from that point. Standing still is always allowed, so none can be
    infeasible; and an objective once reached is kept by pinning what stopped it, not by a tolerance.
    """

    point: Floats
    lower: Floats
    upper: Floats
    rows: Floats
    row_lower: Floats
    row_upper: Floats

    def can_change(self, measures: Floats) -> bool:
        """Whether the pinned variables and rows still let any of these linear measures vary."""
        free = self.lower < self.upper
        measures, pinned = measures[:, free], self.rows[self.row_lower == self.row_upper][:, free]
        if pinned.size:
            _, strengths, axes = np.linalg.svd(pinned, full_matrices=False)
            axes = axes[strengths > NEGLIGIBLE]
            measures = measures - measures @ axes.T @ axes
        return bool((np.abs(measures) > NEGLIGIBLE).any())

    def keep_greatest(self, measure: Floats) -> None:
        """Narrows the freedom to the points at which the measure is greatest."""
        measure = measure / (np.abs(measure).max(initial=0) or 1)
        if self.can_change(measure[None]):
            move = self.best_move(measure)
            self.point = self.point + move.step
            self.pin(move.stopped_by_bounds)
            stopped = move.stopped_by_rows
            self.row_lower[stopped] = self.row_upper[stopped] = self.rows[stopped] @ self.point

    def pin(self, variables: NDArray[np.bool_]) -> None:
        self.lower[variables] = self.upper[variables] = self.point[variables]

    def best_move(self, gains: Floats) -> Move:
        free = self.lower < self.upper
        rows = self.rows[:, free]
        down, up = _room(self.rows @ self.point, self.row_lower, self.row_upper)
        programme = Programme()
        steps = programme.add_variables(*_room(self.point[free], self.lower[free], self.upper[free]))
        programme.maximise(weighted_sum(gains[free].tolist(), steps))
        constraints = LazyRows(programme, steps, rows, down, up)
        # The solver needs at once the rows that are tight, and those that may be all that bounds a variable.
        needed = (up < NO_MW) | (down > -NO_MW) | rows[:, np.isinf(self.upper[free])].any(axis=1)
        constraints.add(np.flatnonzero(needed & rows.any(axis=1) & (np.isfinite(down) | np.isfinite(up))))
        step, costs = np.zeros_like(self.point), np.zeros_like(self.point)
        while True:
            programme.solve()
            step[free], costs[free] = programme.values(steps), programme.reduced_costs(steps)
            duals = constraints.duals()
            if not constraints.add_violated(step[free]):
                return Move(step, np.abs(costs) > NEGLIGIBLE, np.abs(duals) > NEGLIGIBLE)


def _room(levels: Floats, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """How far each level may fall and rise; one that noise has left just outside its bounds may stay there."""
    pinned = lower == upper
    return np.where(pinned, 0, (lower - levels).clip(max=0)), np.where(pinned, 0, (upper - levels).clip(min=0))
