"""Collateral, requests, incidents and calls in the admin."""

from collections.abc import Iterator
from operator import itemgetter
from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone

from sap.documents.links import file_url
from sap.web.model_admin import FactAdmin, SapAdmin, admin_url, button
from sap.web.panels import Card, Col, Facts, Listing, in_euros
from sap.web.roles import FINANCE, OFFICE
from settlement.collateral.forms import AcceptanceForm, DecreaseForm
from settlement.collateral.models import Call, ChangeRequest, Collateral, CollateralIncident, Demand, PaymentIncident
from settlement.collateral.services.calls import approve_call, planned_call, waive_call
from settlement.collateral.services.credit import current_limits
from settlement.collateral.services.incidents import close_incident
from settlement.collateral.services.requests import accept_request, make_request, refuse_request
from settlement.collateral.views import credit_url
from settlement.payments.screens import Data, ReasonForm, document_column, today

BY_PARTICIPANT = ("participant__code", "participant__name")


def participant_links(row: Any, ground: str = "") -> list[tuple[str, str]]:
    if row is None:
        return []
    suspend = f"{reverse('admin:suspend')}?participant={row.participant_id}&ground={ground}"
    return [("Credit limit", credit_url(row.participant_id)), *([("Suspend", suspend)] if ground else [])]


def calls_listing(request: HttpRequest, calls: QuerySet[Call]) -> Listing:
    def demand(call: Call) -> Demand | None:
        return getattr(call, "demand", None)

    columns = [
        Col("Date", "date"),
        document_column(request, "Invoice", "item_id"),
        Col("Called from", "collateral"),
        Col("Amount", "amount", "money", total=True),
        Col("Demand", demand, link=lambda call: admin_url(sent) if (sent := demand(call)) else ""),
        Col("Owed by the bank", lambda call: getattr(demand(call), "outstanding", None), "money"),
    ]
    return Listing("Calls", columns, calls.select_related("demand").order_by("pk"), "Nothing was called.")


@admin.register(Collateral)
class CollateralAdmin(FactAdmin):
    list_display = ("code", "participant", "form", "amount", "drawn", "received", "valid_until", "bank", "status")
    list_filter = ("form", "status", "valid_until")
    search_fields = ("code", "bank", *BY_PARTICIPANT)
    fields = ("participant", "form", "status", "amount", "drawn", "released", "received", *Collateral.TERMS)

    def links(self, request: HttpRequest, row: Collateral | None) -> list[tuple[str, str]]:
        return participant_links(row)

    def panels(self, request: HttpRequest, row: Collateral) -> Iterator[Any]:
        if row.status == Collateral.Status.REFUSED:
            yield Card("Why it is refused", row.faults)
        if row.drawn:
            yield calls_listing(request, Call.objects.filter(demand__guarantee=row))


def waits(row: ChangeRequest | PaymentIncident) -> bool:
    return row.status == row.Status.WAITING


@admin.register(ChangeRequest)
class ChangeRequestAdmin(SapAdmin):
    list_display = ("received", "participant", "kind", "guarantee", "amount", "answer_by", "status")
    list_filter = ("status", "kind")
    search_fields = ("guarantee", *BY_PARTICIPANT)

    def detail_fields(self, request: HttpRequest, row: ChangeRequest) -> list[str]:
        asked = ["participant", "kind", "guarantee", "amount", *(() if row.is_decrease else row.TERMS)]
        answered = ["answer_by"] if waits(row) else ["reason", "decided_by", "letter"]
        return [*asked, "received", "requested_by", "status", *answered]

    def links(self, request: HttpRequest, row: ChangeRequest | None) -> list[tuple[str, str]]:
        return participant_links(row)

    def panels(self, request: HttpRequest, row: ChangeRequest) -> Iterator[Any]:
        if waits(row) and row.is_decrease:
            credit = current_limits([row.participant_id], today())[row.participant_id]
            yield Facts("Check", [("Credit limit now, before its floor", in_euros(credit.before_floor))])
        elif waits(row):
            yield Card("Check of the bank", row.faults or "Its country, rating and independence meet HAR 21(1).")

    @button(
        "Accept",
        OFFICE,
        form=AcceptanceForm,
        when=waits,
        initial=lambda row: {"is_decrease": row.is_decrease},
        intro="It takes effect at once, and the participant gets a confirmation.",
    )
    def accept(self, request: HttpRequest, row: ChangeRequest, data: Data) -> str:
        return f"Accepted, and confirmed by {accept_request(row.pk, request.user, timezone.now()).letter}."

    @button(
        "Refuse",
        OFFICE,
        form=ReasonForm,
        when=waits,
        initial=lambda row: {"reason": row.faults},
        intro="The participant gets a refusal note with these reasons.",
    )
    def refuse(self, request: HttpRequest, row: ChangeRequest, data: Data) -> str:
        return f"Refused by {refuse_request(row.pk, data['reason'], request.user, timezone.now()).letter}."

    @button("Enter a decrease", FINANCE, form=DecreaseForm, on_list=True, intro="For a request made in writing.")
    def decrease(self, request: HttpRequest, row: None, data: Data) -> str:
        kind = ChangeRequest.Kind.RELEASE if data["guarantee"] else ChangeRequest.Kind.WITHDRAWAL
        make_request(ChangeRequest(kind=kind, **data), request.user, timezone.now())
        return "The request waits to be accepted."


