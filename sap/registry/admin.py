"""Master data in the admin."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlencode

from sap.registry.bank_accounts import decide_bank_account
from sap.registry.models import (
    BankAccountChange,
    Border,
    BorderShare,
    Holiday,
    Operator,
    Participant,
    Party,
    TaxRate,
    Tso,
    Zone,
)
from sap.web.model_admin import FactAdmin, SapAdmin, button
from sap.web.panels import Col, Listing
from sap.web.roles import APPROVER, OFFICE

COMPANY = ("name", "eic", "street", "postcode", "city", "country", "vat_id", "iban", "bic", "email")


@admin.register(Operator)
class OperatorAdmin(FactAdmin):
    list_display = ("name", "city", "vat_id", "iban", "email")
    search_fields = ("name",)


class PartyAdmin(FactAdmin):
    search_fields = ("code", "name", "eic", "vat_id", "iban")

    def links(self, request: HttpRequest, row: Party | None) -> list[tuple[str, str]]:
        if row is None:
            return []
        documents = (
            f"{reverse('admin:documents_document_changelist')}?{urlencode({f'{row.ROLE}__code__exact': row.code})}"
        )
        return [("Account", reverse("admin:party_account", args=[row.ledger_key])), ("Documents", documents)]


@admin.register(Participant)
class ParticipantAdmin(PartyAdmin):
    list_display = ("code", "name", "eic", "country", "vat_percent", "withholding_percent", "email")
    list_filter = ("country", "pays_by")
    fields = ("code", *COMPANY, "vat_percent", "withholding_percent", "pays_by")


@admin.register(Tso)
class TsoAdmin(PartyAdmin):
    list_display = ("code", "name", "eic", "country", "iban", "email")
    list_filter = ("country",)
    fields = ("code", *COMPANY, "vat_percent")


@admin.register(TaxRate)
class TaxRateAdmin(FactAdmin):
    list_display = ("participant", "valid_from", "vat_percent", "withholding_percent")
    list_filter = ("valid_from",)
    search_fields = ("participant__code", "participant__name")


@admin.register(Zone)
class ZoneAdmin(FactAdmin):
    list_display = ("code", "name", "eic", "aliases")
    search_fields = ("code", "name", "eic")


@admin.register(Border)
class BorderAdmin(FactAdmin):
    list_display = ("code", "zone_a", "zone_b", "region", "right", "day_ahead", "cap", "compensation")
    list_filter = ("region", "right", "cap", "day_ahead")
    search_fields = ("code", "region")

    def panels(self, request: HttpRequest, row: Border) -> list[Listing]:
        columns = [Col("Valid from", "valid_from"), Col("TSO", "tso_id"), Col("Side", "zone_id"), Col("Share", "share")]
        return [Listing("Sharing keys", columns, row.shares.order_by("-valid_from", "tso"))]


@admin.register(BorderShare)
class BorderShareAdmin(FactAdmin):
    list_display = ("border", "valid_from", "tso", "zone", "share")
    list_filter = ("border", "tso")
    search_fields = ("border__code", "tso__code", "tso__name")
    ordering = ("border", "-valid_from", "tso")


@admin.register(Holiday)
class HolidayAdmin(FactAdmin):
    list_display = ("date", "name")
    list_filter = ("date",)
    search_fields = ("name",)


def waits(change: BankAccountChange) -> bool:
    return change.status == BankAccountChange.Status.WAITING


@admin.register(BankAccountChange)
class BankAccountChangeAdmin(SapAdmin):
    list_display = ("__str__", "old_iban", "status", "requested_by", "requested_at", "decided_by")
    list_filter = ("status", "table")
    search_fields = ("code", "iban", "old_iban")

    @button("Approve", APPROVER, when=waits, intro="Check the new account with the company, by a channel you know.")
    def approve(self, request: HttpRequest, row: BankAccountChange, data: dict[str, Any]) -> str:
        decide_bank_account(row.pk, request.user, timezone.now(), approve=True)
        return "The new bank account applies from now on."

    @button("Reject", OFFICE, when=waits, intro="The old bank account stays.")
    def reject(self, request: HttpRequest, row: BankAccountChange, data: dict[str, Any]) -> str:
        decide_bank_account(row.pk, request.user, timezone.now(), approve=False)
        return "The change is rejected."
