"""The balancing platforms' cost pools."""

from collections.abc import Iterator
from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone

from fees.access import REVIEWERS, sharings_for
from fees.models import CostPool, PoolMember, PoolSharing
from fees.panels import Grids, Note
from fees.presentation.pools import pool_grids
from fees.services.invoicing import settle_pools
from fees.services.pools import pools_to_share, share_costs
from sap.web.model_admin import FactAdmin, SapAdmin, admin_url, button
from sap.web.panels import Col, Listing
from sap.web.roles import FINANCE


@admin.register(CostPool)
class CostPoolAdmin(FactAdmin):
    list_display = ("name", "amount")
    search_fields = ("name",)
    ordering = ("name",)

    @button("Share the costs", FINANCE, on_list=True, intro="Each pool that has changed gets a new report.")
    def share(self, request: HttpRequest, _: None, data: dict[str, Any]) -> str:
        made = share_costs(now=timezone.now(), user=request.user)
        return f"{'; '.join(map(str, made))}: settled on the next invoice day." if made else "No pool has changed."

    @button("Settle now", FINANCE, on_list=True, intro="Issues the invoices and credit notes ahead of the invoice day.")
    def settle(self, request: HttpRequest, _: None, data: dict[str, Any]) -> str:
        return f"{len(settle_pools(timezone.localdate(), notify=True))} invoices and credit notes are issued."

    def links(self, request: HttpRequest, pool: CostPool | None) -> list[tuple[str, str]]:
        return [("Members", reverse("admin:fees_poolmember_changelist"))]

    def panels(self, request: HttpRequest, pool: CostPool) -> Iterator[Any]:
        if pool in pools_to_share():
            yield Note("This pool's amount or members are not as last shared.", "warning")
        columns = [Col("TSO", "tso_id", link=admin_url), Col("Consumption (GWh)", "consumption_gwh", "number")]
        yield Listing("Members", columns, pool.members.order_by("tso"))
        yield Listing("Reports", [Col("Report", str, link=admin_url), Col("Made", "day")], pool.sharings.all())


@admin.register(PoolMember)
class PoolMemberAdmin(FactAdmin):
    list_display = ("tso", "pool", "consumption_gwh")
    list_filter = ("pool",)
    search_fields = ("tso__code", "pool__name")
    ordering = ("pool", "tso")


@admin.register(PoolSharing)
class PoolSharingAdmin(SapAdmin):
    view_roles = REVIEWERS
    list_display = ("__str__", "at", "document")
    search_fields = ("pool__name", "document__number")
    fields = ("pool", "version", "at", "actor")

    def get_queryset(self, request: HttpRequest) -> QuerySet[PoolSharing]:
        return sharings_for(request.user)

    def links(self, request: HttpRequest, sharing: PoolSharing | None) -> list[tuple[str, str]]:
        return [("PDF", reverse("admin:cost_pool_file", args=[sharing.pk]))] if sharing else []

    def panels(self, request: HttpRequest, sharing: PoolSharing) -> list[Grids]:
        return [Grids([*pool_grids(sharing.document.content)])]
