"""Whose congestion income it is: pooling by region, then the border's key."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from sap.core.market_time import QUARTERS_PER_HOUR
from sap.core.money import Cents, split
from settlement.prices.rules import Income


class Amounts(NamedTuple):
    income: Cents = 0
    returns: Cents = 0
    remuneration: Cents = 0
    compensation: Cents = 0

    @property
    def net(self) -> Cents:
        return self.income - self.returns - self.remuneration - self.compensation


def share_out(amounts: Amounts, key: Mapping[str, Fraction], invoked: Mapping[str, Cents]) -> dict[str, Amounts]:
    """Each amount is split on its own. Force majeure and emergencies fall on the invoking TSO (FCA 56(3), CACM 72)."""
    parts = [split(amount, key) for amount in amounts]
    shares = {tso: Amounts(*(part[tso] for part in parts)) for tso in key}
    for tso, amount in invoked.items():
        own = shares.get(tso, Amounts())
        shares[tso] = own._replace(compensation=own.compensation + amount)
    return shares


def pool_weights(
    hours: range, income: Mapping[str, Sequence[Income]], raised: Mapping[str, Cents]
) -> dict[str, Fraction]:
    """Each border's share of the pool's day-ahead income in an hour, summed over the hours.

    This stands in for the methodology under FCA 57, and is the one function to replace.
    """
    borders = sorted(income)
    hourly = zip(*(_hourly(income[border], hours) for border in borders), strict=True)
    without_income = [Fraction(raised.get(border, 0) if any(raised.values()) else 1) for border in borders]
    weights = dict.fromkeys(borders, Fraction(0))
    for amounts, count in Counter(hourly).items():
        shares = amounts if any(amounts) else without_income
        total = sum(shares)
        for border, share in zip(borders, shares, strict=True):
            weights[border] += count * share / total
    return weights


def _hourly(rows: Sequence[Income], hours: range) -> list[Fraction]:
    """Spread evenly; a negative row counts as nothing."""
    by_hour: dict[int, Fraction] = defaultdict(Fraction)
    for row in (row for row in rows if row.day_ahead > 0):
        each_quarter = Fraction(row.day_ahead, row.end - row.start)
        for hour in range(row.start // QUARTERS_PER_HOUR, -(-row.end // QUARTERS_PER_HOUR)):
            quarters = min(row.end, (hour + 1) * QUARTERS_PER_HOUR) - max(row.start, hour * QUARTERS_PER_HOUR)
            by_hour[hour] += each_quarter * quarters
    return [by_hour[hour] for hour in hours]
