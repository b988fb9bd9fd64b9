from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from sap.documents.spreadsheets import Cell
from sap.web.api.base import AmountField, SapView
from sap.web.pages import CONTENT_TYPES, download
from sap.web.roles import PARTIES, READERS
from settlement.explanations.services import amounts_of, explanation_workbook
from settlement.explanations.views import amount_or_404, visible_document


class CellField(serializers.CharField):
    """Numbers are decimal strings, never in exponent form."""

    def to_representation(self, value: Cell) -> str:
        return str(value) if isinstance(value, str | int) else f"{value:f}"


def _cells() -> serializers.ListField:
    return serializers.ListField(child=CellField(allow_null=True))


class ExplainedAmountSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    group = serializers.CharField()
    title = serializers.CharField(source="label")
    amount = AmountField(source="cents")


class ExplanationLinkSerializer(serializers.Serializer[Any]):
    number = serializers.CharField(help_text="Empty for the same document.")
    key = serializers.CharField()


class ExplanationStepSerializer(serializers.Serializer[Any]):
    title = serializers.CharField(source="label")
    formula = serializers.CharField()
    result = serializers.CharField()
    article = serializers.CharField()
    link = ExplanationLinkSerializer(allow_null=True)


class ExplanationInputSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    value = serializers.CharField()
    origin = serializers.CharField(help_text="The file and row.")


class ExplanationColumnSerializer(serializers.Serializer[Any]):
    title = serializers.CharField()
    summed = serializers.BooleanField()


class ExplanationTableSerializer(serializers.Serializer[Any]):
    title = serializers.CharField()
    columns = ExplanationColumnSerializer(many=True)
    rows = serializers.ListField(child=_cells())


class ExplanationSerializer(ExplainedAmountSerializer):
    summary = serializers.CharField()
    article = serializers.CharField()
    steps = ExplanationStepSerializer(many=True)
    inputs = ExplanationInputSerializer(many=True)
    tables = ExplanationTableSerializer(many=True, help_text="The first adds up to the amount.")


class Amounts(SapView):
    """The amounts of a document, each with the key under which it is explained."""

    roles = READERS | PARTIES

    @extend_schema(operation_id="explanations_list", responses=ExplainedAmountSerializer(many=True))
    def get(self, request: Request, number: str) -> Response:
        return Response(ExplainedAmountSerializer(amounts_of(visible_document(request.user, number)), many=True).data)


class Explained(SapView):
    """How one amount came about, from the inputs as they were when it was issued."""

    roles = READERS | PARTIES

    @extend_schema(responses=ExplanationSerializer)
    def get(self, request: Request, number: str, key: str) -> Response:
        opened = amount_or_404(visible_document(request.user, number), key)
        return Response(ExplanationSerializer(vars(opened) | vars(opened.explain())).data)


class Spreadsheet(SapView):
    """The explanation as a workbook whose first sheet adds up to the amount."""

    roles = READERS | PARTIES

    @extend_schema(responses={(200, CONTENT_TYPES["xlsx"]): OpenApiTypes.BINARY})
    def get(self, request: Request, number: str, key: str) -> HttpResponse:
        document = visible_document(request.user, number)
        return download(*explanation_workbook(document, amount_or_404(document, key)))
