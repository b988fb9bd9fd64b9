"""Suspensions and terminations in the admin."""

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone

from sap.web.model_admin import SapAdmin, button
from sap.web.panels import Card
from sap.web.roles import OFFICE
from settlement.payments.screens import Data, ReasonForm, today
from settlement.standing import services
from settlement.standing.models import Measure


class ReinstatementForm(ReasonForm):
    regardless = forms.BooleanField(required=False, label="Withdraw the notice even if the breach lasts (HAR 71(4))")


def can_be_lifted(measure: Measure) -> bool:
    return measure.kind == Measure.Kind.SUSPENSION and measure.end is None


@admin.register(Measure)
class MeasureAdmin(SapAdmin):
    list_display = ("participant", "kind", "ground", "start", "end", "keeps_remuneration", "decided_by")
    list_filter = ("kind", "ground")
    search_fields = ("participant__code", "participant__name", "reason")

    def panels(self, request: HttpRequest, row: Measure) -> list[Card]:
        if not can_be_lifted(row):
            return []
        found = services.obstacles(row.participant_id, today())
        return [Card("Before reinstatement", " ".join(found) or "Nothing is overdue or unsecured.")]

    def links(self, request: HttpRequest, row: Measure | None) -> list[tuple[str, str]]:
        if row is None:
            return [("Suspend", reverse("admin:suspend")), ("Terminate", reverse("admin:terminate"))]
        return [("Credit limit", reverse("admin:credit", args=[row.participant_id]))]

    @button("Reinstate", OFFICE, form=ReinstatementForm, when=can_be_lifted, intro="It takes effect at once.")
    def reinstate(self, request: HttpRequest, row: Measure, data: Data) -> str:
        lifted = services.reinstate(row.pk, user=request.user, now=timezone.now(), **data)
        return f"Reinstated by {lifted.reinstatement}."
