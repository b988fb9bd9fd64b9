"""The figures on which a member can notify a discrepancy (SAP 65(2)), by where they are in a report."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from fees.rules.basis import number_text
from fees.rules.calculation import Calculation, TaskResult
from sap.core.money import euros, grouped, round_cents


class Place(NamedTuple):
    """A TSO, a task, a TSO's part of a task, or a cost item. With nothing named, the report as a whole."""

    tso: str = ""
    task: str = ""
    item: str = ""


def as_percent(part: Fraction, places: int = 4) -> str:
    return f"{euros(round_cents(part * 100 * 10**places)).scaleb(2 - places):f}%"


def figures_at(calculation: Calculation, place: Place) -> dict[str, str]:
    """Values by label; empty if the report has no such place."""
    task = calculation.tasks.get(place.task)
    if place.item:
        return {} if place.tso or place.task else dict(_of_cost(calculation, place.item))
    if place.task and place.tso:
        return dict(_of_share(task, place.tso)) if task and place.tso in task.fees else {}
    if place.task:
        return dict(_of_task(task)) if task else {}
    if place.tso:
        return dict(_of_tso(calculation, place.tso)) if place.tso in calculation.fees else {}
    return {"All fees": grouped(calculation.total), "Margin": f"{number_text(calculation.basis.margin_percent)}%"}


def _of_cost(calculation: Calculation, item: str) -> Iterator[tuple[str, str]]:
    for cost in (cost for cost in calculation.basis.costs if cost.item == item):
        yield f"Cost of {item}", grouped(cost.amount)
        for task, units in sorted(calculation.basis.drivers.get(cost.driver, {}).items()):
            yield f"Part of {item} for {task}", grouped(calculation.tasks[task].indirect[item])
            yield f"Units of {cost.driver} for {task}", number_text(units)


def _of_task(task: TaskResult) -> Iterator[tuple[str, str]]:
    yield f"Total of {task.name}", grouped(task.total)
    yield f"Direct costs of {task.name}", grouped(task.direct_cost)
    yield f"Indirect costs of {task.name}", grouped(task.indirect_cost)
    yield f"Margin on {task.name}", grouped(task.margin)
    for keys in task.keys:
        since = f" from {keys.period.start}" if len(task.keys) > 1 else ""
        yield f"Border key's part in {task.name}{since}", as_percent(keys.mix, 2)
        yield f"Number of borders using {task.name}{since}", str(len(keys.period.borders_of(task.name)))
        yield f"Number of TSOs using {task.name}{since}", str(len(keys.tsos))


def _of_tso(calculation: Calculation, tso: str) -> Iterator[tuple[str, str]]:
    yield f"Yearly fee of {tso}", grouped(calculation.fees[tso])
    for task in (task for task in calculation.sap_tasks if tso in task.fees):
        yield f"Fee of {tso} for {task.name}", grouped(task.fees[tso])


def _of_share(task: TaskResult, tso: str) -> Iterator[tuple[str, str]]:
    yield f"Fee of {tso} for {task.name}", grouped(task.fees[tso])
    yield f"Final ratio of {tso} for {task.name}", as_percent(task.ratios[tso])
    for keys in (keys for keys in task.keys if tso in keys.tsos):
        of = f"of {tso} for {task.name}" + (f" from {keys.period.start}" if len(task.keys) > 1 else "")
        yield f"Border count {of}", str(keys.tsos[tso].count)
        yield f"Border key {of}", as_percent(keys.tsos[tso].border_key)
        yield f"TSO key {of}", as_percent(keys.tsos[tso].tso_key)
