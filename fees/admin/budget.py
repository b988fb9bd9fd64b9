"""The operator's budget. The council reads it in the reports that are proposed to it."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import Any

from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone

from fees import models
from fees.forms import CopyForm, NoteForm, UpdateForm
from fees.panels import Grids, Note, prompt_panels, version_listing
from fees.presentation.sections import task_grids
from fees.rules.calculation import calculate
from fees.services import drafting
from fees.services.budget import budget_from, copy_budget
from fees.services.prompts import prompts_for
from fees.services.standing import in_force, with_record
from sap.core.errors import Refusal
from sap.web.model_admin import FactAdmin, admin_url, button
from sap.web.panels import Figure, Figures
from sap.web.roles import FINANCE

PARTS: dict[str, Any] = {
    "Tasks and keys": models.FeeTask,
    "Driver units": models.DriverUnits,
    "Costs": models.BudgetedCost,
    "Borders by task": models.TaskBorder,
    "Realised costs": models.RealisedCost,
}


def show_draft(request: HttpRequest, report: models.Report, started: datetime) -> HttpResponse:
    if report.at == started:
        messages.success(request, f"{report} is drafted. The council sees it once you propose it.")
    else:
        messages.warning(request, f"Nothing has changed since version {report.version}.")
    return redirect(admin_url(report))


def _is_approved(year: models.FeeYear) -> bool:
    return in_force(year.year) is not None


def _prompted_date(year: models.FeeYear) -> dict[str, Any]:
    return {"effective": next((p.effective for p in prompts_for(year.year, timezone.localdate())), None)}


@admin.register(models.FeeYear)
class FeeYearAdmin(FactAdmin):
    list_display = ("year", "margin_percent", "invoiced_elsewhere")
    search_fields = ("year",)

    @button("Draft the report", FINANCE, form=NoteForm, when=lambda year: not _is_approved(year))
    def draft(self, request: HttpRequest, year: models.FeeYear, data: dict[str, Any]) -> HttpResponse:
        now = timezone.now()
        return show_draft(request, drafting.draft(year.year, now=now, user=request.user, **data), now)

    @button(
        "Draft an update",
        FINANCE,
        form=UpdateForm,
        when=_is_approved,
        initial=_prompted_date,
        intro="An extraordinary update takes the budget as it now is, and the borders of its date (SAP 66).",
    )
    def update(self, request: HttpRequest, year: models.FeeYear, data: dict[str, Any]) -> HttpResponse:
        return self.draft(request, year, data)

    @button(
        "Reconcile",
        FINANCE,
        form=NoteForm,
        when=_is_approved,
        intro="Drafts the year's fees on its realised costs, with the approved drivers and keys (SAP 61(1)).",
    )
    def reconcile(self, request: HttpRequest, year: models.FeeYear, data: dict[str, Any]) -> HttpResponse:
        now = timezone.now()
        return show_draft(request, drafting.reconcile(year.year, now=now, user=request.user, **data), now)

    @button(
        "Copy to a new year",
        FINANCE,
        form=CopyForm,
        initial=lambda year: {"target": year.year + 1},
        intro="Copies the margin, tasks, keys, drivers, costs and borders as a start.",
    )
    def copy(self, request: HttpRequest, year: models.FeeYear, data: dict[str, Any]) -> HttpResponse:
        copy_budget(year.year, data["target"], uplift_percent=data["uplift_percent"], user=request.user)
        messages.success(request, f"The budget of {year} is copied to {data['target']}.")
        return redirect(admin_url(models.FeeYear(year=data["target"])))

    def panels(self, request: HttpRequest, year: models.FeeYear) -> Iterator[Any]:
        today = timezone.localdate()
        yield from prompt_panels(prompts_for(year.year, today))
        yield Figures([_part(title, model, year) for title, model in PARTS.items()])
        yield version_listing(with_record(year.reports.all()), today)
        try:
            yield Grids([*task_grids(calculate(budget_from(date(year.year, 1, 1))))], title="The budget as it now is")
        except Refusal as refusal:
            yield from (Note(str(problem), "error") for problem in refusal.problems)


def _part(title: str, model: Any, year: models.FeeYear) -> Figure:
    url = f"{reverse(f'admin:fees_{model._meta.model_name}_changelist')}?year__year__exact={year}"
    return Figure(title, model.objects.filter(year=year).count(), "rows: open to add or change", url)


class BudgetPartAdmin(FactAdmin):
    list_filter: tuple[str, ...] = ("year",)

    def links(self, request: HttpRequest, row: Any) -> list[tuple[str, str]]:
        if row:
            return [(f"Budget {row.year_id}", admin_url(row.year))]
        return [("Budget years", reverse("admin:fees_feeyear_changelist"))]


@admin.register(models.FeeTask)
class FeeTaskAdmin(BudgetPartAdmin):
    list_display = ("task", "year", "sap_task", "border_key_percent")
    search_fields = ("task",)
    ordering = ("-year_id", "task")


@admin.register(models.BudgetedCost, models.RealisedCost)
class CostAdmin(BudgetPartAdmin):
    list_display = ("item", "year", "task", "driver", "amount")
    list_filter = ("year", "task", "driver")
    search_fields = ("item", "task", "driver")
    ordering = ("-year_id", "item")


@admin.register(models.DriverUnits)
class DriverUnitsAdmin(BudgetPartAdmin):
    list_display = ("driver", "year", "task", "units")
    search_fields = ("driver", "task")
    ordering = ("-year_id", "driver", "task")


@admin.register(models.TaskBorder)
class TaskBorderAdmin(BudgetPartAdmin):
    list_display = ("task", "year", "border")
    search_fields = ("task", "border__code")
    ordering = ("-year_id", "task", "border")
