"""Open items and payments in the API, and what the other resources about money share."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from sap.core.errors import Problem, Refusal
from sap.registry.models import Participant
from sap.web.access import has_role, participant_of
from sap.web.api.base import SapSerializer, SapViewSet
from sap.web.roles import FINANCE, PARTICIPANT, PARTIES, READERS
from settlement.payments.models import AdvancePayment, OpenItem, Payment, Settlement
from settlement.payments.screens import Data, today
from settlement.payments.services.advance import request_advance
from settlement.payments.services.interest import invoice_interest_to_date


class ReasonSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=2000)


class ForParticipantSerializer(serializers.Serializer):
    participant = serializers.CharField(required=False, help_text="Only where finance acts for a participant.")


class ParticipantViewSet(SapViewSet):
    """Rows of a participant, which it and the office see."""

    roles = READERS | PARTICIPANT
    participant_field = "participant"

    def acting_for(self, data: Data) -> Participant:
        code = data.pop("participant", None)
        if has_role(self.request.user, PARTICIPANT):
            own = participant_of(self.request.user)
            if code in (None, own.code):
                return own
            raise Refusal(Problem("You can act only for your own company.", "Leave it out.", column="participant"))
        if participant := Participant.objects.filter(pk=code).first():
            return participant
        raise Refusal(Problem("This is no participant's code.", "Name the participant.", column="participant"))


def answer(view: SapViewSet, row: Any, *, created: bool = False) -> Response:
    """The row as it now stands."""
    fresh = view.get_serializer(view.get_queryset().get(pk=row.pk))
    return Response(fresh.data, status.HTTP_201_CREATED if created else status.HTTP_200_OK)


class SettlementSerializer(SapSerializer):
    class Meta:
        model = Settlement
        fields = ("date", "amount", "means", "source")


class OpenItemSerializer(SapSerializer):
    settlements = SettlementSerializer(many=True, read_only=True)

    class Meta:
        model = OpenItem
        exclude = ("party", "position", "late")


class PaymentSerializer(SapSerializer):
    class Meta:
        model = Payment
        exclude = ("source", "source_row")


class AdvancePaymentSerializer(SapSerializer):
    class Meta:
        model = AdvancePayment
        exclude = ("requested_by",)


class NewAdvancePaymentSerializer(ForParticipantSerializer):
    through = serializers.DateField(input_formats=["%Y-%m", "iso-8601"], help_text="The last delivery month.")
    auction = serializers.CharField(default="", allow_blank=True, max_length=64)


class OpenItems(SapViewSet):
    """What is open on each document, and what settled it. Amounts are positive when the party owes."""

    queryset = OpenItem.objects.prefetch_related("settlements")
    serializer_class = OpenItemSerializer
    roles = READERS | PARTIES
    participant_field, tso_field = "participant", "tso"
    filterset_fields = {"participant": ["exact"], "tso": ["exact"], "due": ["gte", "lte"], "open": ["gt", "lt"]}

    @extend_schema(request=None)
    @action(["post"], detail=True, write_roles=FINANCE)
    def interest(self, request: Request, **_: Any) -> Response:
        """Puts the interest to date on the next invoice."""
        item = self.get_object()
        invoice_interest_to_date(item.pk, today())
        return answer(self, item)


class Payments(SapViewSet):
    """Money received from participants and TSOs."""

    queryset = Payment.objects.all()
    serializer_class = PaymentSerializer
    roles = READERS | PARTIES
    participant_field, tso_field = "participant", "tso"
    filterset_fields = ("participant", "tso", "date")


class AdvancePayments(ParticipantViewSet):
    """Requests to have later instalments invoiced early (HAR 65(3)(c))."""

    queryset = AdvancePayment.objects.all()
    serializer_class = AdvancePaymentSerializer
    write_roles = PARTICIPANT | FINANCE
    filterset_fields = ("participant",)

    @extend_schema(request=NewAdvancePaymentSerializer)
    def create(self, request: Request) -> Response:
        data = self.valid(NewAdvancePaymentSerializer)
        advance = request_advance(self.acting_for(data), data["through"], data["auction"], request.user, today())
        return answer(self, advance, created=True)
