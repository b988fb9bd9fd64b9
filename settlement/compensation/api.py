"""Caps and corrections in the API."""

from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from sap.web.api.base import AmountField, SapSerializer, SapView, SapViewSet
from sap.web.api.general import JobSerializer, accepted
from sap.web.roles import FINANCE, READERS, TSO
from settlement.compensation.jobs import start_working_out
from settlement.compensation.models import Cap
from settlement.compensation.services import corrections
from settlement.compensation.services.cap_years import cap_year
from settlement.compensation.views.caps import asked_year, borders_for


class CapSerializer(SapSerializer):
    class Meta:
        model = Cap
        fields = "__all__"


class Caps(SapViewSet):
    """Capped borders with claims, by month and by settled year. A TSO sees its own borders."""

    queryset = Cap.objects.order_by("border", "period")
    serializer_class = CapSerializer
    roles = READERS | TSO
    shared = True
    filterset_fields = ("border", "period")

    def get_queryset(self) -> QuerySet[Any]:
        rows = super().get_queryset()
        return rows.filter(border__in=borders_for(self.request.user)) if self.request.user.is_active else rows.none()


class RoomSerializer(serializers.Serializer):
    long_term, day_ahead, intraday = AmountField(), AmountField(), AmountField()
    returns, remuneration, force_majeure, emergency = AmountField(), AmountField(), AmountField(), AmountField()
    total = AmountField()


class CapMonthSerializer(serializers.Serializer):
    month = serializers.DateField()
    room = RoomSerializer(allow_null=True, help_text="Null while the short-term income is missing.")
    claimed = AmountField()
    paid = AmountField()


class CapYearSerializer(serializers.Serializer):
    border = serializers.CharField()
    year = serializers.IntegerField()
    is_settled = serializers.BooleanField()
    true_up = AmountField(allow_null=True, help_text="Before December, as if the year ended now.")
    months = CapMonthSerializer(many=True)


class BorderCap(SapView):
    """A border's room and claims through a year, by default the latest."""

    roles = READERS | TSO

    @extend_schema(parameters=[OpenApiParameter("year", int)], responses=CapYearSerializer)
    def get(self, request: Request, code: str) -> Response:
        border = get_object_or_404(borders_for(request.user), code=code)
        year = asked_year(border, request.query_params.get("year", ""))
        return Response(CapYearSerializer(cap_year(border, year)).data)


class ShiftSerializer(serializers.Serializer):
    role = serializers.CharField()
    party = serializers.CharField()
    what = serializers.CharField()
    border = serializers.CharField()
    direction = serializers.CharField()
    delivery_month = serializers.DateField()
    issued = AmountField()
    now = AmountField()
    gain = AmountField(help_text="Before VAT; positive when the party receives.")
    corrects = serializers.ListField(child=serializers.CharField())


class CorrectionSerializer(serializers.Serializer):
    inputs_changed = serializers.BooleanField(help_text="Since the figures were last computed.")
    run = serializers.IntegerField(allow_null=True, help_text="To issue it, submit and approve this billing run.")
    shifts = ShiftSerializer(many=True)


class Correction(SapView):
    """Who would gain and lose from inputs that changed after their month was billed."""

    roles = READERS
    write_roles = FINANCE

    @extend_schema(responses=CorrectionSerializer)
    def get(self, request: Request) -> Response:
        run = corrections.open_correction()
        shifts = list(corrections.shifts(run)) if run else []
        state = {"inputs_changed": corrections.has_uncomputed_changes(), "run": run and run.pk, "shifts": shifts}
        return Response(CorrectionSerializer(state).data)

    @extend_schema(request=None, responses={202: JobSerializer})
    def post(self, request: Request) -> Response:
        """Works out the differences. Nothing is issued."""
        return accepted(start_working_out(request.user))

    @extend_schema(responses={204: None})
    def delete(self, request: Request) -> Response:
        """Drops the draft, so that the next billing month carries the differences."""
        corrections.carry_forward()
        return Response(status=status.HTTP_204_NO_CONTENT)
