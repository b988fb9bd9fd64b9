"""The tables of a fee application report, by the items of SAP 65(4)."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from fees.presentation.edition import Baseline, Edition
from fees.presentation.grid import Cell, Grid, Row, money, signed
from fees.rules.basis import Basis, Period, number_text
from fees.rules.calculation import Calculation, TaskResult
from fees.rules.changes import Change, Difference, changes, differences
from fees.rules.figures import Place, as_percent
from fees.rules.keys import TaskKeys, side_counts
from sap.core.money import Cents
from sap.documents.wording import MINUS, figure, long_day


class Section(NamedTuple):
    anchor: str
    title: str
    grids: Sequence[Grid]


def tso_cell(tso: str) -> str:
    return Cell(tso, Place(tso))


def task_cell(task: str) -> str:
    return Cell(task, Place(task=task))


def from_day(basis: Basis, period: Period) -> str:
    return f", from {long_day(period.start)}" if len(basis.periods) > 1 else ""


def _keys_by_task(calculation: Calculation, period: Period) -> dict[str, TaskKeys]:
    return {task.name: keys for task in calculation.sap_tasks for keys in task.keys if keys.period is period}


def _task_costs(title: str, tasks: Sequence[TaskResult], note: str) -> Grid:
    def amounts(task: TaskResult) -> list[Cents]:
        return [task.direct_cost, task.indirect_cost, task.margin, task.total]

    rows = [[task_cell(t.name), *(money(cents, Place(task=t.name)) for cents in amounts(t))] for t in tasks]
    total = ["Total", *(money(sum(column)) for column in zip(*map(amounts, tasks), strict=True))]
    return Grid(title, ["Task", "Direct costs", "Indirect costs", "Margin", "Total"], rows, total, note)


def task_grids(calculation: Calculation) -> Iterator[Grid]:
    note = f"The margin is {number_text(calculation.basis.margin_percent)}% of each SAP task's costs."
    yield _task_costs("SAP tasks", calculation.sap_tasks, note)
    if others := [task for task in calculation.tasks.values() if not task.is_sap]:
        yield _task_costs("Tasks outside the SAP", others, "They bear their part of the costs. No TSO pays for them.")


def structure_grids(calculation: Calculation, note: str) -> Iterator[Grid]:
    basis = calculation.basis
    for period in basis.periods:
        rows = [
            [
                task_cell(task),
                as_percent(keys.mix, 2),
                as_percent(1 - keys.mix, 2),
                str(len(period.borders_of(task))),
                str(len(keys.tsos)),
                str(basis.days_of(period)),
            ]
            for task, keys in _keys_by_task(calculation, period).items()
        ]
        columns = ["Task", "Border key", "TSO key", "Borders", "TSOs", "Days"]
        yield Grid(f"Mix of keys{from_day(basis, period)}", columns, rows, note=note if period is basis.latest else "")


def user_grids(calculation: Calculation) -> Iterator[Grid]:
    for period in calculation.basis.periods:
        rows = [
            [task_cell(task), ", ".join(keys.tsos), ", ".join(period.uses[task].borders) or "all"]
            for task, keys in _keys_by_task(calculation, period).items()
        ]
        title = f"Who uses each task{from_day(calculation.basis, period)}"
        yield Grid(title, ["Task", "TSOs", "Borders"], rows, text_columns=3)


def _by_tso(
    calculation: Calculation, values: Mapping[str, Mapping[str, Fraction]], word: Callable[[Fraction], str]
) -> list[Row]:
    """A row for each TSO and a column for each task."""
    return [
        [tso_cell(tso), *(Cell(word(of[tso]), Place(tso, task)) if tso in of else "–" for task, of in values.items())]
        for tso in calculation.fees
    ]


def count_grids(calculation: Calculation) -> Iterator[Grid]:
    note = "Each side of a border counts 1. TSOs on one side divide that by their shares of the congestion income."
    for period in calculation.basis.periods:
        keys = _keys_by_task(calculation, period)
        counts = {task: {tso: of.count for tso, of in in_task.tsos.items()} for task, in_task in keys.items()}
        total = ["Total", *(figure(in_task.count) for in_task in keys.values())]
        title = f"Border counts{from_day(calculation.basis, period)}"
        yield Grid(title, ["TSO", *keys], _by_tso(calculation, counts, figure), total, note)


def allocation_grid(calculation: Calculation) -> Grid:
    tasks, rows = list(calculation.tasks.values()), []
    for cost in calculation.basis.costs:
        place = Place(item=cost.item)
        parts = (money(task.direct.get(cost.item, task.indirect.get(cost.item)), place) for task in tasks)
        rows.append([Cell(cost.item, place), cost.driver or "direct", money(cost.amount, place), *parts])
    total = ["Total", "", money(sum(task.cost for task in tasks)), *(money(task.cost) for task in tasks)]
    columns = ["Cost item", "Driver", "Amount", *calculation.tasks]
    return Grid("Costs by task", columns, rows, total, "An indirect cost is split by its driver's units.", 2)


def ratio_grid(calculation: Calculation) -> Grid:
    ratios = {task.name: task.ratios for task in calculation.sap_tasks}
    note = "Final ratio = the border key's part × border key + the TSO key's part × TSO key."
    if len(calculation.basis.periods) > 1:
        note += " Each period's ratio counts by its days."
    total = ["Total", *(as_percent(sum(of.values(), Fraction())) for of in ratios.values())]
    return Grid("Final ratios", ["TSO", *ratios], _by_tso(calculation, ratios, as_percent), total, note)


def fee_grid(calculation: Calculation) -> Grid:
    tasks = calculation.sap_tasks
    rows = [
        [tso_cell(tso), *(money(t.fees.get(tso), Place(tso, t.name)) for t in tasks), money(fee, Place(tso))]
        for tso, fee in calculation.fees.items()
    ]
    total = ["Total", *(money(task.total, Place(task=task.name)) for task in tasks), money(calculation.total)]
    return Grid("Fees by task", ["TSO", *(t.name for t in tasks), "Yearly fee"], rows, total, "In euros, without VAT.")


def _driver_grid(basis: Basis) -> Grid:
    rows = [
        [driver, *(figure(units[task]) if task in units else "–" for task in basis.tasks), figure(sum(units.values()))]
        for driver, units in sorted(basis.drivers.items())
    ]
    return Grid("Units of the drivers", ["Driver", *basis.tasks, "All"], rows)


def _side(period: Period, border: str, side: str) -> str:
    key = period.keys[border]
    counts = side_counts(key)
    stakes = (f"{s.tso} {figure(100 * s.share)}% → {counts[s.tso]}" for s in key if s.side == side)
    return f"{side}: {'; '.join(stakes)}"


def supporting_grids(edition: Edition) -> Iterator[Grid]:
    basis = edition.calculation.basis
    if basis.drivers:
        yield _driver_grid(basis)
    for period in basis.periods:
        rows = []
        for border, key in sorted(period.keys.items()):
            sides = [_side(period, border, side) for side in sorted({stake.side for stake in key})]
            rows.append([border, *sides, "no TSO"][:3])
        title, note = f"Borders on {long_day(period.start)}", "Each TSO's share of the income → what the border counts."
        yield Grid(title, ["Border", "One side", "Other side"], rows, note=note, text_columns=3)
    origins = [[Cell(cost.item, Place(item=cost.item)), cost.origin] for cost in basis.costs]
    yield Grid("Where the costs came from", ["Cost item", "Source"], origins, text_columns=2)


def change_grid(old: Calculation, new: Calculation, title: str, labels: tuple[str, str]) -> Grid:
    def cells(change: Change) -> list[str]:
        relative = as_percent(Fraction(change.difference, abs(change.before)), 1) if change.before else "new"
        steps = map(signed, (change.budget, change.keys, change.borders))
        return [money(change.before), *steps, money(change.after), relative.replace("-", MINUS)]

    found = changes(old, new)
    rows = [[tso_cell(tso) if tso in new.fees else tso, *cells(change)] for tso, change in found.items()]
    whole = Change(*(sum(getattr(c, part) for c in found.values()) for part in ("before", "budget", "keys", "borders")))
    note = (
        "Budget: the new task totals at the old ratios. Keys: then the new mix of keys. "
        "Borders: then the new borders and TSOs. Keys and borders only move costs between TSOs."
    )
    columns = ["TSO", labels[0], "Budget", "Keys", "Borders", labels[1], "Change"]
    return Grid(title, columns, rows, ["Total", *cells(whole)], note)


def difference_grid(found: Sequence[Difference], labels: tuple[str, str]) -> Grid:
    note = "" if found else "The inputs are the same."
    return Grid("Inputs that differ", ["Input", *labels], found, note=note, text_columns=3)


def comparison(old: Baseline, new: Calculation, label: str) -> list[Grid]:
    labels = old.label, label
    inputs = difference_grid(differences(old.calculation.basis, new.basis), labels)
    return [change_grid(old.calculation, new, "Change in each TSO's fee", labels), inputs]


def _reconciliation_grid(budget: Basis, realised: Basis) -> Grid:
    planned = {cost.item: cost.amount for cost in budget.costs}

    def cells(before: Cents, after: Cents) -> list[str]:
        return [money(before), money(after), signed(after - before)]

    rows = [[Cell(c.item, Place(item=c.item)), *cells(planned.get(c.item, 0), c.amount)] for c in realised.costs]
    total = ["Total", *cells(sum(planned.values()), sum(cost.amount for cost in realised.costs))]
    return Grid(
        "Realised costs against the report in force", ["Cost item", "Approved", "Realised", "Difference"], rows, total
    )


def change_sections(edition: Edition) -> Iterator[Section]:
    calculation = edition.calculation
    if amends := edition.amends:
        grids = comparison(amends, calculation, "This version")
        if edition.content["kind"] == "reconciliation":
            grids[1] = _reconciliation_grid(amends.calculation.basis, calculation.basis)
        yield Section("update", "Change from the report in force", grids)
    if edition.last_year:
        grids = comparison(edition.last_year, calculation, str(calculation.basis.year))
        yield Section("change", "Change from last year", grids)


def summary_grid(edition: Edition) -> Grid:
    calculation, names = edition.calculation, edition.names
    rows = [
        [tso_cell(tso), names[tso], money(fee, Place(tso)), as_percent(Fraction(fee, calculation.total or 1), 2)]
        for tso, fee in calculation.fees.items()
    ]
    total = ["Total", "", money(calculation.total), ""]
    return Grid("What each TSO pays", ["TSO", "Name", "Yearly fee", "Part"], rows, total, text_columns=2)


def legal_sections(edition: Edition) -> list[Section]:
    found = edition.calculation
    return [
        Section("a", "(a) Tasks, and the fee for each", [*task_grids(found)]),
        Section("b", "(b) Cost sharing keys", [*structure_grids(found, edition.content["structure"])]),
        Section("c", "(c) TSOs to which each task applies", [*user_grids(found)]),
        Section("d", "(d) Allocation borders per TSO", [*count_grids(found)]),
        Section("e", "(e) Cost allocation proposal", [allocation_grid(found), ratio_grid(found)]),
        Section("f", "(f) Yearly fee per TSO and task", [fee_grid(found)]),
        Section("g", "(g) Supporting tables", [*supporting_grids(edition)]),
    ]
