"""Variations of a basis that a council member can try. Each holds for the whole year."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from fractions import Fraction

from fees.rules.basis import Basis, Period, Stake
from fees.rules.keys import side_counts
from sap.core.errors import Refusal

Keys = Mapping[str, tuple[Stake, ...]]


def _with_keys(basis: Basis, change: Callable[[Keys], Keys]) -> Basis:
    return replace(basis, periods=tuple(replace(period, keys=change(period.keys)) for period in basis.periods))


def without_borders(basis: Basis, borders: Collection[str]) -> Basis:
    return _with_keys(basis, lambda keys: {border: key for border, key in keys.items() if border not in borders})


def without_tsos(basis: Basis, tsos: Collection[str]) -> Basis:
    """The others on its side take a TSO's place. A border goes with the last TSO of a side."""

    def remaining(keys: Keys) -> Keys:
        left = {border: tuple(stake for stake in key if stake.tso not in tsos) for border, key in keys.items()}
        return {border: key for border, key in left.items() if {s.side for s in key} == {s.side for s in keys[border]}}

    return _with_keys(basis, remaining)


def with_border(basis: Basis, first: str, second: str, limited_tasks: Collection[str] = ()) -> Basis:
    """A border between two TSOs. It is used by the tasks that serve all borders, and by `limited_tasks`."""
    if first == second:
        raise Refusal("A new border needs two different TSOs.", "Change one of them.")
    border = f"{first}/{second}"  # no real border has a slash in its code
    key = (Stake(first, "one side", Fraction(1, 2)), Stake(second, "other side", Fraction(1, 2)))

    def extended(period: Period) -> Period:
        uses = {
            task: use._replace(borders=(*use.borders, border)) if use.borders and task in limited_tasks else use
            for task, use in period.uses.items()
        }
        return Period(period.start, uses, {**period.keys, border: key})

    return replace(basis, periods=tuple(map(extended, basis.periods)))


def with_tso(basis: Basis, tso: str, border: str, side: str, part: Fraction) -> Basis:
    """A TSO that takes `part` of one side of a border from those who are there."""
    if border not in basis.latest.keys:
        raise Refusal(f"{tso} cannot join {border}, which has been taken out.", "Keep the border, or choose another.")
    if any(stake.tso == tso for stake in basis.latest.keys[border]):
        raise Refusal(f"{tso} is on {border} already.", "Choose another TSO or another border.")

    def joined(key: tuple[Stake, ...]) -> tuple[Stake, ...]:
        counts = side_counts(key)
        others = (s._replace(share=counts[s.tso] * (1 - part)) if s.side == side else s for s in key if s.tso != tso)
        return (*others, Stake(tso, side, part))

    return _with_keys(basis, lambda keys: {b: joined(key) if b == border else key for b, key in keys.items()})
