"""What one curtailment takes from each holder, and what it leaves (HAR 57(2))."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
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


def _periods(positions: Positions, claim: Claim, kept: Matrix) -> Iterator[Loss]:
    edges = positions.edges.tolist()
    for row, column in np.argwhere(claim.mw).tolist():
        lost, left, cost, held = (int(values[row, column]) for values in (claim.mw, kept, claim.cost, claim.held))
        period = edges[column], edges[column + 1]
        yield Loss(positions.participants[row], *period, lost, left, Fraction(cost, held), claim.returned)
