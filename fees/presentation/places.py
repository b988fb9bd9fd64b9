"""One figure opened: from a TSO's fee down to its keys, borders and cost items."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from fees.presentation.edition import Edition
from fees.presentation.grid import Cell, Grid, Row, money
from fees.presentation.sections import change_grid, from_day, task_cell, task_grids, tso_cell
from fees.rules.basis import Cost, number_text
from fees.rules.calculation import Calculation, TaskResult
from fees.rules.figures import Place, as_percent
from fees.rules.keys import TaskKeys
from sap.core.money import split
from sap.documents.wording import amount, figure


class Workings(NamedTuple):
    label: str
    formula: str
    article: str
    result: str


def opened(edition: Edition, place: Place) -> tuple[str, list[Grid]]:
    """The heading and the tables of a place that the report has."""
    calculation = edition.calculation
    if place.item:
        cost = next(cost for cost in calculation.basis.costs if cost.item == place.item)
        return f"Cost item: {cost.item}", [_cost_grid(calculation, cost)]
    if place.task and place.tso:
        return f"Fee of {place.tso} for {place.task}", [*_share_grids(calculation, place)]
    if place.task:
        return f"Task: {place.task}", [*_task_grids(calculation, calculation.tasks[place.task])]
    if place.tso:
        return f"Yearly fee of {edition.names[place.tso]}", [*_tso_grids(edition, place.tso)]
    return "The report as a whole", [*task_grids(calculation)]


def _tso_grids(edition: Edition, tso: str) -> Iterator[Grid]:
    calculation = edition.calculation
    rows = [
        [
            Cell(task.name, Place(tso, task.name)),
            money(task.total, Place(task=task.name)),
            Cell(as_percent(task.ratios[tso]), Place(tso, task.name)),
            money(task.fees[tso], Place(tso, task.name)),
        ]
        for task in calculation.sap_tasks
        if tso in task.fees
    ]
    total = ["Total", "", "", money(calculation.fees[tso])]
    yield Grid("By task", ["Task", "Task's total", "Final ratio", "Fee"], rows, total)
    for baseline in filter(None, (edition.amends, edition.last_year)):
        grid = change_grid(baseline.calculation, calculation, f"Change from {baseline.label}", ("Then", "Now"))
        yield Grid(grid.title, grid.columns, [row for row in grid.rows if row[0] == tso], note=grid.note)


def _key_workings(keys: TaskKeys, tso: str, since: str) -> Iterator[Workings]:
    own, mix, rest = keys.tsos[tso], as_percent(keys.mix, 2), as_percent(1 - keys.mix, 2)
    border_key, tso_key = as_percent(own.border_key), as_percent(own.tso_key)
    counts = " + ".join(f"{count} ({border})" for border, count in own.borders.items())
    yield Workings(f"Border count{since}", counts, "SAP 63(2)", str(own.count))
    yield Workings(f"Border key{since}", f"{own.count} ÷ {keys.count} border sides", "SAP 63(2)", border_key)
    yield Workings(f"TSO key{since}", f"1 ÷ {len(keys.tsos)} TSOs", "SAP 63(3)", tso_key)
    yield Workings(f"Ratio{since}", f"{mix} × {border_key} + {rest} × {tso_key}", "SAP 63(4)", as_percent(own.ratio))


def share_workings(calculation: Calculation, task: TaskResult, tso: str) -> Iterator[Workings]:
    basis, ratio = calculation.basis, task.ratios[tso]
    costs = f"{amount(task.direct_cost)} direct + {amount(task.indirect_cost)} indirect"
    margin = f"{number_text(basis.margin_percent)}% × {amount(task.cost)}"
    yield Workings("The task's costs", costs, "SAP 61(2)", amount(task.cost))
    yield Workings("Margin", margin, "SAP 62(2)(e)", amount(task.margin))
    used = [keys for keys in task.keys if tso in keys.tsos]
    for keys in used:
        yield from _key_workings(keys, tso, from_day(basis, keys.period))
    if len(task.keys) > 1:
        days = sum(basis.days_of(keys.period) for keys in task.keys)
        terms = (f"{basis.days_of(k.period)}/{days} × {as_percent(k.tsos[tso].ratio)}" for k in used)
        yield Workings("Ratio for the year", " + ".join(terms), "SAP 66(5)", as_percent(ratio))
    exact = f"{amount(task.total)} × {ratio} = {figure(task.total * ratio / 100, 4, 2)}, split to the cent"
    yield Workings("Fee", exact, "SAP 65(4)(f)", amount(task.fees[tso]))


def _item_rows(calculation: Calculation, task: TaskResult) -> list[list[str]]:
    rows: list[list[str]] = []
    for cost in calculation.basis.costs:
        if (part := task.direct.get(cost.item, task.indirect.get(cost.item))) is not None:
            place, how = Place(item=cost.item), "direct"
            if units := calculation.basis.drivers.get(cost.driver):
                how = f"{figure(units[task.name])} of {figure(sum(units.values()))} {cost.driver}"
            rows.append([Cell(cost.item, place), how, money(cost.amount, place), money(part, place)])
    return [*rows, ["Margin", "", "", money(task.margin)]]


ITEM_COLUMNS = ["Cost item", "Assigned by", "Whole item", "In this task"]


def _share_grids(calculation: Calculation, place: Place) -> Iterator[Grid]:
    task = calculation.tasks[place.task]
    *steps, fee = share_workings(calculation, task, place.tso)
    yield Grid("How it is computed", ["Step", "Calculation", "Article", "Result"], steps, fee, text_columns=3)
    parts = [task.direct.get(c.item, task.indirect.get(c.item)) for c in calculation.basis.costs]
    borne = _borne([part for part in parts if part is not None] + [task.margin], task, place.tso)
    rows = [[*row, money(cents)] for row, cents in zip(_item_rows(calculation, task), borne, strict=True)]
    total = ["Total", "", "", money(task.total, Place(task=task.name)), money(task.fees[place.tso])]
    note = "The fee is split from the task's total. The last column shows what it is made of."
    yield Grid("The cost items in it", [*ITEM_COLUMNS, f"Borne by {place.tso}"], rows, total, note, 2)


def _borne(parts: list[int], task: TaskResult, tso: str) -> list[int]:
    """Each part at the TSO's ratio, with the rounding spread so that they add up to its fee."""
    cents = [int(part * task.ratios[tso]) for part in parts]
    weights = {f"{index:06d}": abs(part) for index, part in enumerate(parts)}
    rest = split(task.fees[tso] - sum(cents), weights)
    return [whole + extra for whole, extra in zip(cents, rest.values(), strict=True)]


