"""Computed border months and caps in the admin."""

from django.contrib import admin
from django.http import HttpRequest
from django.urls import reverse

from sap.web.model_admin import SapAdmin
from sap.web.panels import Col, Listing
from settlement.compensation.models import BorderMonth, Cap
from settlement.invoicing.models import Kind


def _cap_page(row: BorderMonth | Cap | None, year: object) -> list[tuple[str, str]]:
    if row is None or row.border.cap == "none":
        return []
    return [("The year's cap", f"{reverse('admin:border_cap', args=[row.border_id])}?year={year}")]


@admin.register(BorderMonth)
class BorderMonthAdmin(SapAdmin):
    list_display = fields = ("border", "month", "long_term", "returns", "stale", "stated")
    list_filter = ("border", "stale", "month")
    search_fields = ("border__code",)
    ordering = ("-month", "border")

    def links(self, request: HttpRequest, row: BorderMonth | None) -> list[tuple[str, str]]:
        return _cap_page(row, row and row.month.year)

    def panels(self, request: HttpRequest, row: BorderMonth) -> list[Listing]:
        from settlement.compensation.rules.delivery import Earned  # brings in numpy

        columns = [
            Col("Holder", "participant"),
            Col("For", lambda earned: Kind(earned.kind).label),
            Col("From", "from_zone"),
            Col("To", "to_zone"),
            Col("Invoked by", "tso"),
            Col("MWh", "mwh", "number", total=True),
            Col("Before any cap (EUR)", "amount", "money", total=True),
        ]
        return [Listing("Remuneration and compensation", columns, map(Earned._make, row.earned), "Nothing was earned.")]


@admin.register(Cap)
class CapAdmin(SapAdmin):
    list_display = ("border", "period", "cap", "uncapped", "paid")
    list_filter = ("border",)
    search_fields = ("border__code", "period")
    ordering = ("-period", "border")

    def links(self, request: HttpRequest, row: Cap | None) -> list[tuple[str, str]]:
        return _cap_page(row, row and row.period[:4])
