"""Suspensions and terminations in the API."""

from typing import Any

from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from sap.web.api.base import SapSerializer
from sap.web.roles import OFFICE
from settlement.payments.api import ForParticipantSerializer, ParticipantViewSet, ReasonSerializer, answer
from settlement.standing import rules, services
from settlement.standing.models import Measure, ground_choices


class MeasureSerializer(SapSerializer):
    class Meta:
        model = Measure
        exclude = ("decided_by", "lifted_by")


class NewMeasureSerializer(ForParticipantSerializer, ReasonSerializer):
    ground = serializers.ChoiceField(ground_choices(rules.GROUNDS), help_text="Those of HAR 71 suspend.")
    start = serializers.DateTimeField(default=None)


class ReinstatementSerializer(ReasonSerializer):
    regardless = serializers.BooleanField(default=False, help_text="Even if the breach lasts (HAR 71(4)).")


class Measures(ParticipantViewSet):
    """Suspensions and terminations (HAR 71 to 73)."""

    queryset = Measure.objects.all()
    serializer_class = MeasureSerializer
    write_roles = OFFICE
    filterset_fields = ("participant", "kind")

    @extend_schema(request=NewMeasureSerializer)
    def create(self, request: Request) -> Response:
        data = self.valid(NewMeasureSerializer)
        participant = self.acting_for(data)
        impose = services.suspend if data["ground"] in rules.SUSPENSION else services.terminate
        return answer(self, impose(participant, user=request.user, now=timezone.now(), **data), created=True)

    @extend_schema(request=ReinstatementSerializer)
    @action(["post"], detail=True)
    def reinstate(self, request: Request, **_: Any) -> Response:
        row, data = self.get_object(), self.valid(ReinstatementSerializer)
        return answer(self, services.reinstate(row.pk, user=request.user, now=timezone.now(), **data))
