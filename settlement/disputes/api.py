"""Disputes in the API."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from sap.web.api.base import AmountField, SapSerializer
from sap.web.roles import FINANCE, OFFICE, PARTICIPANT
from settlement.disputes import services
from settlement.disputes.models import Dispute
from settlement.payments.api import ForParticipantSerializer, ParticipantViewSet, ReasonSerializer, answer
from settlement.payments.screens import today


class DisputeSerializer(SapSerializer):
    class Meta:
        model = Dispute
        exclude = ("raised_by", "decided_by")


class NewDisputeSerializer(ForParticipantSerializer):
    invoice = serializers.CharField(max_length=40)
    amount = AmountField(help_text="With VAT.")
    nature = serializers.CharField(max_length=2000)


class UpholdSerializer(ReasonSerializer):
    difference = AmountField(help_text="With VAT; negative for a refund.")
    carried_by = serializers.CharField(default="", help_text="The later invoice that carries it; else it gets a note.")
    concerns = serializers.ChoiceField(services.Concerns.choices, default=services.Concerns.CHARGES.value)


class Disputes(ParticipantViewSet):
    """Disputes of invoices (HAR 66)."""

    queryset = Dispute.objects.all()
    serializer_class = DisputeSerializer
    write_roles = PARTICIPANT | FINANCE
    filterset_fields = ("participant", "status")

    @extend_schema(request=NewDisputeSerializer)
    def create(self, request: Request) -> Response:
        data = self.valid(NewDisputeSerializer)
        claim = (self.acting_for(data), data["invoice"], data["amount"], data["nature"])
        return answer(self, services.raise_dispute(*claim, request.user, today()), created=True)

    @extend_schema(request=UpholdSerializer)
    @action(["post"], detail=True, write_roles=OFFICE)
    def uphold(self, request: Request, **_: Any) -> Response:
        row, data = self.get_object(), self.valid(UpholdSerializer)
        return answer(self, services.uphold_dispute(row.pk, user=request.user, day=today(), **data))

    @extend_schema(request=ReasonSerializer)
    @action(["post"], detail=True, write_roles=OFFICE)
    def reject(self, request: Request, **_: Any) -> Response:
        row, reason = self.get_object(), self.valid(ReasonSerializer)["reason"]
        return answer(self, services.reject_dispute(row.pk, reason, request.user, today()))