def _task_grids(calculation: Calculation, task: TaskResult) -> Iterator[Grid]:
    note = "" if task.is_sap else "This task is outside the SAP. No TSO pays for it."
    yield Grid("Costs", ITEM_COLUMNS, _item_rows(calculation, task), ["Total", "", "", money(task.total)], note, 2)
    for keys in task.keys:
        rows: list[Row] = [
            [Cell(tso, Place(tso, task.name)), figure(k.count), *map(as_percent, (k.border_key, k.tso_key, k.ratio))]
            for tso, k in keys.tsos.items()
        ]
        note = f"{as_percent(keys.mix, 2)} by the border key, on {', '.join(keys.period.borders_of(task.name))}."
        columns = ["TSO", "Border count", "Border key", "TSO key", "Ratio"]
        yield Grid(f"Keys{from_day(calculation.basis, keys.period)}", columns, rows, note=note)
    if task.is_sap:
        rows = [
            [tso_cell(t), as_percent(task.ratios[t]), money(fee, Place(t, task.name))] for t, fee in task.fees.items()
        ]
        yield Grid("Fees", ["TSO", "Final ratio", "Fee"], rows, ["Total", "", money(task.total)])


def _cost_grid(calculation: Calculation, cost: Cost) -> Grid:
    source = f"Source: {cost.origin}." if cost.origin else ""
    if cost.task:
        return Grid("A direct cost", ["Task", "Amount"], [[task_cell(cost.task), money(cost.amount)]], note=source)
    units = calculation.basis.drivers[cost.driver]
    whole = sum(units.values())
    rows = [
        [
            task_cell(task),
            figure(count),
            as_percent(Fraction(count) / Fraction(whole)),
            money(calculation.tasks[task].indirect[cost.item], Place(task=task)),
        ]
        for task, count in sorted(units.items())
    ]
    total = ["Total", figure(whole), "", money(cost.amount)]
    return Grid(f"An indirect cost, split by {cost.driver}", ["Task", "Units", "Part", "Amount"], rows, total, source)
