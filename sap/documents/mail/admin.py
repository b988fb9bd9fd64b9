from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils import timezone

from sap.documents.mail.models import Mail
from sap.documents.mail.services import retry
from sap.web.model_admin import SapAdmin, button
from sap.web.roles import OFFICE


@admin.register(Mail)
class MailAdmin(SapAdmin):
    list_display = ("subject", "participant", "tso", "status", "attempts", "last_attempt", "error")
    list_filter = ("status",)
    search_fields = ("subject", "address", "participant__code", "tso__code")
    ordering = ("-pk",)

    @button("Send again", OFFICE, when=lambda row: row.status != Mail.Status.SENT)
    def send_again(self, request: HttpRequest, row: Mail, data: dict[str, Any]) -> str:
        queued = retry(Mail.objects.filter(pk=row.pk), timezone.now())
        return "The mail is on its way." if queued else "The mail has been sent, or is being sent now."

    @button("Send all unsent mail", OFFICE, on_list=True)
    def send_unsent(self, request: HttpRequest, row: None, data: dict[str, Any]) -> str:
        return f"Mails on their way: {retry(Mail.objects.all(), timezone.now())}."
