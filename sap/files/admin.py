"""The history of the inputs."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse

from sap.files.declarations import table_named
from sap.files.models import Load, Revision
from sap.web.facts import author_of, differences
from sap.web.model_admin import SapAdmin
from sap.web.panels import Col, Listing


@admin.register(Load)
class LoadAdmin(SapAdmin):
    list_display = ("__str__", "at", "by", "read")
    list_filter = ("at", "user")
    list_select_related = ("user",)
    search_fields = ("sources__name", "user__username")
    fields = ("at", "by", "read")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).prefetch_related("sources")

    def by(self, load: Load) -> str:
        return author_of(load)

    @admin.display(description="From")
    def read(self, load: Load) -> str:
        names = [file["name"] for file in load.files] or [source.name for source in load.sources.all()]
        return ", ".join(names[:4]) + (f" and {len(names) - 4} more" if names[4:] else "")

    def links(self, request: HttpRequest, row: Load | None) -> list[tuple[str, str]]:
        if row is None:
            return [("Upload", reverse("admin:upload"))]
        return [("Rows that it replaced", f"{reverse('admin:files_revision_changelist')}?load={row.pk}")]

    def panels(self, request: HttpRequest, row: Load) -> list[Listing]:
        return [Listing("Files", [Col("Name", "name"), Col("SHA-256", "sha256")], row.files, "No file was read.")]


@admin.register(Revision)
class RevisionAdmin(SapAdmin):
    list_display = ("key", "table", "change", "by", "load__at")
    list_filter = ("table", "load__at")
    list_select_related = ("load__user",)
    search_fields = ("key", "load__user__username")
    fields = ("table", "key", "change", "by", "load__at", "load")

    def change(self, revision: Revision) -> str:
        return differences(table_named(revision.table), revision.before, revision.after)

    def by(self, revision: Revision) -> str:
        return author_of(revision.load)
