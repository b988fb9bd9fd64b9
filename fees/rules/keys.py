"""The border key, the TSO key and the final ratios (SAP 63)."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from fees.rules.basis import Basis, Period, Stake
from sap.core.money import Exact, percent


@dataclass(frozen=True)
class TsoKeys:
    borders: Mapping[str, Fraction]  # what each of its borders counts
    border_key: Fraction
    tso_key: Fraction
    ratio: Fraction

    @property
    def count(self) -> Fraction:
        return sum(self.borders.values(), Fraction())


@dataclass(frozen=True)
class TaskKeys:
    """A task's keys in one period."""

    period: Period
    weight: Fraction  # the period's part of the days on which the task is a SAP task
    mix: Fraction  # the border key's part
    tsos: Mapping[str, TsoKeys]

    @property
    def count(self) -> Fraction:
        return sum((keys.count for keys in self.tsos.values()), Fraction())


def proportions(weights: Mapping[str, Exact]) -> dict[str, Fraction]:
    """Parts of one; equal parts where every weight is zero."""
    total = sum(Fraction(weight) for weight in weights.values())
    return {code: Fraction(weight) / total if total else Fraction(1, len(weights)) for code, weight in weights.items()}


def side_counts(key: Sequence[Stake]) -> dict[str, Fraction]:
    """Each side of a border counts 1, divided among its TSOs by their shares (SAP 63(2))."""
    counts: dict[str, Fraction] = {}
    for side in {stake.side for stake in key}:
        counts |= proportions({stake.tso: stake.share for stake in key if stake.side == side})
    return counts


def border_counts(period: Period, task: str) -> dict[str, dict[str, Fraction]]:
    """By TSO and border."""
    counts: dict[str, dict[str, Fraction]] = defaultdict(dict)
    for border in period.borders_of(task):
        for tso, count in side_counts(period.keys[border]).items():
            counts[tso][border] = count
    return dict(sorted(counts.items()))


def task_keys(basis: Basis, task: str) -> list[TaskKeys]:
    periods = [period for period in basis.periods if task in period.uses]
    days = sum(map(basis.days_of, periods))
    return [_keys_in(period, task, Fraction(basis.days_of(period), days)) for period in periods]


def _keys_in(period: Period, task: str, weight: Fraction) -> TaskKeys:
    counts, mix = border_counts(period, task), percent(period.uses[task].border_key_percent)
    border_keys = proportions({tso: sum(borders.values(), Fraction()) for tso, borders in counts.items()})
    tso_key = Fraction(1, len(counts))  # SAP 63(3)
    tsos = {
        tso: TsoKeys(counts[tso], border_key, tso_key, mix * border_key + (1 - mix) * tso_key)  # SAP 63(4)
        for tso, border_key in border_keys.items()
    }
    return TaskKeys(period, weight, mix, tsos)


def final_ratios(keys: Sequence[TaskKeys]) -> dict[str, Fraction]:
    """Each period's ratios count by its days, so an update's keys apply from its date (SAP 66(5))."""
    ratios: dict[str, Fraction] = defaultdict(Fraction)
    for in_period in keys:
        for tso, of_tso in in_period.tsos.items():
            ratios[tso] += in_period.weight * of_tso.ratio
    return dict(sorted(ratios.items()))
