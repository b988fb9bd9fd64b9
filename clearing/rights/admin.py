"""Rights in the admin."""

from collections.abc import Iterator
from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils import timezone

from clearing.rights import models, panels
from clearing.rights.forms import ReasonForm
from clearing.rights.models import Curtailment, CurtailmentRequest, Notice, RightsDocument, TransferRequest
from clearing.rights.services import requests
from clearing.rights.services.curtailing import notify_holders
from clearing.rights.services.documents import send_rights_documents
from clearing.rights.services.lapsing import lapse_unconfirmed
from clearing.rights.services.notices import remove_notice
from sap.core.errors import Refusal
from sap.web.model_admin import FactAdmin, SapAdmin, admin_url, button
from sap.web.panels import Card, Col, Listing, Panel
from sap.web.roles import FINANCE, OFFICE

WAY = ("from_zone", "to_zone")
PERIOD = ("start", "end")
TERMS = ("border", *WAY, *PERIOD)
SENT = ("sent_at", "sent_by", "decided_at", "decided_by", "answer")


@admin.register(models.Return)
class ReturnAdmin(FactAdmin):
    list_display = ("participant", "auction", "to_auction", *WAY, "mw", "notified", "status")
    list_filter = ("status", "border")
    search_fields = ("participant__code", "participant__name", "auction__code", "to_auction__code")


@admin.register(models.Transfer)
class TransferAdmin(FactAdmin):
    list_display = ("code", "transferor", "transferee", "auction", *WAY, *PERIOD, "mw")
    list_filter = ("border", "start")
    search_fields = ("code", "transferor__code", "transferee__code", "auction__code")
    ordering = ("-start", "code")


@admin.register(models.Nomination, models.BalancingReservation)
class UseAdmin(FactAdmin):
    list_display: tuple[str, ...] = ("participant", *WAY, *PERIOD, "mw")
    list_filter = ("border", "start")
    search_fields = ("participant__code", "participant__name", "border__code")
    ordering = ("-start",)


@admin.register(models.CurtailedNomination)
class CurtailedNominationAdmin(UseAdmin):
    list_display = ("curtailment", *UseAdmin.list_display)


@admin.register(models.DayAheadShortfall)
class DayAheadShortfallAdmin(FactAdmin):
    list_display = (*TERMS, "offered_mw")
    list_filter = ("border", "start")
    search_fields = ("border__code",)
    ordering = ("-start",)


@admin.register(Curtailment)
class CurtailmentAdmin(FactAdmin):
    list_display = ("code", *WAY, *PERIOD, "remaining_mw", "reason", "stage", "invoked_by")
    list_filter = ("reason", "stage", "border", "invoked_by", "start")
    search_fields = ("code", "description")
    ordering = ("-start", "code")

    def panels(self, request: HttpRequest, row: Curtailment) -> list[Panel]:
        return [panels.effect_panel("What the holders lose and keep", None, row)]

    @button("Notify holders", FINANCE, intro="Each holder is mailed what it loses and keeps, unless it knows already.")
    def notify(self, request: HttpRequest, row: Curtailment, data: dict[str, Any]) -> str:
        return f"Holders who have the notice: {len(notify_holders(row))}."


def waits(row: CurtailmentRequest) -> bool:
    return row.status == CurtailmentRequest.Status.PENDING


@admin.register(CurtailmentRequest)
class CurtailmentRequestAdmin(SapAdmin):
    list_display = ("__str__", "tso", *WAY, *PERIOD, "remaining_mw", "reason", "status")
    list_filter = ("status", "reason", "border", "tso")
    search_fields = ("event", "tso__code")
    fields = ("status", "tso", *TERMS, "remaining_mw", "reason", "stage", "event", "limits", "alternatives", *SENT)

    def links(self, request: HttpRequest, row: CurtailmentRequest | None) -> list[tuple[str, str]]:
        applied = Curtailment.objects.filter(code=row.code).first() if row else None
        return [("The curtailment", admin_url(applied))] if applied else []

    def panels(self, request: HttpRequest, row: CurtailmentRequest) -> Iterator[Panel]:
        if not waits(row):
            return
        try:
            effect = requests.preview(row.pk, now=timezone.now())
        except Refusal as refusal:
            yield Card("It cannot be applied", str(refusal))
            return
        if effect.warning:
            yield Card("Check the stage", effect.warning)
        yield panels.loss_listing("If it is applied, the holders lose and keep", effect.losses, by_holder=True)
        if effect.returns:
            columns = [Col("Holder", "participant_id"), Col("To auction", "to_auction_id"), Col("MW", "mw", "number")]
            yield Listing("Returns that lapse", columns, effect.returns)
        if effect.transfers:
            parties = [Col("Transferor", "transferor_id"), Col("Transferee", "transferee_id")]
            yield Listing(
                "Pending transfers that lapse", [Col("Transfer", "code", link=admin_url), *parties], effect.transfers
            )

    @button("Apply", OFFICE, when=waits, intro="The rights are curtailed, and their holders are notified at once.")
    def apply(self, request: HttpRequest, row: CurtailmentRequest, data: dict[str, Any]) -> str:
        requests.apply_request(row.pk, user=request.user, now=timezone.now())
        return "The curtailment is applied, and its holders are notified."

    @button("Reject", OFFICE, form=ReasonForm, when=waits)
    def reject(self, request: HttpRequest, row: CurtailmentRequest, data: dict[str, Any]) -> str:
        requests.reject_request(row.pk, data["reason"], user=request.user, now=timezone.now())
        return "The request is rejected."


@admin.register(TransferRequest)
class TransferRequestAdmin(SapAdmin):
    list_display = ("__str__", "transferor", "transferee", "auction", *WAY, *PERIOD, "confirm_by", "status")
    list_filter = ("status", "border")
    search_fields = ("transferor__code", "transferee__code", "auction__code")
    fields = ("status", "transferor", "transferee", "auction", *TERMS, "confirm_by", *SENT)

    def get_queryset(self, request: HttpRequest) -> Any:
        lapse_unconfirmed(timezone.now())
        return super().get_queryset(request)

    def panels(self, request: HttpRequest, row: TransferRequest) -> list[Panel]:
        return [panels.transfer_profile(row)]


@admin.register(Notice)
class NoticeAdmin(SapAdmin):
    list_display = ("__str__", "participant", "side", *WAY, "first_day", "last_day", "mw", "price", "removed_at")
    list_filter = ("side", "border")
    search_fields = ("participant__code", "participant__name", "text", "contact")

    @button("Remove", OFFICE, form=ReasonForm, when=lambda row: not row.removed_at)
    def remove(self, request: HttpRequest, row: Notice, data: dict[str, Any]) -> str:
        remove_notice(row.pk, user=request.user, now=timezone.now(), reason=data["reason"])
        return "The notice is removed, and its author is told why."


@admin.register(RightsDocument)
class RightsDocumentAdmin(SapAdmin):
    list_display = fields = ("day", "participant", "version", "sent_at")
    list_filter = ("day",)
    search_fields = ("participant__code", "participant__name")

    def panels(self, request: HttpRequest, row: RightsDocument) -> list[Panel]:
        return [Listing("", *panels.hourly_rights(row.day, row.entries), "No rights are held.")]

    @button("Send what is due", FINANCE, on_list=True, intro="For the coming days whose transfers have closed.")
    def send(self, request: HttpRequest, row: None, data: dict[str, Any]) -> str:
        return f"Rights documents sent: {send_rights_documents(timezone.now())}."
