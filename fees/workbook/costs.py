"""The sheets that take costs to tasks."""

from fractions import Fraction
from typing import NamedTuple

from fees.rules.calculation import Calculation
from fees.rules.keys import proportions
from fees.workbook.page import EUROS, NUMBER, RATIO, TEXT, WHOLE, Cell, Formula, Page
from fees.workbook.splitting import add_split, split_page
from sap.core.money import euros, percent


class CostPages(NamedTuple):
    pages: list[Page]
    totals: dict[str, str]  # the cell of each task's total
    all_costs: str  # formulas
    allocated: str
    chargeable: str


def _drivers(calculation: Calculation) -> tuple[Page, dict[str, dict[str, Fraction | Formula]]]:
    columns = {"driver": ("Driver", TEXT), "task": ("Task", TEXT), "units": ("Units", NUMBER), "part": ("Part", RATIO)}
    page = Page("Drivers", "What indirect costs are split by (SAP 62(2)).", columns)
    ratios: dict[str, dict[str, Fraction | Formula]] = {}
    for driver, units in sorted(calculation.basis.drivers.items()):
        parts = dict(sorted(proportions(units).items()))
        formula = "IF(SUM([units:])=0,1/ROWS([units:]),[units]/SUM([units:]))"
        rows = page.add(
            [{"driver": driver, "task": t, "units": units[t], "part": Formula(formula, parts[t])} for t in parts]
        )
        ratios[driver] = {t: Formula(page.cell("part", row), parts[t]) for t, row in zip(parts, rows, strict=True)}
    return page, ratios


def cost_pages(calculation: Calculation) -> CostPages:
    basis = calculation.basis
    costs = Page(
        "Costs",
        "Realised costs (SAP 61(1))." if basis.realised else "The budget (SAP 61).",
        {
            "item": ("Cost item", TEXT),
            "amount": ("Amount", EUROS),
            "task": ("Task, if direct", TEXT),
            "driver": ("Driver, if indirect", TEXT),
            "origin": ("Source", TEXT),
        },
    )
    cost_rows = costs.add([{**vars(cost), "amount": euros(cost.amount)} for cost in basis.costs])
    drivers, ratios = _drivers(calculation)
    indirect = split_page("Indirect costs", "SAP 65(4)(e).", "Cost item", "Task")
    for cost, row in zip(basis.costs, cost_rows, strict=True):
        if cost.driver:
            add_split(indirect, cost.item, cost.amount, costs.cell("amount", row), ratios[cost.driver])
    margin = Page("Margin", "The cost-plus margin (SAP 60(3)(f)).", {"rate": ("Margin", RATIO)})
    rate = margin.cell("rate", margin.add([{"rate": percent(basis.margin_percent)}])[0])
    amounts = {name: (f"{name.capitalize()} costs", EUROS) for name in ("direct", "indirect")}
    tasks = Page(
        "Tasks",
        "SAP 65(4)(a). Tasks outside the SAP bear their part of the costs, and no TSO pays for them.",
        {
            "task": ("Task", TEXT),
            "sap": ("SAP task", WHOLE),
            **amounts,
            "margin": ("Margin", EUROS),
            "total": ("Total", EUROS),
        },
    )
    lines: list[dict[str, Cell]] = [
        {
            "task": task.name,
            "sap": Formula(str(int(task.is_sap)), int(task.is_sap)),
            "direct": Formula(costs.sum_where("amount", "task", "[task]"), euros(task.direct_cost)),
            "indirect": Formula(indirect.sum_where("amount", "to", "[task]"), euros(task.indirect_cost)),
            "margin": Formula(
                f"[sap]*ROUND(ROUND(ROUND(([direct]+[indirect])*100,0)*{rate},6),0)/100", euros(task.margin)
            ),
            "total": Formula("ROUND([direct]+[indirect]+[margin],2)", euros(task.total)),
        }
        for task in calculation.tasks.values()
    ]
    totals = {task: tasks.cell("total", row) for task, row in zip(calculation.tasks, tasks.add(lines), strict=True)}
    return CostPages(
        [tasks, costs, drivers, margin, indirect],
        totals,
        f"SUM({costs.cells('amount')})",
        f"SUM({tasks.cells('direct')},{tasks.cells('indirect')})",
        f"SUMPRODUCT({tasks.cells('sap')},{tasks.cells('total')})",
    )
