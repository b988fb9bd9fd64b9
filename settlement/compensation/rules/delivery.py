"""What a border's holders have earned in a delivery month, summed exactly and rounded once."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from clearing.rights.rules.facts import SECURITY, DirectionRights
from clearing.rights.rules.positions import FREE, Claim, Matrix, Positions, follow
from sap.core.direction import Direction
from sap.core.errors import Problem, Refusal
from sap.core.market_time import QUARTERS_PER_HOUR
from sap.core.money import Cents, round_ratio
from settlement.compensation.rules.ladder import SAFE_IN_INT64, Market, Rates, Rung, Terms
from settlement.prices.rules import NOT_LOADED, describe_periods

REMUNERATION = {"PTR": "uiosi", "FTR": "ftr"}  # HAR 48


class Earned(NamedTuple):
    """`security` is before the cap, and has no direction; only `force_majeure` and `emergency` have a TSO."""

    participant: str
    kind: str
    from_zone: str
    to_zone: str
    tso: str
    amount: Cents
    mwh: int


def line_of(claim: Claim, direction: Direction, terms: Terms) -> tuple[str, str, str, str]:
    """The kind, zones and TSO under which a claim is summed before it is rounded."""
    if claim.reason == SECURITY:
        return SECURITY, "", "", ""
    kind = REMUNERATION[terms.right] if claim.reason == FREE else claim.reason
    return kind, direction.from_zone, direction.to_zone, claim.cut.invoked_by if claim.cut else ""


def deliver(
    hours: range, rights: Mapping[Direction, DirectionRights], markets: Mapping[Direction, Market]
) -> list[Earned]:
    """Both directions of one border. Raises Refusal where a price that is needed was never loaded."""
    sums: dict[tuple[str, str, str, str, str], list[int]] = {}
    problems: list[Problem] = []
    for direction, facts in rights.items():
        market, positions = markets[direction], follow(direction, facts, hours)
        quarters = (positions.edges - hours.start) * QUARTERS_PER_HOUR
        rates_by_reason: dict[str, Rates] = {}
        for claim in (claim for claim in positions.claims if claim.mw.any()):
            if claim.reason not in rates_by_reason:
                rates_by_reason[claim.reason] = market.rates(claim.reason)
            rates, line = rates_by_reason[claim.reason], line_of(claim, direction, market.terms)
            problems += _missing_prices(direction, market, claim, rates, quarters, hours)
            for participant, numerator, denominator, mwh in _value(positions, claim, rates, quarters):
                if before := sums.get(key := (participant, *line)):
                    total = Fraction(before[0], before[1]) + Fraction(numerator, denominator)
                    numerator, denominator, mwh = total.numerator, total.denominator, mwh + before[2]
                sums[key] = [numerator, denominator, mwh]
    if problems:
        raise Refusal(dict.fromkeys(problems))
    return [
        Earned(*key, round_ratio(numerator, denominator), mwh) for key, (numerator, denominator, mwh) in sums.items()
    ]


def _per_period(values: NDArray[Any], quarters: Matrix) -> NDArray[Any]:
    return np.add.reduceat(values, quarters[:-1], dtype=np.int64 if values.dtype == bool else values.dtype)


def _value(positions: Positions, claim: Claim, rates: Rates, quarters: Matrix) -> Iterator[tuple[str, int, int, int]]:
    """Each holder's exact cents, as numerator and denominator, and its MWh."""
    units = _per_period(rates.units, quarters)
    if int(units.sum()) * int(claim.mw.max()) >= SAFE_IN_INT64:
        units = units.astype(object)
    at_market, denominator = (claim.mw @ units).tolist(), rates.units_per_cent * QUARTERS_PER_HOUR
    at_initial = _at_initial_price(claim, _per_period(rates.rungs == Rung.INITIAL, quarters))
    for row, mwh in enumerate((claim.mw @ np.diff(positions.edges)).tolist()):
        if row in at_initial:
            exact = Fraction(at_market[row], denominator) + at_initial[row]
            yield positions.participants[row], exact.numerator, exact.denominator, mwh
        elif mwh:
            yield positions.participants[row], at_market[row], denominator, mwh


def _at_initial_price(claim: Claim, quarters_by_period: Matrix) -> dict[int, Fraction]:
    if not quarters_by_period.any():
        return {}
    paid = claim.mw * quarters_by_period
    cells = np.nonzero(paid)
    by_holding: dict[tuple[int, int], int] = defaultdict(int)
    columns = (values.tolist() for values in (cells[0], paid[cells], claim.cost[cells], claim.held[cells]))
    for row, mw_quarters, cost, held in zip(*columns, strict=True):
        by_holding[row, held] += mw_quarters * cost
    totals: dict[int, Fraction] = defaultdict(Fraction)
    for (row, held), total in by_holding.items():
        totals[row] += Fraction(total, held * QUARTERS_PER_HOUR)
    return totals


def _missing_prices(
    direction: Direction, market: Market, claim: Claim, rates: Rates, quarters: Matrix, hours: range
) -> Iterator[Problem]:
    missing = rates.rungs == Rung.MISSING
    if not missing.any():
        return
    missing &= np.repeat(claim.mw.any(axis=0), np.diff(quarters))
    series: Sequence[tuple[str, str, Matrix]] = [(f"daily price of {direction}", "daily_prices", market.daily)]
    if Rung.SPREAD in market.terms.ladder(claim.reason):
        zones = ((direction.from_zone, market.origin), (direction.to_zone, market.destination))
        series = [(f"day-ahead price of {zone}", "prices", prices) for zone, prices in zones]
    for name, table, prices in series:
        steps = np.flatnonzero(np.diff(missing & (prices == NOT_LOADED), prepend=False, append=False))
        if len(steps):
            periods = [range(*pair) for pair in (steps + hours.start * QUARTERS_PER_HOUR).reshape(-1, 2).tolist()]
            yield Problem(
                f"The {name} was never loaded for {describe_periods(periods)}.",
                f"Load it as {table}, with `none` where none was calculated, or hold the border back.",
            )
