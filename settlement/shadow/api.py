"""Shadow settlement in the API."""

from typing import Any

from django.urls import reverse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from sap.web.api.base import AmountField, SapSerializer, SapViewSet
from sap.web.roles import PARTIES, READERS
from settlement.shadow.models import ShadowSettlement
from settlement.shadow.rules import Issued
from settlement.shadow.services import compare
from settlement.shadow.views import DECIMAL_MARKS, MONTH_FORMATS, store_upload


class ShadowSettlementSerializer(SapSerializer):
    class Meta:
        model = ShadowSettlement
        exclude = ("uploaded_by", "columns", "figures")


class OwnFiguresSerializer(serializers.Serializer):
    month = serializers.DateField(input_formats=MONTH_FORMATS, help_text="As 2025-01.")
    basis = serializers.ChoiceField(ShadowSettlement.Basis.choices, default=ShadowSettlement.Basis.DELIVERY.value)
    file = serializers.FileField(help_text="With columns of the output table `lines`, or for a TSO `statements`.")
    decimal = serializers.ChoiceField(DECIMAL_MARKS[1:], default="")


class IssuedLineSerializer(serializers.Serializer):
    number = serializers.CharField()
    amount = AmountField()
    explanation = serializers.SerializerMethodField()

    def get_explanation(self, line: Issued) -> str:
        key = "-".join(filter(None, ["line", str(line.position), line.column]))
        return reverse("api:explain_amount", args=[line.number, key])


class ShadowMatchSerializer(serializers.Serializer):
    kind = serializers.CharField(source="key.kind")
    delivery_month = serializers.CharField(source="key.delivery_month")
    border = serializers.CharField(source="key.border")
    from_zone = serializers.CharField(source="key.from_zone")
    to_zone = serializers.CharField(source="key.to_zone")
    auction = serializers.CharField(source="key.auction")
    own = AmountField()
    issued = AmountField()
    difference = AmountField(help_text="Issued less own.")
    verdict = serializers.CharField(help_text="agrees, differs, opposite_sign, only_own or only_issued.")
    lines = IssuedLineSerializer(many=True)


class ShadowSettlements(SapViewSet):
    """A party's own figures for a month, to set against what was issued."""

    queryset = ShadowSettlement.objects.defer("figures")
    serializer_class = ShadowSettlementSerializer
    parser_classes = (MultiPartParser,)
    roles = READERS | PARTIES
    write_roles = PARTIES
    participant_field, tso_field = "participant", "tso"
    filterset_fields = ("participant", "tso", "month")

    @extend_schema(request=OwnFiguresSerializer, responses={201: ShadowSettlementSerializer})
    def create(self, request: Request) -> Response:
        shadow = store_upload(request.user, self.valid(OwnFiguresSerializer))
        return Response(self.get_serializer(shadow).data, status.HTTP_201_CREATED)

    @extend_schema(responses=ShadowMatchSerializer(many=True), filters=False)
    @action(detail=True)
    def differences(self, request: Request, **_: Any) -> Response:
        """Line by line, the largest differences first."""
        rows: Any = compare(self.get_object())
        return self.get_paginated_response(ShadowMatchSerializer(self.paginate_queryset(rows), many=True).data)
