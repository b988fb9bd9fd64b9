"""Every input and output table, and loads of files, in the API."""

from dataclasses import fields
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from sap.core.errors import Problem, Refusal
from sap.files.context import LoadContext
from sap.files.declarations import EXPORTS, TABLES, Table, table_named
from sap.files.loader import LoadReport, load_files, load_rows
from sap.files.models import Load, Revision
from sap.files.reading.notation import notation_of
from sap.files.sheets import Blob, CellError, ReadOptions, Sheet
from sap.files.uploads import summary
from sap.files.views import output_csv
from sap.web.api.base import SapSerializer, SapView, SapViewSet
from sap.web.api.conventions import Pages
from sap.web.facts import cells_of, differences, table_or_404
from sap.web.roles import FINANCE, READERS


class ReportSerializer(serializers.Serializer):
    tables = serializers.ListField(child=serializers.DictField(), help_text="Counts, and the first rows that change.")
    notes = serializers.ListField(child=serializers.CharField())
    stored = serializers.BooleanField()


def _answer(report: LoadReport, *, stored: bool) -> Response:
    if report.problems:
        raise Refusal(report.problems)
    body = ReportSerializer({**summary(report), "stored": stored}).data
    return Response(body, status.HTTP_201_CREATED if stored else status.HTTP_200_OK)


class Tables(SapView):
    """The input tables with their columns, and the output tables."""

    roles = READERS

    @extend_schema(responses=OpenApiTypes.OBJECT)
    def get(self, request: Request) -> Response:
        def columns(table: Table) -> list[dict[str, Any]]:
            return [
                {"name": c.name, "type": c.type.description, "key": c.key, "optional": c.optional, "help": c.help}
                for c in table.columns
            ]

        inputs = [{"name": t.name, "description": t.description, "columns": columns(t)} for t in TABLES]
        outputs = [{"name": e.name, "description": e.description, "columns": e.columns} for e in EXPORTS]
        return Response({"inputs": inputs, "outputs": outputs})


class Inputs(SapView):
    """The rows of an input table, by the column names of its file. Any column is also a filter."""

    roles = READERS
    write_roles = FINANCE

    @extend_schema(responses=OpenApiTypes.OBJECT)
    def get(self, request: Request, name: str) -> Response:
        table, pages = table_or_404(name), Pages()
        rows = pages.paginate_queryset(self._filtered(table), request) or []
        return pages.get_paginated_response([{**cells_of(table, row), "origin": row.origin} for row in rows])

    def _filtered(self, table: Table) -> QuerySet[Any]:
        readable = getattr(table.model, "readable", None)  # some rows are sealed even from staff, as open bids are
        rows = readable(timezone.now()) if readable else table.model._default_manager.all()
        rows = rows.select_related("source").order_by("pk")
        notation = notation_of(Sheet(table.name, "", [], []), [], [], ReadOptions(decimal="point"))
        for column in table.columns:
            if (text := self.request.query_params.get(column.name)) is not None:
                try:
                    rows = rows.filter(**{column.attribute: column.type.parse(text, notation, LoadContext(Load()))})
                except CellError as error:
                    raise Refusal(Problem(error.cause, error.remedy, column=column.name)) from None
        return rows

    @extend_schema(request=OpenApiTypes.OBJECT, responses={201: ReportSerializer})
    def post(self, request: Request, name: str) -> Response:
        """Loads one row, or a list of rows, all or nothing. A known key is a correction; `withdrawn` takes it back."""
        rows: Any = request.data if isinstance(request.data, list) else [request.data]
        if not rows or not all(row and isinstance(row, dict) for row in rows):
            raise Refusal("The body holds no rows.", "Send an object with a value for each column, or a list of them.")
        return _answer(load_rows({table_or_404(name).name: rows}, source="the API", user=request.user), stored=True)


class Output(SapView):
    """An output table, as `sap export` writes it."""

    roles = READERS

    @extend_schema(responses={(200, "text/csv"): OpenApiTypes.STR})
    def get(self, request: Request, name: str) -> HttpResponse:
        return output_csv(name)


class LoadSerializer(SapSerializer):
    user = serializers.CharField(allow_null=True)

    class Meta:
        model = Load
        fields = "__all__"


class FilesSerializer(serializers.Serializer):
    files = serializers.ListField(child=serializers.FileField(allow_empty_file=True), allow_empty=False)
    dry_run = serializers.BooleanField(default=False, help_text="Check and report, but store nothing.")

    def get_fields(self) -> dict[str, Any]:
        found = super().get_fields()
        for option in fields(ReadOptions):
            common: Any = {"required": False, "help_text": option.metadata["help"]}
            choices = option.metadata.get("choices")
            found[option.name] = (
                serializers.ChoiceField(choices, **common) if choices else serializers.CharField(**common)
            )
        return found


class Loads(SapViewSet):
    """Each delivery of inputs, with its author and files."""

    queryset = Load.objects.select_related("user")
    serializer_class = LoadSerializer
    parser_classes = (MultiPartParser,)
    roles = READERS
    write_roles = FINANCE
    filterset_fields = {"at": ["gte", "lt"]}

    @extend_schema(request=FilesSerializer, responses={200: ReportSerializer, 201: ReportSerializer})
    def create(self, request: Request) -> Response:
        """Loads files, as `sap load` does."""
        options = self.valid(FilesSerializer)
        blobs, dry_run = [Blob(file.name, file.read()) for file in options.pop("files")], options.pop("dry_run")
        return _answer(
            load_files(blobs, ReadOptions(**options), user=request.user, dry_run=dry_run), stored=not dry_run
        )


class RevisionSerializer(SapSerializer):
    at = serializers.DateTimeField(source="load.at")
    user = serializers.CharField(source="load.user", allow_null=True)
    change = serializers.SerializerMethodField()

    class Meta:
        model = Revision
        fields = ("id", "load", "at", "user", "table", "key", "change")

    def get_change(self, revision: Revision) -> str:
        return differences(table_named(revision.table), revision.before, revision.after)


class Revisions(SapViewSet):
    """Every correction and withdrawal of an input."""

    queryset = Revision.objects.select_related("load__user")
    serializer_class = RevisionSerializer
    roles = READERS
    filterset_fields = ("table", "key", "load")
