"""Invoices, their lines and the reports on them, in the API."""

from typing import Any

from django.db.models import F
from django.db.models.functions import Coalesce
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from sap.database.fields import CentsField
from sap.web.api.base import PERIOD, AmountField, SapSerializer, SapView, SapViewSet, exact
from sap.web.lists import PeriodForm
from sap.web.roles import PARTICIPANT, READERS
from settlement.invoicing import reports
from settlement.invoicing.models import Invoice, Line


class InvoiceSerializer(SapSerializer):
    number = serializers.CharField(source="pk")
    issued = serializers.DateField(source="document.issued")
    due = serializers.DateField(source="document.due")
    open = AmountField(help_text="What is still to be paid; negative for a payout.")

    class Meta:
        model = Invoice
        exclude = ("document",)


class Invoices(SapViewSet):
    """Invoices, corrections and credit notes. A participant sees its own."""

    queryset = (
        Invoice.objects.select_related("document")
        .defer("document__content")
        .annotate(open=Coalesce(F("document__item__open"), 0, output_field=CentsField()))
        .order_by("document__position")
    )
    serializer_class = InvoiceSerializer
    roles = READERS | PARTICIPANT
    participant_field = "participant"
    lookup_url_kwarg = "number"
    filterset_fields = {"participant": ["exact"], "billing_month": ["exact", "gte", "lte"]}


class LineSerializer(SapSerializer):
    class Meta:
        model = Line
        exclude = ("figure",)


class Lines(SapViewSet):
    """Invoice lines; positive when the participant owes. A participant sees its own."""

    queryset = Line.objects.all()
    serializer_class = LineSerializer
    roles = READERS | PARTICIPANT
    participant_field = "participant"
    filterset_fields = {
        **exact("participant", "kind", "auction", "border"),
        "invoice": ["exact"],
        "delivery_month": ["exact", "gte", "lte"],
    }


class AgedSerializer(serializers.Serializer):
    party = serializers.CharField()
    name = serializers.CharField()

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | {name: AmountField() for name in (*reports.AGES, "total")}


class AgedReceivables(SapView):
    """What is unpaid today, by how long it has been overdue."""

    roles = READERS

    @extend_schema(responses=AgedSerializer(many=True))
    def get(self, request: Request) -> Response:
        return Response(AgedSerializer(reports.aged_receivables(timezone.localdate()), many=True).data)


class VatSerializer(serializers.Serializer):
    month = serializers.DateField()
    country = serializers.CharField(help_text="Empty for documents other than participants' invoices.")
    vat_percent = serializers.CharField()

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | {name: AmountField() for name in (*reports.VAT_SUMS, "vat_due")}


class VatSummary(SapView):
    """VAT by month of issue, country and rate."""

    roles = READERS

    @extend_schema(parameters=PERIOD, responses=VatSerializer(many=True))
    def get(self, request: Request) -> Response:
        return Response(VatSerializer(reports.vat_summary(*PeriodForm(request.query_params).days()), many=True).data)
