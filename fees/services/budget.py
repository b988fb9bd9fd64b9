"""Reading a year's inputs, and starting the next year from them."""

from collections import defaultdict
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any

from fees import models
from fees.rules.basis import Basis, Cost, Period, Stake, Use
from sap.core.errors import Problem, Refusal
from sap.core.money import euros, percent, round_cents
from sap.database.locking import writing
from sap.files.loader import load_rows
from sap.registry.services import keys_in_force


def fee_year(year: int) -> models.FeeYear:
    if found := models.FeeYear.objects.filter(year=year).first():
        return found
    raise Refusal(f"There is no budget for {year}.", "Load it in fee_years, or copy the year before.")


def period_from(day: date) -> Period:
    """The year's tasks and usage as they are now, with the sharing keys in force on that day."""
    borders = defaultdict(list)
    for task, border in models.TaskBorder.objects.filter(year=day.year).values_list("task", "border"):
        borders[task].append(border)
    tasks = models.FeeTask.objects.filter(year=day.year, sap_task=True)
    uses = {t.task: Use(t.border_key_percent or Decimal(0), tuple(sorted(borders[t.task]))) for t in tasks}
    keys = {b: tuple(sorted(Stake(s.tso, s.zone, s.fraction) for s in key)) for b, key in keys_in_force(day).items()}
    return Period(day, uses, keys)


def budget_from(day: date) -> Basis:
    """The budget of that day's year."""
    year = fee_year(day.year)
    drivers: dict[str, dict[str, Decimal]] = defaultdict(dict)
    for row in models.DriverUnits.objects.filter(year=year):
        drivers[row.driver][row.task] = row.units
    tasks = sorted(models.FeeTask.objects.filter(year=year), key=lambda task: (not task.sap_task, task.task))
    costs = _costs(models.BudgetedCost, day.year)
    return Basis(day.year, year.margin_percent, tuple(t.task for t in tasks), costs, dict(drivers), (period_from(day),))


def _costs(model: type[models.BudgetedCost | models.RealisedCost], year: int) -> tuple[Cost, ...]:
    rows = model.objects.filter(year=year).select_related("source")
    return tuple(sorted((Cost(r.item, r.amount, r.task, r.driver, r.origin) for r in rows), key=lambda c: c.item))


def realised(in_force: Basis) -> Basis:
    """The approved keys and drivers, with what was really spent (SAP 61(1))."""
    budgeted = {cost.item: cost for cost in in_force.costs}
    spent = _costs(models.RealisedCost, in_force.year)
    if missing := sorted(budgeted.keys() - {cost.item for cost in spent}):
        remedy = "Add it to fee_actuals, with 0 if nothing was spent."
        raise Refusal([Problem(f"'{item}' has no realised cost for {in_force.year}.", remedy) for item in missing])

    def assigned(cost: Cost) -> Cost:
        planned = budgeted.get(cost.item)
        if cost.task or cost.driver or not planned:
            return cost
        return replace(cost, task=planned.task, driver=planned.driver)

    return replace(in_force, costs=tuple(map(assigned, spent)), realised=True)


@writing()
def copy_budget(source: int, target: int, *, uplift_percent: Decimal = Decimal(0), user: Any = None) -> None:
    """It goes through the loader, so the copy has a file's checks and history."""
    margin = fee_year(source).margin_percent
    if models.FeeTask.objects.filter(year=target).exists():
        raise Refusal(f"{target} has a budget already.", "Change its rows, or copy to a year without tasks.")

    def rows(model: Any, *columns: str) -> list[dict[str, Any]]:
        return [{"year": target, **row} for row in model.objects.filter(year=source).values(*columns)]

    costs = rows(models.BudgetedCost, "item", "amount", "task", "driver")
    for cost in costs:
        cost["amount"] = euros(round_cents(cost["amount"] * (1 + percent(uplift_percent))))
    known = models.FeeYear.objects.filter(year=target).exists()
    tables = {
        "fee_years": [] if known else [{"year": target, "margin_percent": margin}],
        "fee_tasks": rows(models.FeeTask, "task", "sap_task", "border_key_percent"),
        "fee_drivers": rows(models.DriverUnits, "driver", "task", "units"),
        "fee_costs": costs,
        "fee_usage": rows(models.TaskBorder, "task", "border"),
    }
    load_rows({name: found for name, found in tables.items() if found}, source=f"Copy of {source}", user=user)
