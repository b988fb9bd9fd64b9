"""What one curtailment takes from each holder, and what it leaves (HAR 57(2))."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from clearing.rights.rules.facts import BEFORE_NOMINATION, DirectionRights
from clearing.rights.rules.positions import Claim, Matrix, Positions, before_nomination, follow
from sap.core.direction import Direction


class Loss(NamedTuple):
    participant: str
    start: int
    end: int
    lost: int
    kept: int
    initial_price: Fraction  # cents per MWh
    returned: bool  # the participant had returned these rights, and is compensated all the same (HAR 57(10))

    @property
    def before(self) -> int:
        return self.lost + self.kept

    @property
    def mwh(self) -> int:
        return self.lost * (self.end - self.start)


def losses(direction: Direction, rights: DirectionRights, code: str, hours: range) -> list[Loss]:
    """After nomination, it raises Refusal if the nominations are not covered."""
    early = any(cut.code == code and cut.stage == BEFORE_NOMINATION for cut in rights.curtailments)
    positions = (before_nomination if early else follow)(direction, replace(rights, unoffered=[]), hours)
    lost_so_far = {returned: np.zeros_like(positions.held) for returned in (False, True)}
    found: list[Loss] = []
    for claim in positions.claims:
        lost_so_far[claim.returned] += claim.mw
        if claim.cut and claim.cut.code == code:
            for loss in _periods(positions, claim, claim.held - lost_so_far[claim.returned]):
                if found and found[-1]._replace(start=found[-1].end, end=loss.end) == loss:
                    found[-1] = found[-1]._replace(end=loss.end)
                else:
                    found.append(loss)
    return sorted(found)


def summed(losses: Sequence[Loss]) -> list[Loss]:
    """What all holders together lose and those who lose keep, naming nobody. Returned rights are held by others."""
    held, totals = [loss for loss in losses if not loss.returned], []
    for start, end in pairwise(sorted({hour for loss in held for hour in (loss.start, loss.end)})):
        if here := [loss for loss in held if loss.start <= start < loss.end]:
            lost, kept = sum(loss.lost for loss in here), sum(loss.kept for loss in here)
            price = sum((loss.initial_price * loss.lost for loss in here), Fraction()) / lost
            totals.append(Loss("", start, end, lost, kept, price, returned=False))
    return totals


def _periods(positions: Positions, claim: Claim, kept: Matrix) -> Iterator[Loss]:
    edges = positions.edges.tolist()
    for row, column in np.argwhere(claim.mw).tolist():
        lost, left, cost, held = (int(values[row, column]) for values in (claim.mw, kept, claim.cost, claim.held))
        period = edges[column], edges[column + 1]
        yield Loss(positions.participants[row], *period, lost, left, Fraction(cost, held), claim.returned)
