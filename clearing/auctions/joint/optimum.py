"""Some optimum of the auction's linear programme (SAP 41); the tie rules then say which one counts.

The model starts with a rough picture, each bid curve as a few blocks at their average price and hardly any CNECs.
Each round adds the constraints that were exceeded and cuts the curves finer where they clear. It ends when the
answer holds for the true curves and every constraint.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from clearing.auctions.joint.problem import NO_CENTS, Auction, Curve, Floats
from clearing.auctions.joint.solver import LazyRows, Programme, Row, Variable, weighted_sum

FIRST_BLOCKS = 4
CUTS_AROUND_MARGIN = (-8, -2, 0, 1, 3, 9)


@dataclass(frozen=True)
class Optimum:
    quantities: Floats  # MW per direction
    shadow_prices: Floats  # cents per contested constraint, as scaled there


class _Blocks:
    """One direction in the model: its MW are the sum of blocks, each of one or more neighbouring steps."""

    def __init__(self, curve: Curve, mw: Variable, reach: float) -> None:
        self.curve, self.mw = curve, mw
        steps = len(curve.prices)
        reachable = min(steps, curve.steps_around(reach)[1])
        self.cuts = {steps} | {reachable * part // FIRST_BLOCKS for part in range(FIRST_BLOCKS + 1)}
        self.variables: dict[tuple[int, int], Variable] = {}
        self.total: list[Row] = []

    def cut_finer(self, mw: float, price: float) -> bool:
        """Cuts around the MW accepted and around the price, unless the true curve agrees with both."""
        lowest, highest = self.curve.price_range(mw)
        if lowest - NO_CENTS <= price <= highest + NO_CENTS:
            return False
        before = len(self.cuts)
        margin = self.curve.steps_around(mw)[0]
        wanted = int((self.curve.prices > price).sum())
        cuts = {wanted, *(margin + offset for offset in CUTS_AROUND_MARGIN), margin - 1}
        self.cuts |= {cut for cut in cuts if 0 < cut < len(self.curve.prices)}
        return len(self.cuts) > before

    def send(self, programme: Programme) -> None:
        spans = list(pairwise(sorted(self.cuts)))
        new = [span for span in spans if span not in self.variables]
        sizes = [self.curve.ends[end] - self.curve.ends[start] for start, end in new]
        known = self.variables | dict(zip(new, programme.add_variables([0] * len(new), sizes), strict=True))
        self.variables = {span: known[span] for span in spans}
        total = weighted_sum([-1] + [1] * len(spans), [self.mw, *self.variables.values()])
        outdated, self.total = self.total, programme.add_rows([(0, total, 0)])
        if outdated:
            programme.remove_rows(outdated)

    def average_prices(self) -> list[float]:
        cuts = sorted(self.cuts)
        return (np.diff(self.curve.values[cuts]) / np.diff(self.curve.ends[cuts])).tolist()


def find(auction: Auction) -> Optimum:
    """A constraint with no capacity shuts every direction that loads it, however slightly.

    That is settled here and exactly, because a slight load on such a row is what a solver handles worst.
    """
    loads, capacities = auction.contested.loads, auction.contested.capacities
    empty = capacities == 0
    shut = loads[empty].any(axis=0)
    quantities, shadow_prices = np.zeros(len(shut)), np.zeros(len(empty))
    curves = [curve for curve, is_shut in zip(auction.curves, shut, strict=True) if not is_shut]
    quantities[~shut], shadow_prices[~empty] = _solve(curves, loads[~empty][:, ~shut], capacities[~empty])
    for column in np.flatnonzero(shut).tolist():
        row = np.argmax(loads[:, column] * empty)
        above_every_bid = auction.curves[column].prices.max(initial=0) + 1
        shadow_prices[row] = max(shadow_prices[row], above_every_bid / loads[row, column])
    return Optimum(quantities, shadow_prices)


def _solve(curves: list[Curve], loads: Floats, capacities: Floats) -> tuple[Floats, Floats]:
    if not loads.any():
        return np.array([curve.ends[-1] for curve in curves]), np.zeros_like(capacities)
    programme = Programme()
    quantities = programme.add_variables([-np.inf] * len(curves), [np.inf] * len(curves))
    constraints = LazyRows(programme, quantities, loads, np.full_like(capacities, -np.inf), capacities)
    room_alone = np.divide(capacities[:, None], loads, out=np.full_like(loads, np.inf), where=loads > 0)
    constraints.add(room_alone.argmin(axis=0)[loads.any(axis=0)])
    directions = changed = list(map(_Blocks, curves, quantities, room_alone.min(axis=0)))
    while True:
        if changed:
            _send(programme, directions, changed)
        programme.solve()
        accepted, shadow_prices = programme.values(quantities), constraints.duals().clip(min=0)
        outcomes = zip(directions, accepted, shadow_prices @ loads, strict=True)
        changed = [blocks for blocks, mw, price in outcomes if blocks.cut_finer(mw, price)]
        if not constraints.add_violated(accepted) and not changed:
            return accepted, shadow_prices


def _send(programme: Programme, directions: list[_Blocks], changed: list[_Blocks]) -> None:
    for blocks in changed:
        blocks.send(programme)
    prices = [price for blocks in directions for price in blocks.average_prices()]
    programme.maximise(weighted_sum(prices, [each for blocks in directions for each in blocks.variables.values()]))
