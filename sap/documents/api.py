"""Issued documents in the API."""

from typing import Any

from django.http import HttpResponse
from django.urls import reverse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request

from sap.documents.kinds import kind_named
from sap.documents.models import Document
from sap.documents.views import served, zipped_year
from sap.web.api.base import SapSerializer, SapView, SapViewSet, exact
from sap.web.roles import PARTIES, READERS


class DocumentSerializer(SapSerializer):
    files = serializers.SerializerMethodField()

    class Meta:
        model = Document
        fields = (
            "number",
            "kind",
            "participant",
            "tso",
            "part_of",
            "period",
            "issued",
            "due",
            "total",
            "reference",
            "files",
        )

    def get_files(self, document: Document) -> dict[str, str]:
        extensions = kind_named(document.kind).renderers
        return {extension: reverse("api:documents-file", args=[document.number, extension]) for extension in extensions}


class Documents(SapViewSet):
    """All that was issued. A party sees its own."""

    queryset = Document.objects.defer("content").order_by("position")
    serializer_class = DocumentSerializer
    roles = READERS | PARTIES
    participant_field = "participant"
    tso_field = "tso"
    filterset_fields = {**exact("kind", "period", "participant", "tso"), "issued": ["gte", "lte"]}
    search_fields = ("number", "reference")

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(detail=True, url_path="files/(?P<extension>[a-z]+)")
    def file(self, request: Request, extension: str, **_: Any) -> HttpResponse:
        """The stored file, in one of the formats that the document's `files` names."""
        return served(self.get_object(), extension)


class YearArchive(SapView):
    """A ZIP of every file issued to the caller's company in a year."""

    roles = PARTIES

    @extend_schema(responses={(200, "application/zip"): OpenApiTypes.BINARY})
    def get(self, request: Request, year: int) -> HttpResponse:
        return zipped_year(request.user, year)
