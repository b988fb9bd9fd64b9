"""Allocated days in the API. Their inputs are written through /inputs/, like every input table."""

from typing import Any

from django.db.models import QuerySet
from django.http import Http404
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from clearing.balancing.models import AcceptedBid, BalancingDay, ForecastValidation
from clearing.balancing.rules.market import megawatts
from clearing.balancing.services.allocating import allocate_day, validate_day
from clearing.balancing.services.publications import PUBLICATIONS, accepted_bids_for
from sap.web.access import has_role, tso_of
from sap.web.api.base import AmountField, SapSerializer, SapViewSet
from sap.web.roles import FINANCE, READERS, SIGNED_IN, TSO


class MegawattsField(serializers.CharField):
    def to_representation(self, value: Any) -> str:
        return str(megawatts(value))


class ForecastValidationSerializer(SapSerializer):
    welfare_gain = AmountField(read_only=True)

    class Meta:
        model = ForecastValidation
        exclude = ("day", "deviations", "over_kw_quarters")


class BalancingDaySerializer(SapSerializer):
    validation = ForecastValidationSerializer(read_only=True, allow_null=True)

    class Meta:
        model = BalancingDay
        fields = ("day", "process", "version", "decided_at", "reserve_gain", "energy_gain", "validation")


class DayToAllocateSerializer(serializers.Serializer):
    day = serializers.DateField()


class AcceptedBidSerializer(SapSerializer):
    offered_mw = MegawattsField(source="offered_kw")
    accepted_mw = MegawattsField(source="accepted_kw")

    class Meta:
        model = AcceptedBid
        exclude = ("offered_kw", "accepted_kw")


class BalancingDays(SapViewSet):
    """Days whose cross-zonal capacity has been allocated between energy and balancing reserves."""

    queryset = BalancingDay.objects.select_related("validation")
    serializer_class = BalancingDaySerializer
    roles = SIGNED_IN
    write_roles = FINANCE
    shared = True
    filterset_fields = ("process",)

    @extend_schema(request=DayToAllocateSerializer)
    def create(self, request: Request) -> Response:
        """Allocates a day. The answer is 200 if it was already allocated on the same inputs."""
        day, is_new = allocate_day(self.valid(DayToAllocateSerializer)["day"], timezone.now(), notify=True)
        return Response(self.get_serializer(day).data, 201 if is_new else 200)

    @extend_schema(request=None, responses=ForecastValidationSerializer)
    @action(["post"], detail=True)
    def validate(self, request: Request, **_: Any) -> Response:
        """Reruns the day on the actual day-ahead bids."""
        return Response(ForecastValidationSerializer(validate_day(self.get_object().day, timezone.now())).data)

    @extend_schema(
        parameters=[OpenApiParameter("table", str, OpenApiParameter.PATH, enum=list(PUBLICATIONS))],
        responses=OpenApiTypes.OBJECT,
    )
    @action(detail=True, url_path="tables/(?P<table>[a-z_]+)")
    def table(self, request: Request, table: str, **_: Any) -> Response:
        """One of the day's publications, in pages."""
        if not (publication := PUBLICATIONS.get(table)):
            raise Http404
        rows = [dict(zip(publication.columns, row, strict=True)) for row in publication.rows(self.get_object())]
        return self.get_paginated_response(self.paginate_queryset(rows))


class AcceptedBids(SapViewSet):
    """Accepted reserve bids, by period. A TSO sees those of the zones in which it has demand."""

    queryset = AcceptedBid.objects.all()
    serializer_class = AcceptedBidSerializer
    roles = READERS | TSO
    filterset_fields = ("day", "zone", "product", "activation", "code")

    def get_queryset(self) -> QuerySet[Any]:
        user = self.request.user
        return accepted_bids_for(tso_of(user).code) if has_role(user, TSO) else super().get_queryset()
