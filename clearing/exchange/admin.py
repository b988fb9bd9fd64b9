from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone

from clearing.exchange.models import Message
from clearing.exchange.services.receiving import receive
from clearing.exchange.views import SendForm, readable_messages, uploaded
from sap.web.model_admin import SapAdmin, admin_url, button
from sap.web.roles import FINANCE


@admin.register(Message)
class MessageAdmin(SapAdmin):
    list_display = ("id", "received_at", "participant", "kind", "mrid", "revision", "accepted")
    list_filter = ("kind", "accepted", "participant")
    search_fields = ("mrid", "participant__code")
    fields = ("received_at", "participant", "user", "kind", "mrid", "revision", "accepted", "outcome", "sha256")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Message]:
        return readable_messages(request.user)

    @button("Receive a document", FINANCE, form=SendForm, on_list=True, intro="It counts as a loaded table does.")
    def receive(self, request: HttpRequest, row: None, data: dict[str, Any]) -> HttpResponse:
        return redirect(admin_url(receive(uploaded(data), sender=None, user=request.user, now=timezone.now())))

    def links(self, request: HttpRequest, row: Message | None) -> list[tuple[str, str]]:
        parts = ("acknowledgement", "original")
        return [(part.title(), reverse(f"admin:message_{part}", args=[row.pk])) for part in parts] if row else []
