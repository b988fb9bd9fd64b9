"""What differs between two calculations, and why each TSO's fee moved."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from fees.rules.basis import Basis, Cost, Period, number_text
from fees.rules.calculation import Calculation, TaskResult
from fees.rules.keys import border_counts, final_ratios, side_counts, task_keys
from sap.core.money import Cents, grouped, split


@dataclass(frozen=True)
class Change:
    before: Cents
    budget: Cents
    keys: Cents
    borders: Cents

    @property
    def difference(self) -> Cents:
        return self.budget + self.keys + self.borders

    @property
    def after(self) -> Cents:
        return self.before + self.difference


class Difference(NamedTuple):
    subject: str
    before: str
    after: str


def stepping_ratios(old: Calculation, task: TaskResult) -> tuple[dict[str, Fraction], dict[str, Fraction]]:
    """A task's old ratios, and those that its new mix gives on the old borders. A new task is all budget."""
    earlier = old.tasks.get(task.name)
    if earlier is None or not earlier.is_sap:
        return task.ratios, task.ratios
    if _average_mix(earlier) == _average_mix(task):
        return earlier.ratios, earlier.ratios
    mix, remixed = _average_mix(task), []
    for keys in task_keys(old.basis, task.name):
        tsos = {tso: replace(k, ratio=mix * k.border_key + (1 - mix) * k.tso_key) for tso, k in keys.tsos.items()}
        remixed.append(replace(keys, tsos=tsos))
    return earlier.ratios, final_ratios(remixed)


def _average_mix(task: TaskResult) -> Fraction:
    return sum((keys.weight * keys.mix for keys in task.keys), Fraction())


def changes(old: Calculation, new: Calculation) -> dict[str, Change]:
    """Takes the new budget first, then the new mix of keys, then the new borders and TSOs. No cent is left over."""
    with_budget: Counter[str] = Counter()
    with_keys: Counter[str] = Counter()
    for task in new.sap_tasks:
        old_ratios, remixed_ratios = stepping_ratios(old, task)
        with_budget.update(split(task.total, old_ratios))
        with_keys.update(split(task.total, remixed_ratios))
    result = {}
    for tso in sorted(old.fees.keys() | new.fees.keys()):
        before, after = old.fees.get(tso, 0), new.fees.get(tso, 0)
        steps = with_budget[tso] - before, with_keys[tso] - with_budget[tso], after - with_keys[tso]
        result[tso] = Change(before, *steps)
    return result


def differences(old: Basis, new: Basis) -> list[Difference]:
    """The inputs that are not the same, in words."""
    return _differing(dict(_budget_facts(old)), dict(_budget_facts(new))) + period_differences(old.latest, new.latest)


def period_differences(old: Period, new: Period) -> list[Difference]:
    return _differing(dict(_period_facts(old)), dict(_period_facts(new)))


def _differing(old: Mapping[str, str], new: Mapping[str, str]) -> list[Difference]:
    pairs = (Difference(subject, old.get(subject, "none"), new.get(subject, "none")) for subject in {**new, **old})
    return [pair for pair in pairs if pair.before != pair.after]


def _cost_text(cost: Cost) -> str:
    return f"{grouped(cost.amount)} " + (f"to {cost.task}" if cost.task else f"by {cost.driver}")


def _budget_facts(basis: Basis) -> Iterator[tuple[str, str]]:
    yield "Margin", f"{number_text(basis.margin_percent)}%"
    yield from ((f"Task: {t}", "SAP task" if t in basis.latest.uses else "outside the SAP") for t in basis.tasks)
    yield from ((f"Cost: {cost.item}", _cost_text(cost)) for cost in basis.costs)
    for driver, units in sorted(basis.drivers.items()):
        yield from ((f"Units of {driver}: {task}", number_text(units[task])) for task in sorted(units))


def _period_facts(period: Period) -> Iterator[tuple[str, str]]:
    for task, use in sorted(period.uses.items()):
        yield f"Border key's part: {task}", f"{number_text(use.border_key_percent)}%"
        yield f"Borders of {task}", ", ".join(use.borders) or "all"
    for border, key in sorted(period.keys.items()):
        yield f"Border {border}", ", ".join(f"{tso} {count}" for tso, count in sorted(side_counts(key).items()))


def same_sharing(first: Period, second: Period) -> bool:
    """Whether both give every task the same ratios for the same reasons."""
    return first.mix == second.mix and all(border_counts(first, t) == border_counts(second, t) for t in first.uses)


def updated(in_force: Basis, budget: Basis) -> Basis:
    """The new budget for the whole year, shared by the old keys until the new ones start (SAP 66(5))."""
    new = budget.latest
    earlier = tuple(period for period in in_force.periods if period.start < new.start)
    periods = earlier if earlier and same_sharing(earlier[-1], new) else (*earlier, new)
    if in_force.realised:
        return replace(in_force, periods=periods)
    return replace(budget, periods=periods)