@admin.register(PaymentIncident)
class PaymentIncidentAdmin(SapAdmin):
    list_display = ("registered", "participant", "item", "amount", "status", "decided_by")
    list_filter = ("status", "registered")
    search_fields = ("item__document__number", *BY_PARTICIPANT)

    def links(self, request: HttpRequest, row: PaymentIncident | None) -> list[tuple[str, str]]:
        return participant_links(row, "71(1)(a)")

    def panels(self, request: HttpRequest, row: PaymentIncident) -> Iterator[Any]:
        if not waits(row):
            yield calls_listing(request, row.item.calls.all())
            return
        planned = [(str(source or "Business account"), part) for source, part in planned_call(row.item, row.registered)]
        left = row.item.open - sum(part for _, part in planned)
        columns = [Col("From", itemgetter(0)), Col("Amount", itemgetter(1), "money", total=True)]
        note = f"{in_euros(left)} would stay open." if left else ""
        yield Listing("What a call would take", columns, planned, "There is nothing to call.", note)

    @button(
        "Call collateral",
        OFFICE,
        when=waits,
        intro="First load the latest bank statement, and see that the payment is not in the matching queue.",
    )
    def call(self, request: HttpRequest, row: PaymentIncident, data: Data) -> str:
        calls = approve_call(row.pk, request.user)
        demands = sum(hasattr(call, "demand") for call in calls)
        post = f" Sign and post the demand letter{'s' * (demands > 1)} below." if demands else ""
        return f"{in_euros(sum(call.amount for call in calls))} was called.{post} The market can be run again."

    @button("Do not call", OFFICE, form=ReasonForm, when=waits, intro="The invoice stays open, and bears interest.")
    def waive(self, request: HttpRequest, row: PaymentIncident, data: Data) -> str:
        waive_call(row.pk, data["reason"], request.user)
        return "Nothing is called. The market can be run again."


@admin.register(Call)
class CallAdmin(SapAdmin):
    list_display = ("date", "participant", "item", "collateral", "amount")
    list_filter = ("date",)
    search_fields = ("collateral", "item__document__number", *BY_PARTICIPANT)

    def links(self, request: HttpRequest, row: Call | None) -> list[tuple[str, str]]:
        if row is None:
            return [("Demands on banks", reverse("admin:collateral_demand_changelist"))]
        return [("Demand", admin_url(row.demand))] if hasattr(row, "demand") else []


@admin.register(Demand)
class DemandAdmin(SapAdmin):
    list_display = ("__str__", "guarantee", "expected_by", "outstanding")
    search_fields = ("letter__number", "guarantee__code", "guarantee__bank")

    def links(self, request: HttpRequest, row: Demand | None) -> list[tuple[str, str]]:
        return [("Letter to the bank (PDF)", file_url(request.user, row.pk, "pdf"))] if row else []


@admin.register(CollateralIncident)
class CollateralIncidentAdmin(SapAdmin):
    list_display = ("opened", "participant", "kind", "subject", "deadline", "shortfall", "remaining", "closed")
    list_filter = ("kind", ("closed", admin.EmptyFieldListFilter))
    search_fields = ("subject", *BY_PARTICIPANT)
    exclude = ("after_entry", "billing_month")

    def links(self, request: HttpRequest, row: CollateralIncident | None) -> list[tuple[str, str]]:
        return participant_links(row, "71(1)(b)" if row and not row.closed else "")

    @button(
        "Close",
        OFFICE,
        form=ReasonForm,
        when=lambda row: not row.closed,
        intro="An incident closes by itself once it is mended. Close it here to let the shortfall stand.",
    )
    def close(self, request: HttpRequest, row: CollateralIncident, data: Data) -> str:
        close_incident(row.pk, data["reason"], request.user, today())
        return "The incident is closed."
