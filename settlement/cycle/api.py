"""Month end in the API."""

from typing import Any

from django.http import HttpResponse
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from sap.core.market_time import add_months
from sap.registry.models import MarketClock
from sap.registry.services import last_day_reached, working_days
from sap.web.api.base import AmountField, SapSerializer, SapView, SapViewSet
from sap.web.api.general import JobSerializer, accepted
from sap.web.roles import APPROVER, FINANCE, OFFICE, READERS
from settlement.cycle import jobs
from settlement.cycle.models import BillingRun, DraftDocument, HeldBorder
from settlement.cycle.services import approval
from settlement.cycle.services.completeness import coverage
from settlement.cycle.services.holding import hold_border, release_border
from settlement.cycle.services.review import compare, reopen
from settlement.cycle.views import preview_of


class CoverageSerializer(serializers.Serializer):
    table = serializers.CharField()
    series = serializers.CharField()
    days = serializers.ListField(child=serializers.CharField(), help_text="complete, partly, missing or ahead.")


class MarketSerializer(serializers.Serializer):
    reached = serializers.DateField(allow_null=True)
    waiting_for = serializers.CharField(allow_null=True)
    billing_month = serializers.DateField(allow_null=True)
    invoice_day = serializers.DateField(allow_null=True)
    inputs = CoverageSerializer(many=True)


class UntilSerializer(serializers.Serializer):
    until = serializers.DateField()


class Market(SapView):
    """How far the market has been run, the next billing month, and whether its inputs are complete."""

    roles = READERS
    write_roles = FINANCE

    @extend_schema(responses=MarketSerializer)
    def get(self, request: Request) -> Response:
        month = approval.next_billing_month()
        state = {
            "reached": last_day_reached(),
            "waiting_for": MarketClock.objects.values_list("waiting_for", flat=True).first() or None,
            "billing_month": month,
            "invoice_day": month and working_days().invoice_day(month),
            "inputs": coverage(add_months(month, -1), timezone.localdate()) if month else [],
        }
        return Response(MarketSerializer(state).data)

    @extend_schema(request=UntilSerializer, responses={202: JobSerializer})
    def post(self, request: Request) -> Response:
        """Runs the market to the end of a day, or until a person must decide."""
        return accepted(jobs.start_running(self.valid(UntilSerializer)["until"], request.user))


class BillingRunSerializer(SapSerializer):
    drafted_by = serializers.CharField(allow_null=True)
    submitted_by = serializers.CharField(allow_null=True)
    approved_by = serializers.CharField(allow_null=True)

    class Meta:
        model = BillingRun
        fields = "__all__"


class ComparisonSerializer(serializers.Serializer):
    role = serializers.CharField()
    party = serializers.CharField()
    total = AmountField()
    before = AmountField()
    change = AmountField()
    flagged = serializers.BooleanField()
    draft = serializers.IntegerField(allow_null=True)
    document = serializers.CharField(allow_null=True)


class ApprovalSerializer(serializers.Serializer):
    digest = serializers.CharField(help_text="Of the run as you reviewed it.")


class BillingRuns(SapViewSet):
    """Billing months and corrections, from draft to issue."""

    queryset = BillingRun.objects.select_related("drafted_by", "submitted_by", "approved_by")
    serializer_class = BillingRunSerializer
    roles = READERS
    write_roles = FINANCE
    filterset_fields = ("month", "status", "correction")

    @extend_schema(request=None, responses={202: JobSerializer})
    def create(self, request: Request) -> Response:
        """Drafts the next billing month, or drafts it again."""
        return accepted(jobs.start_drafting(request.user))

    @extend_schema(responses=ComparisonSerializer(many=True), filters=False)
    @action(detail=True)
    def review(self, request: Request, **_: Any) -> Response:
        """Each party's total beside the month before, the largest changes first."""
        rows = self.paginate_queryset(compare(self.get_object()))
        return self.get_paginated_response(ComparisonSerializer(rows, many=True).data)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def submit(self, request: Request, **_: Any) -> Response:
        """Hands the draft to a second person."""
        return Response(self.get_serializer(approval.submit(self.get_object().pk, request.user)).data)

    @extend_schema(request=None)
    @action(["post"], detail=True, write_roles=OFFICE, url_path="send-back")
    def send_back(self, request: Request, **_: Any) -> Response:
        """Makes a submitted run a draft again."""
        reopen(run := self.get_object())
        return Response(self.get_serializer(run).data)

    @extend_schema(request=ApprovalSerializer, responses={202: JobSerializer})
    @action(["post"], detail=True, write_roles=APPROVER)
    def approve(self, request: Request, **_: Any) -> Response:
        """Issues and mails the run. The job fails if you prepared it, or if its inputs have changed."""
        return accepted(jobs.start_issuing(self.get_object(), self.valid(ApprovalSerializer)["digest"], request.user))


class DraftSerializer(SapSerializer):
    class Meta:
        model = DraftDocument
        exclude = ("content",)


class Drafts(SapViewSet):
    """The documents of runs that are not yet issued."""

    queryset = DraftDocument.objects.defer("content")
    serializer_class = DraftSerializer
    roles = READERS
    filterset_fields = ("run", "kind", "participant", "tso")

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(detail=True)
    def pdf(self, request: Request, **_: Any) -> HttpResponse:
        """The real document, with a watermark."""
        return preview_of(self.get_object())


class HeldBorderSerializer(SapSerializer):
    class Meta:
        model = HeldBorder
        fields = ("id", "month", "border", "reason")
        read_only_fields = ("month",)
        validators = ()


class HeldBorders(SapViewSet):
    """Borders left out of a billing month because their inputs are late."""

    queryset = HeldBorder.objects.all()
    serializer_class = HeldBorderSerializer
    roles = READERS
    write_roles = FINANCE
    filterset_fields = ("month", "border")

    def create(self, request: Request) -> Response:
        data = self.valid(HeldBorderSerializer)
        held = hold_border(data["border"].pk, data["reason"], request.user)
        return Response(self.get_serializer(held).data, status.HTTP_201_CREATED)

    def destroy(self, request: Request, **_: Any) -> Response:
        release_border(self.get_object())
        return Response(status=status.HTTP_204_NO_CONTENT)
