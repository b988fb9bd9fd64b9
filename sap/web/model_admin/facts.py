"""The admin of an input table. Every edit is a load, so it gets a file's checks, its history and its author."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.urls import URLPattern, reverse

from sap.files.declarations import Table
from sap.files.loader import load_rows
from sap.files.models import Revision
from sap.files.storing import key_text
from sap.web.access import has_role
from sap.web.facts import author_of, cells_of, differences, table_form, table_of
from sap.web.model_admin.base import SapAdmin, admin_url
from sap.web.pages import form_page
from sap.web.panels import Col, Facts, Listing
from sap.web.roles import FINANCE, Roles


class FactAdmin(SapAdmin):
    edit_roles: Roles = FINANCE

    @cached_property
    def table(self) -> Table:
        return table_of(self.model)

    def site_routes(self) -> list[URLPattern]:
        roles = self.edit_roles
        edits = [
            self.route("add/", self.add_view, "add", roles, roles),
            self.route("<str:object_id>/edit/", self.change_view, "edit", roles, roles),
            self.route("<str:object_id>/withdraw/", self.withdraw_view, "withdraw", roles, roles),
        ]
        return [*super().site_routes(), *(edits if roles else [])]

    def all_links(self, request: HttpRequest, row: Any) -> list[tuple[str, str]]:
        links = super().all_links(request, row)
        if not has_role(request.user, self.edit_roles):
            return links
        if row:
            return [("Change", admin_url(row, "edit")), *links, ("Withdraw", admin_url(row, "withdraw"))]
        return [("Add", self.list_url("add")), *links, ("Template", reverse("admin:template", args=[self.table.name]))]

    def _load(self, request: HttpRequest, cells: dict[str, Any]) -> str:
        report = load_rows({self.table.name: [cells]}, source="a form", user=request.user)
        for note in report.notes:
            messages.warning(request, note)
        return "Saved." if any(report.changes.values()) else "Nothing has changed."

    def add_view(self, request: HttpRequest, *_: Any, **__: Any) -> HttpResponse:
        return form_page(
            request,
            f"Add {self.opts.verbose_name}",
            lambda cells: self._load(request, cells),
            back=self.list_url(),
            form=table_form(self.table),
            submit="Save",
            intro=f"{self.table.description} A row with the key of a stored one corrects it.".replace("`", ""),
        )

    def change_view(self, request: HttpRequest, object_id: str, *_: Any, **__: Any) -> HttpResponse:
        row = self.row_or_404(request, object_id)
        stored = cells_of(self.table, row)
        return form_page(
            request,
            f"Change {row}",
            lambda cells: self._load(request, cells),
            back=self.list_url() if self.table.over_periods else admin_url(row),
            form=table_form(self.table, stored),
            initial=stored,
            submit="Save",
            intro="The old values are kept in the history, with your name. Issued documents do not change.",
        )

    def withdraw_view(self, request: HttpRequest, object_id: str) -> HttpResponse:
        row = self.row_or_404(request, object_id)
        if self.table.over_periods:
            row.start, row.end = row.stated_period
        return form_page(
            request,
            f"Withdraw {row}",
            lambda _: self._load(request, {**cells_of(self.table, row), "withdrawn": "yes"}),
            back=self.list_url(),
            submit="Withdraw",
            intro="The row is taken back, and kept in the history.",
            panels=[self.facts(request, row)],
        )

    def detail_panels(self, request: HttpRequest, row: Any) -> Iterator[Any]:
        yield from super().detail_panels(request, row)
        if row.source:
            load = row.source.load
            yield Facts("Origin", [("From", row.origin), ("By", author_of(load)), ("At", load.at)])
        if revisions := self._revisions(row):
            columns = [
                Col("When", "load.at"),
                Col("Who", lambda revision: author_of(revision.load)),
                Col("Change", lambda revision: differences(self.table, revision.before, revision.after)),
            ]
            yield Listing("History", columns, revisions)

    def _revisions(self, row: Any) -> Iterable[Revision]:
        key = key_text(self.table, vars(row))
        return Revision.objects.filter(table=self.table.name, key=key).select_related("load__user").order_by("-pk")
