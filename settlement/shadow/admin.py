"""The office sees what a party compared, which is where a query or dispute begins."""

from django.contrib import admin
from django.http import HttpRequest

from sap.web.model_admin import SapAdmin
from sap.web.panels import Listing, Panel
from settlement.shadow.models import ShadowSettlement
from settlement.shadow.services import compare
from settlement.shadow.views import headline, match_columns


@admin.register(ShadowSettlement)
class ShadowSettlementAdmin(SapAdmin):
    list_display = ("month", "participant", "tso", "file", "uploaded_at", "uploaded_by")
    fields = (*list_display, "basis", "left_out")
    list_filter = ("basis", "month")
    search_fields = ("participant__code", "tso__code", "file")

    def panels(self, request: HttpRequest, row: ShadowSettlement) -> list[Panel]:
        matches = compare(row)
        return [headline(matches), Listing("Line by line (EUR)", match_columns(request.user, matches), matches)]
