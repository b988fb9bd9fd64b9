"""The cap on compensation for security curtailments (HAR 59)."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from sap.core.money import Cents, split


class Room(NamedTuple):
    """A border's month. The formula printed in HAR 59 seems to add the last two; its prose and 65(6) deduct them."""

    long_term: Cents
    day_ahead: Cents
    intraday: Cents
    returns: Cents
    remuneration: Cents
    force_majeure: Cents
    emergency: Cents

    @property
    def total(self) -> Cents:
        income = self.long_term + self.day_ahead + self.intraday
        return income - self.returns - self.remuneration - self.force_majeure - self.emergency


def cap_of(rooms: Iterable[Room]) -> Cents:
    """Over a year, the negative months count too (HAR 59(2))."""
    return max(0, sum(room.total for room in rooms))


def capped(claims: Mapping[str, Cents], cap: Cents) -> dict[str, Cents]:
    """Pro rata where the claims exceed the cap (HAR 59(4))."""
    return dict(claims) if sum(claims.values()) <= cap else split(cap, claims)


def summed(months: Iterable[Mapping[str, Cents]]) -> dict[str, Cents]:
    totals: Counter[str] = Counter()
    for month in months:
        totals.update(month)
    return dict(totals)


def true_up(due: Mapping[str, Cents], paid: Mapping[str, Cents]) -> dict[str, Cents]:
    """What the year owes less what its months paid; it can be negative (HAR 65(7))."""
    return {participant: amount - paid.get(participant, 0) for participant, amount in due.items()}
