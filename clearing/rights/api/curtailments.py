"""Curtailments, and the TSOs' requests for them."""

from collections.abc import Callable
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from clearing.rights.api import serializers as shapes
from clearing.rights.api.rights import BY_TIME
from clearing.rights.models import Curtailment, CurtailmentRequest
from clearing.rights.services import requests
from clearing.rights.services.curtailing import curtailments_concerning, losses_seen_by
from sap.registry.models import DIRECTION
from sap.web.access import party_of, tso_of
from sap.web.api.base import SapViewSet, exact
from sap.web.roles import OFFICE, PARTIES, READERS, TSO


class Curtailments(SapViewSet):
    """A TSO sees those on its borders, and a participant those on its rights."""

    queryset = Curtailment.objects.all()
    serializer_class = shapes.CurtailmentSerializer
    roles = READERS | PARTIES
    filterset_fields = {**exact("border", "reason", "stage", "invoked_by"), **BY_TIME}

    def get_queryset(self) -> QuerySet[Any]:
        party = party_of(self.request.user)
        return curtailments_concerning(party) if party else super().get_queryset()

    @extend_schema(responses=shapes.LossSerializer(many=True))
    @action(detail=True, pagination_class=None, filter_backends=())
    def losses(self, request: Request, **_: Any) -> Response:
        """The MW lost and kept: a participant's own, for a TSO the sums, and for the office each holder's."""
        return Response(
            shapes.LossSerializer(losses_seen_by(party_of(request.user), self.get_object()), many=True).data
        )


class CurtailmentRequests(SapViewSet):
    """A TSO requests, and the operator applies or rejects."""

    queryset = CurtailmentRequest.objects.all()
    serializer_class = shapes.CurtailmentRequestSerializer
    roles = READERS | TSO
    write_roles = TSO
    tso_field = "tso"
    filterset_fields = ("tso", "border", "status")

    @extend_schema(request=shapes.NewCurtailmentRequestSerializer, responses={201: serializer_class})
    def create(self, request: Request) -> Response:
        data = self.valid(shapes.NewCurtailmentRequestSerializer)
        way = dict(zip(DIRECTION, data.pop("direction"), strict=True))
        asked = CurtailmentRequest(tso=tso_of(request.user), **way, **data)
        row = requests.request_curtailment(asked, user=request.user, now=timezone.now())
        return Response(self.get_serializer(row).data, status.HTTP_201_CREATED)

    def _do(self, service: Callable[..., CurtailmentRequest], pk: int, *details: Any) -> Response:
        return Response(self.get_serializer(service(pk, *details, user=self.request.user, now=timezone.now())).data)

    @extend_schema(responses=shapes.EffectSerializer)
    @action(detail=True, roles=READERS)
    def preview(self, request: Request, **_: Any) -> Response:
        """What applying it now would do."""
        return Response(shapes.EffectSerializer(requests.preview(self.get_object().pk, now=timezone.now())).data)

    @extend_schema(request=None)
    @action(["post"], detail=True, write_roles=OFFICE)
    def apply(self, request: Request, **_: Any) -> Response:
        """Curtails the rights, and notifies their holders."""
        return self._do(requests.apply_request, self.get_object().pk)

    @extend_schema(request=shapes.GivenReasonSerializer)
    @action(["post"], detail=True, write_roles=OFFICE)
    def reject(self, request: Request, **_: Any) -> Response:
        return self._do(
            requests.reject_request, self.get_object().pk, self.valid(shapes.GivenReasonSerializer)["reason"]
        )

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def withdraw(self, request: Request, **_: Any) -> Response:
        """By the TSO, until the operator has decided."""
        return self._do(requests.withdraw_request, self.get_object().pk)

    @extend_schema(request=shapes.EventSerializer)
    @action(["post"], detail=True)
    def describe(self, request: Request, **_: Any) -> Response:
        """Completes the triggering event."""
        return self._do(requests.describe_event, self.get_object().pk, self.valid(shapes.EventSerializer))
