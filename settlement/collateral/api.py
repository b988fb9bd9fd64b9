"""Collateral, credit limits and incidents in the API."""

from typing import Any

from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from sap.registry.models import Participant
from sap.registry.services import working_days
from sap.web.api.base import AmountField, SapSerializer, ScopedViewSet
from sap.web.roles import FINANCE, OFFICE, PARTICIPANT, READERS
from settlement.collateral.models import Call, ChangeRequest, Collateral, CollateralIncident, Issued, PaymentIncident
from settlement.collateral.services.calls import approve_call, waive_call
from settlement.collateral.services.credit import current_limits
from settlement.collateral.services.exposure import exposures
from settlement.collateral.services.incidents import close_incident
from settlement.collateral.services.requests import accept_request, make_request, refuse_request
from settlement.payments.api import ForParticipantSerializer, ParticipantViewSet, ReasonSerializer, answer
from settlement.payments.screens import Data, today
from settlement.payments.services.advance import coming_billing_month


class NextPaymentSerializer(serializers.Serializer):
    business_account = AmountField()
    guarantees = AmountField(help_text="Those valid until `valid_until` or later.")
    expiring = AmountField(help_text="The other guarantees.")
    valid_until = serializers.DateField()
    unpaid = AmountField()
    instalments = AmountField(help_text="On the next invoice, with VAT.")
    shortfall = AmountField()


class CreditLimitSerializer(serializers.Serializer):
    participant = serializers.CharField()
    date = serializers.DateField()
    limit = AmountField(source="credit.limit")
    business_account = AmountField(source="credit.business_account")
    guarantees = AmountField(source="credit.guarantees", help_text="Those that count.")
    unpaid = AmountField(source="credit.unpaid")
    instalments = AmountField(source="credit.instalments", help_text="The next two of each auction won, with VAT.")
    open_bids = AmountField(source="credit.open_bids", help_text="The maximum payment obligation.")
    next_payment = NextPaymentSerializer()


class CreditLimits(ScopedViewSet):
    """Each participant's credit limit with its parts (HAR 23), and the cover of its next payment (HAR 25)."""

    queryset = Participant.objects.all()
    serializer_class = CreditLimitSerializer
    roles = READERS | PARTICIPANT
    participant_field = "code"

    def _of(self, codes: list[str]) -> list[Data]:
        day, calendar = today(), working_days()
        limits, ahead = current_limits(codes, day), exposures(coming_billing_month(day, calendar), calendar, codes)
        return [{"participant": c, "date": day, "credit": limits[c], "next_payment": ahead[c]} for c in codes]

    def list(self, request: Request) -> Response:
        page = self.paginate_queryset(self.get_queryset()) or ()
        return self.get_paginated_response(self.get_serializer(self._of([row.code for row in page]), many=True).data)

    def retrieve(self, request: Request, **_: Any) -> Response:
        return Response(self.get_serializer(self._of([self.get_object().code])[0]).data)


class CollateralSerializer(SapSerializer):
    class Meta:
        model = Collateral
        exclude = ("source", "source_row")


class Collaterals(ParticipantViewSet):
    """Cash deposits and bank guarantees."""

    queryset = Collateral.objects.all()
    serializer_class = CollateralSerializer
    filterset_fields = ("participant", "form", "status")


class CollateralRequestSerializer(SapSerializer):
    class Meta:
        model = ChangeRequest
        exclude = ("requested_by", "decided_by")


class NewCollateralRequestSerializer(ForParticipantSerializer, SapSerializer):
    class Meta:
        model = ChangeRequest
        fields = ("participant", "kind", "guarantee", "amount", *Issued.TERMS)


class CollateralRequests(ParticipantViewSet):
    """Requests to lodge, renew or decrease a guarantee, or to withdraw cash (HAR 21, 24)."""

    queryset = ChangeRequest.objects.all()
    serializer_class = CollateralRequestSerializer
    write_roles = PARTICIPANT | FINANCE
    filterset_fields = ("participant", "kind", "status")

    @extend_schema(request=NewCollateralRequestSerializer)
    def create(self, request: Request) -> Response:
        data = self.valid(NewCollateralRequestSerializer)
        participant = self.acting_for(data)
        made = make_request(ChangeRequest(participant=participant, **data), request.user, timezone.now())
        return answer(self, made, created=True)

    @extend_schema(request=None)
    @action(["post"], detail=True, write_roles=OFFICE)
    def accept(self, request: Request, **_: Any) -> Response:
        """For a guarantee, the caller has checked its wording and signature (HAR 21(4))."""
        return answer(self, accept_request(self.get_object().pk, request.user, timezone.now()))

    @extend_schema(request=ReasonSerializer)
    @action(["post"], detail=True, write_roles=OFFICE)
    def refuse(self, request: Request, **_: Any) -> Response:
        row, reason = self.get_object(), self.valid(ReasonSerializer)["reason"]
        return answer(self, refuse_request(row.pk, reason, request.user, timezone.now()))


class CollateralIncidentSerializer(SapSerializer):
    class Meta:
        model = CollateralIncident
        exclude = ("after_entry", "closed_by", "outcome")


class CollateralIncidents(ParticipantViewSet):
    """Shortfalls of collateral, with their notices and deadlines (HAR 25)."""

    queryset = CollateralIncident.objects.all()
    serializer_class = CollateralIncidentSerializer
    filterset_fields = {"participant": ["exact"], "kind": ["exact"], "closed": ["isnull"]}

    @extend_schema(request=ReasonSerializer)
    @action(["post"], detail=True, write_roles=OFFICE)
    def close(self, request: Request, **_: Any) -> Response:
        row = self.get_object()
        close_incident(row.pk, self.valid(ReasonSerializer)["reason"], request.user, today())
        return answer(self, row)


class PaymentIncidentSerializer(SapSerializer):
    class Meta:
        model = PaymentIncident
        exclude = ("decided_by", "reason")


class PaymentIncidents(ParticipantViewSet):
    """Invoices that stayed open after their notice (HAR 67). The run waits until each call is decided."""

    queryset = PaymentIncident.objects.all()
    serializer_class = PaymentIncidentSerializer
    filterset_fields = ("participant", "status")

    @extend_schema(request=None)
    @action(["post"], detail=True, write_roles=OFFICE)
    def call(self, request: Request, **_: Any) -> Response:
        row = self.get_object()
        approve_call(row.pk, request.user)
        return answer(self, row)

    @extend_schema(request=ReasonSerializer)
    @action(["post"], detail=True, write_roles=OFFICE)
    def waive(self, request: Request, **_: Any) -> Response:
        row = self.get_object()
        waive_call(row.pk, self.valid(ReasonSerializer)["reason"], request.user)
        return answer(self, row)


class CallSerializer(SapSerializer):
    class Meta:
        model = Call
        fields = "__all__"


class Calls(ParticipantViewSet):
    """What each source of collateral gave for an invoice (HAR 26)."""

    queryset = Call.objects.all()
    serializer_class = CallSerializer
    filterset_fields = ("participant", "date")
