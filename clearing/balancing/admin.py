from collections.abc import Callable, Iterable
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.text import capfirst

from clearing.balancing import models
from clearing.balancing.panels import day_panels
from clearing.balancing.rules.market import megawatts
from clearing.balancing.tasks import allocate_and_tell, validate_and_tell
from clearing.balancing.views import list_url
from sap.web.jobs import start_job
from sap.web.model_admin import FactAdmin, SapAdmin, admin_url, button
from sap.web.pages import DayField
from sap.web.roles import FINANCE

RESERVE = ("product", "activation")
DIRECTION = ("from_zone", "to_zone")
INPUTS: dict[Any, tuple[str, ...]] = {
    models.DayAheadCapacity: (*DIRECTION, "mw", "limit_percent"),
    models.DayAheadCnec: ("name", "ram", "limit_percent"),
    models.EnergyBid: ("zone", "basis", "side", "price", "mw"),
    models.ReserveDemand: ("tso", "zone", *RESERVE, "mw", "substitutable"),
    models.ReserveBid: ("code", "zone", *RESERVE, "price", "mw", "indivisible", "link"),
    models.SharingAgreement: (*DIRECTION, *RESERVE, "mw"),
    models.ProcurementLimit: ("zone", *RESERVE, "least_mw", "greatest_mw"),
    models.ReserveUse: (*DIRECTION, *RESERVE, "used_mw"),
}
FILTERS = ("zone", *DIRECTION, *RESERVE, "basis", "side", "kind")
SEARCHED = ("code", "link", "name", "element")


def in_mw(name: str) -> Callable[[Any], Decimal]:
    def column(row: Any) -> Decimal:
        return megawatts(getattr(row, f"{name}_kw"))

    column.__name__ = f"{name} sap-number"
    return admin.display(column, description=f"{name} MW", ordering=f"{name}_kw")


RESULTS: dict[Any, tuple[Any, ...]] = {
    models.ReservedCapacity: (*DIRECTION, *RESERVE, in_mw("exchanged"), in_mw("shared"), "price"),
    models.ZoneResult: ("zone", *RESERVE, *map(in_mw, ("demand", "procured", "shortfall")), "price", "cost"),
    models.CapacitySplit: ("element", *map(in_mw, ("capacity", "withheld")), "limit_percent", "energy_value"),
    models.AcceptedBid: ("code", "zone", *RESERVE, "price", *map(in_mw, ("offered", "accepted"))),
    models.AllocationNotice: ("kind", "text"),
}

for base, tables in ((FactAdmin, INPUTS), (SapAdmin, RESULTS)):
    for model, columns in tables.items():
        admin.site.register(
            model,
            base,
            list_display=("start", "end", *columns),
            list_filter=[name for name in columns if name in FILTERS],
            search_fields=[name for name in columns if name in SEARCHED],
            date_hierarchy="start",
            ordering=("-start", "pk"),
        )


@admin.register(models.BalancingTerms)
class BalancingTermsAdmin(FactAdmin):
    list_display = ("valid_from", "process", "maximum_price", "separate_activations")


class DayForm(forms.Form):
    day = DayField(label="Delivery day")


def _job(request: HttpRequest, title: str, work: Callable[[str], str], day: date) -> HttpResponse:
    result = admin_url(models.BalancingDay(day=day))
    return redirect(start_job(f"{title} {day}", work, day.isoformat(), user=request.user, next_url=result))


@admin.register(models.BalancingDay)
class BalancingDayAdmin(SapAdmin):
    list_display = ("day", "process", "version", "decided_at", "reserve_gain", "energy_gain")
    fields = ("process", "version", "decided_at", "reserve_gain", "energy_gain")
    list_filter = ("process",)
    date_hierarchy = "day"

    @button(
        "Allocate a day",
        FINANCE,
        form=DayForm,
        on_list=True,
        intro="A day whose inputs were corrected is allocated again; its month's next statements carry the difference.",
    )
    def allocate(self, request: HttpRequest, row: None, data: dict[str, Any]) -> HttpResponse:
        return _job(request, "Allocate balancing capacity for", allocate_and_tell, data["day"])

    @button(
        "Validate the forecast",
        FINANCE,
        when=lambda row: row.process == models.BalancingTerms.Process.MARKET_BASED,
        intro="Reruns the day on the actual day-ahead bids, and publishes both forecast errors.",
    )
    def validate(self, request: HttpRequest, row: models.BalancingDay, data: dict[str, Any]) -> HttpResponse:
        return _job(request, "Validate the forecast for", validate_and_tell, row.day)

    def links(self, request: HttpRequest, row: Any) -> Iterable[tuple[str, str]]:
        for model in RESULTS if row else ():
            yield capfirst(model._meta.verbose_name_plural), f"{list_url(model)}?day__exact={row.pk}"

    def panels(self, request: HttpRequest, row: models.BalancingDay) -> Iterable[Any]:
        return day_panels(row)


@admin.register(models.ForecastValidation)
class ForecastValidationAdmin(SapAdmin):
    list_display = ("day", "error_one", "error_two", "reserve_change", "energy_change", "potential")
    exclude = ("deviations", "over_kw_quarters")
