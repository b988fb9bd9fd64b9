"""The public pages of HCZCAM 26, the index of inputs, and the accepted bids that a TSO passes on (14(2))."""

from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any

from django.db.models import Model
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from clearing.balancing.models import BalancingDay
from clearing.balancing.panels import day_panels
from clearing.balancing.rules.market import megawatts
from clearing.balancing.services.publications import PUBLICATIONS, accepted_bids_for
from sap.documents.wording import long_day
from sap.files.declarations import TABLES
from sap.web.access import allow, tso_of
from sap.web.lists import list_page
from sap.web.pages import panels_page
from sap.web.panels import Col, Listing, shown
from sap.web.roles import ANYONE, NOBODY, READERS, TSO

public = allow(ANYONE, write=NOBODY)
TITLE = "Balancing capacity"
WORDS = {"start", "end", "day", "from", "to", "border", "zone", "element", "product", "activation", "kind", "text"}


def day_or_404(text: str) -> BalancingDay:
    try:
        return get_object_or_404(BalancingDay, day=date.fromisoformat(text))
    except ValueError:
        raise Http404 from None


def day_url(day: BalancingDay) -> str:
    return reverse("public:balancing_day", args=[day.pk])


def _error_one(day: BalancingDay) -> int | None:
    return day.validation.error_one if hasattr(day, "validation") else None


@public
def days(request: HttpRequest) -> HttpResponse:
    columns = [
        Col("Delivery day", "day", link=day_url),
        Col("Process", "get_process_display"),
        Col("Decided", "decided_at"),
        Col("Surplus gained (EUR)", "welfare_gain", "money"),
        Col("Forecast error one (EUR)", _error_one, "money"),
    ]
    intro = "Cross-zonal capacity set aside for exchanging and sharing reserves, published under HCZCAM 26."
    rows = BalancingDay.objects.select_related("validation")
    return list_page(request, TITLE, rows, columns, intro=intro, empty="No day has been allocated yet.")


@public
def day(request: HttpRequest, text: str) -> HttpResponse:
    row = day_or_404(text)
    return panels_page(
        request,
        f"{TITLE} for {long_day(row.day)}",
        day_panels(row),
        intro=f"{row.get_process_display()} allocation, version {row.version}, decided {shown(row.decided_at)}.",
        parent=(TITLE, reverse("public:balancing")),
    )


def _cell(index: int, numeric: bool, row: tuple[Any, ...]) -> Any:
    return Decimal(row[index]) if numeric and row[index] is not None else row[index]


@public
def table(request: HttpRequest, text: str, name: str) -> HttpResponse:
    row, publication = day_or_404(text), PUBLICATIONS.get(name)
    if not publication:
        raise Http404
    columns = [
        Col(
            column.replace("_", " ").capitalize().replace("Mw", "MW").replace("mw", "MW"),
            partial(_cell, index, column not in WORDS),
            "text" if column in WORDS else "number",
        )
        for index, column in enumerate(publication.columns)
    ]
    context: dict[str, Any] = {"intro": publication.description, "parent": (long_day(row.day), day_url(row))}
    return list_page(request, f"{publication.title}, {row}", list(publication.rows(row)), columns, **context)


def list_url(model: type[Model]) -> str:
    return reverse(f"admin:balancing_{model._meta.model_name}_changelist")


@allow(READERS, write=NOBODY)
def inputs(request: HttpRequest) -> HttpResponse:
    tables = [table for table in TABLES if table.model._meta.app_label == BalancingDay._meta.app_label]
    columns = [
        Col("Table", "name", link=lambda table: list_url(table.model)),
        Col("Holds", lambda table: table.description.replace("`", "")),
        Col("Rows", lambda table: table.model._default_manager.count(), "number"),
    ]
    return panels_page(request, "Inputs for balancing capacity", [Listing("", columns, tables)])


@allow(TSO, write=NOBODY)
def accepted_bids(request: HttpRequest) -> HttpResponse:
    columns = [
        Col("From", "start"),
        Col("To", "end"),
        Col("Bid", "code"),
        Col("Reserve", "market"),
        Col("Bid price", "price", "money"),
        Col("Offered MW", lambda bid: megawatts(bid.offered_kw), "number"),
        Col("Accepted MW", lambda bid: megawatts(bid.accepted_kw), "number"),
    ]
    return list_page(
        request,
        "Accepted reserve bids",
        accepted_bids_for(tso_of(request.user).code),
        columns,
        search=["code"],
        filters={"Day": "day_id", "Product": "product"},
        intro="In the zones where you have demand. A bid that is not listed was not accepted.",
    )
