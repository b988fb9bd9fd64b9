"""From costs to tasks (SAP 61, 62), and from tasks to TSOs (SAP 63)."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from fees.rules.basis import Basis, Cost
from fees.rules.keys import TaskKeys, final_ratios, task_keys
from sap.core.errors import Problem, Refusal
from sap.core.money import Cents, percent, round_cents, split


@dataclass(frozen=True)
class TaskResult:
    name: str
    direct: Mapping[str, Cents]  # by cost item
    indirect: Mapping[str, Cents]
    margin: Cents
    keys: Sequence[TaskKeys]  # none for a task outside the SAP

    @property
    def is_sap(self) -> bool:
        return bool(self.keys)

    @property
    def direct_cost(self) -> Cents:
        return sum(self.direct.values())

    @property
    def indirect_cost(self) -> Cents:
        return sum(self.indirect.values())

    @property
    def cost(self) -> Cents:
        return self.direct_cost + self.indirect_cost

    @property
    def total(self) -> Cents:
        return self.cost + self.margin

    @cached_property
    def ratios(self) -> dict[str, Fraction]:
        return final_ratios(self.keys)

    @cached_property
    def fees(self) -> dict[str, Cents]:
        return split(self.total, self.ratios) if self.is_sap else {}


@dataclass(frozen=True)
class Calculation:
    basis: Basis
    tasks: Mapping[str, TaskResult]

    @property
    def sap_tasks(self) -> list[TaskResult]:
        return [task for task in self.tasks.values() if task.is_sap]

    @cached_property
    def fees(self) -> dict[str, Cents]:
        """Each TSO's yearly fee (SAP 65(4)(f))."""
        tsos = sorted({tso for task in self.sap_tasks for tso in task.fees})
        return {tso: sum(task.fees.get(tso, 0) for task in self.sap_tasks) for tso in tsos}

    @property
    def total(self) -> Cents:
        return sum(self.fees.values())


def calculate(basis: Basis) -> Calculation:
    if problems := list(_problems(basis)):
        raise Refusal(problems)
    spread = {cost.item: split(cost.amount, basis.drivers[cost.driver]) for cost in basis.costs if cost.driver}
    results, sap_tasks = {}, basis.sap_tasks
    for task in basis.tasks:
        direct = {cost.item: cost.amount for cost in basis.costs if cost.task == task}
        indirect = {item: parts[task] for item, parts in spread.items() if task in parts}
        if task in sap_tasks:
            margin = round_cents((sum(direct.values()) + sum(indirect.values())) * percent(basis.margin_percent))
            results[task] = TaskResult(task, direct, indirect, margin, task_keys(basis, task))
        else:
            results[task] = TaskResult(task, direct, indirect, 0, ())
    return Calculation(basis, results)


def assignment_problem(item: str, task: str, driver: str) -> Problem | None:
    """A cost is direct or indirect (SAP 61(2))."""
    remedy = "Give a task for a direct cost, or a driver for an indirect one."
    if task and driver:
        return Problem(f"The cost '{item}' has both a task and a driver.", remedy, column="driver")
    if not task and not driver:
        return Problem(f"The cost '{item}' has neither a task nor a driver.", remedy, column="task")
    return None


def _cost_problem(cost: Cost, basis: Basis) -> Problem | None:
    if cost.task and cost.task not in basis.tasks:
        cause = f"The cost '{cost.item}' names '{cost.task}', which is not a task of {basis.year}."
        return Problem(cause, "Correct it, or add the task to fee_tasks.", cost.origin, column="task")
    if cost.driver and not any(basis.drivers.get(cost.driver, {}).values()):
        cause = f"The driver '{cost.driver}' of the cost '{cost.item}' has no units in {basis.year}."
        return Problem(cause, "Give it units in fee_drivers.", cost.origin, column="driver")
    return assignment_problem(cost.item, cost.task, cost.driver)


def _problems(basis: Basis) -> Iterator[Problem]:
    if not basis.sap_tasks:
        yield Problem(f"{basis.year} has no SAP task.", "Add one to fee_tasks, with sap_task = yes.")
    if not basis.costs:
        yield Problem(f"{basis.year} has no costs.", "Add them to fee_costs.")
    yield from filter(None, (_cost_problem(cost, basis) for cost in basis.costs))
    for driver, units in basis.drivers.items():
        for task in sorted(units.keys() - set(basis.tasks)):
            cause = f"The driver '{driver}' has units for '{task}', which is not a task of {basis.year}."
            yield Problem(cause, "Withdraw that row of fee_drivers, or add the task to fee_tasks.")
    for period in basis.periods:
        for task in basis.sap_tasks:
            if task in period.uses and not period.borders_of(task):
                cause = f"The task '{task}' has no TSO: none of its borders has a sharing key on {period.start}."
                yield Problem(cause, "Give it a border in fee_usage that has a key in border_shares by that day.")
