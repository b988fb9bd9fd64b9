"""Issued documents. Nobody can change them."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from sap.core.market_time import month_label
from sap.documents.models import Document
from sap.documents.views import amount_listings, document_facts, file_links, title_of
from sap.web.model_admin import SapAdmin
from sap.web.panels import Facts, Listing


@admin.register(Document)
class DocumentAdmin(SapAdmin):
    list_display = ("number", "document", "party", "month", "issued", "due", "total")
    list_filter = ("kind", "participant", "tso")
    date_hierarchy = "issued"
    search_fields = ("number", "reference", "participant__code", "participant__name", "tso__code", "tso__name")
    ordering = ("-issued", "-position")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).defer("content")

    def document(self, row: Document) -> str:
        return title_of(row)

    @admin.display(description="Billing month", ordering="period")
    def month(self, row: Document) -> str:
        return month_label(row.period)

    def party(self, row: Document) -> str:
        return row.party_code

    def facts(self, request: HttpRequest, row: Document) -> Facts:
        return document_facts(request.user, row)

    def links(self, request: HttpRequest, row: Document | None) -> list[tuple[str, str]]:
        return file_links(request.user, row) if row else []

    def panels(self, request: HttpRequest, row: Document) -> list[Listing]:
        return list(amount_listings(request.user, row))
