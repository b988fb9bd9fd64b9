"""Remuneration and compensation as a plain loop over hours in Decimal, sharing no arithmetic with the product.

The simulator's auditor checks the books against it, and the benchmark takes it as the baseline.
"""

from collections import defaultdict
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction

QUARTER = Decimal("0.25")


def to_the_cent(exact):
    exact = Fraction(exact)
    return (Decimal(exact.numerator) / exact.denominator).quantize(Decimal("0.01"), ROUND_HALF_UP)


def by_hour(rows, hours):
    found = defaultdict(list)
    for row in rows:
        for hour in range(max(row.start, hours.start), min(row.end, hours.stop)):
            found[hour].append(row)
    return found


def earned_hour_by_hour(rights, hours, origin, destination):
    """Exact euros by participant, reason and invoking TSO on one direction of an implicit border without losses.

    `origin` and `destination` give the two zones' Decimal price, or None, for each quarter-hour.
    """
    lots, nominations, cuts = (by_hour(rows, hours) for rows in (rights.lots, rights.nominations, rights.curtailments))
    at_spread, at_initial = defaultdict(Decimal), defaultdict(Fraction)
    for hour in hours:
        held, cost = defaultdict(int), defaultdict(int)
        for lot in lots[hour]:
            held[lot.participant] += lot.mw
            cost[lot.participant] += lot.mw * lot.price
        prices = [(origin[quarter], destination[quarter]) for quarter in range(4 * hour, 4 * hour + 4)]
        spreads = [None if here is None or there is None else max(there - here, 0) for here, there in prices]
        for key, mw in paid_mw(held, nominations[hour], cuts[hour]):
            for spread in spreads if mw else ():
                if spread is None or key[1] == "force_majeure":
                    at_initial[key] += Fraction(mw * cost[key[0]], held[key[0]] * 400)
                else:
                    at_spread[key] += mw * spread * QUARTER
    return {key: Fraction(at_spread[key]) + at_initial[key] for key in at_spread.keys() | at_initial.keys()}


def paid_mw(held, nominations, cuts):
    free, nominated = dict(held), {}

    def curtail(stage, *parts):
        for cut in (cut for cut in cuts if cut.stage == stage):
            total = sum(sum(part.values()) for part in parts)
            for part in parts if total > cut.remaining_mw else ():
                for participant, mw in part.items():
                    part[participant] = mw * cut.remaining_mw // total
                    yield (participant, cut.reason, cut.invoked_by), mw - part[participant]

    yield from curtail("before_nomination", free)
    for nomination in nominations:
        nominated[nomination.participant] = nomination.mw
        free[nomination.participant] -= nomination.mw
    yield from curtail("after_nomination", nominated, free)
    yield from curtail("after_firmness", nominated)
    for participant, mw in free.items():
        yield (participant, "free", ""), mw
