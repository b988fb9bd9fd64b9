"""The base of every model's admin: read-only but for its buttons, and for the office unless it says otherwise."""

from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from functools import cache, partial
from typing import Any

from django.contrib import admin
from django.contrib.admin.options import IncorrectLookupParameters
from django.contrib.admin.utils import get_fields_from_path, label_for_field, lookup_field, quote, unquote
from django.db import models
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern, path, reverse
from django.utils.html import format_html
from django.utils.text import capfirst
from unfold.admin import ModelAdmin

from sap.core.money import euros
from sap.database.fields import CentsField, as_money
from sap.web.access import allow, has_role, visible
from sap.web.lists import spreadsheet
from sap.web.menus import may_open
from sap.web.model_admin.buttons import Button
from sap.web.pages import form_page, panels_page
from sap.web.panels import Facts, link
from sap.web.roles import NOBODY, READERS, Roles

NUMBERS = (CentsField, models.DecimalField)


def admin_url(row: models.Model, action: str = "change") -> str:
    return reverse(f"admin:{row._meta.app_label}_{row._meta.model_name}_{action}", args=[quote(row.pk)])


@cache
def _is_a(kind: Any, model: Any, name: Any) -> bool:
    """Whether a column names a field of that kind, directly or through relations."""
    if not isinstance(name, str) or name.split("__")[0] not in {field.name for field in model._meta.fields}:
        return False
    return isinstance(get_fields_from_path(model, name)[-1], kind)


class SapAdmin(ModelAdmin):
    view_roles: Roles = READERS
    tso_field = ""  # council members see only the rows of their TSO, unless the rows are `shared`
    shared = False
    list_per_page = 50
    actions = None
    change_list_template = "admin/list.html"

    def links(self, request: HttpRequest, row: Any) -> Iterable[tuple[str, str]]:
        """Further buttons, as text and address: on a row's page, or on the list when the row is None."""
        return ()

    def panels(self, request: HttpRequest, row: Any) -> Iterable[Any]:
        """What a row's page shows below its fields."""
        return ()

    # Access

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return has_role(request.user, self.view_roles)

    def has_module_permission(self, request: HttpRequest) -> bool:
        return self.has_view_permission(request)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def get_queryset(self, request: HttpRequest) -> models.QuerySet[Any]:
        rows = super().get_queryset(request)
        return rows if self.shared else visible(rows, request.user, tso=self.tso_field)

    def row_or_404(self, request: HttpRequest, object_id: str) -> Any:
        if (row := self.get_object(request, unquote(object_id))) is None:
            raise Http404
        return row

    # Routes

    def route(self, address: str, view: Callable[..., Any], name: str, roles: Roles, write: Roles) -> URLPattern:
        app, model = self.opts.app_label, self.opts.model_name
        return path(f"{app}/{model}/{address}", allow(roles, write=write)(view), name=f"{app}_{model}_{name}")

    def site_routes(self) -> list[URLPattern]:
        routes = [
            self.route("", self.changelist_view, "changelist", self.view_roles, NOBODY),
            self.route("export/", self.export_view, "export", self.view_roles, NOBODY),
            self.route("<str:object_id>/change/", self.detail_view, "change", self.view_roles, NOBODY),
        ]
        for name, action in self.buttons().items():
            address = f"{name}/" if action.on_list else f"<str:object_id>/{name}/"
            routes.append(self.route(address, partial(self.button_view, name), name, action.roles, action.roles))
        return routes

    def list_url(self, name: str = "changelist") -> str:
        return reverse(f"admin:{self.opts.app_label}_{self.opts.model_name}_{name}")

    # Buttons

    def buttons(self) -> dict[str, Button]:
        members = {name: member for base in reversed(type(self).__mro__) for name, member in vars(base).items()}
        return {name: member.button for name, member in members.items() if hasattr(member, "button")}

    def button_view(self, name: str, request: HttpRequest, object_id: str = "") -> HttpResponse:
        action, row = self.buttons()[name], self.row_or_404(request, object_id) if object_id else None
        return form_page(
            request,
            f"{action.title}: {row}" if row else action.title,
            partial(getattr(self, name), request, row),
            back=admin_url(row) if row else self.list_url(),
            form=action.form,
            initial=action.initial(row),
            submit=action.title,
            intro=action.intro,
            panels=[self.facts(request, row)] if row else [],
        )

    def all_links(self, request: HttpRequest, row: Any) -> list[tuple[str, str]]:
        links = []
        for name, action in self.buttons().items():
            if action.on_list == (row is None) and action.when(row):
                links.append((action.title, admin_url(row, name) if row else self.list_url(name)))
        return [(text, url) for text, url in (*links, *self.links(request, row)) if may_open(request.user, url)]

    # The list

    def get_list_display(self, request: HttpRequest) -> list[Any]:
        return [self._number_column(name) if _is_a(NUMBERS, self.model, name) else name for name in self.list_display]

    def get_list_select_related(self, request: HttpRequest) -> Any:
        """Django's own guess leaves out foreign keys that may be empty, which would cost a query a row."""
        shown = [field.name for field in self.opts.fields if field.is_relation and field.name in self.list_display]
        return [*shown, *(self.list_select_related if isinstance(self.list_select_related, list | tuple) else ())]

    def _number_column(self, name: str) -> Callable[[Any], Any]:
        def column(row: Any) -> Any:
            number = self._value(name, row, euros)
            return None if number is None else format_html('<span class="sap-amount">{}</span>', f"{number:,f}")

        column.__name__ = f"{name} sap-number"  # Django makes the class of the heading from it
        unit = " (EUR)" if _is_a(CentsField, self.model, name) else ""
        return admin.display(column, description=f"{self._label(name)}{unit}", ordering=name)

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        links = [*self.all_links(request, None), ("Export", f"{self.list_url('export')}?{request.GET.urlencode()}")]
        title = capfirst(self.opts.verbose_name_plural)
        return super().changelist_view(request, {"links": links, "title": title, **(extra_context or {})})

    def export_view(self, request: HttpRequest) -> HttpResponse:
        """Every row that the list's search and filters leave."""
        try:
            rows = self.get_changelist_instance(request).queryset
        except IncorrectLookupParameters:
            return redirect(self.list_url())
        header = [self._label(name) for name in self.list_display]
        cells = ([self._value(name, row, euros) for name in self.list_display] for row in rows.iterator(2000))
        return spreadsheet(str(self.opts.verbose_name_plural), header, cells, "xlsx")

    def _label(self, name: Any) -> str:
        return capfirst(str(label_for_field(name, self.model, self)))

    def _value(self, name: Any, row: Any, money: Callable[[int], Any]) -> Any:
        field, _, value = lookup_field(name, row, self)
        if value is not None and _is_a(CentsField, self.model, name):
            return money(value)
        if isinstance(field, models.DecimalField) and value is not None:
            return Decimal(f"{value.normalize():f}")
        if isinstance(value, list):
            return ", ".join(map(str, value))
        return dict(field.flatchoices).get(value, value) if field and getattr(field, "choices", None) else value

    # One row

    def detail_fields(self, request: HttpRequest, row: Any) -> Sequence[str]:
        if self.fieldsets or self.fields:
            return admin.utils.flatten_fieldsets(self.get_fieldsets(request, row))
        editable = [f.name for f in self.opts.fields if f.editable and not f.auto_created]
        return [name for name in dict.fromkeys((*editable, *self.readonly_fields)) if name not in (self.exclude or ())]

    def facts(self, request: HttpRequest, row: Any) -> Facts:
        facts = []
        for name in self.detail_fields(request, row):
            value = self._value(name, row, as_money)
            if self.admin_site.is_registered(type(value)) and may_open(request.user, admin_url(value)):
                value = link(value, admin_url(value))
            facts.append((self._label(name), value))
        return Facts("", facts)

    def detail_panels(self, request: HttpRequest, row: Any) -> Iterable[Any]:
        return [self.facts(request, row), *self.panels(request, row)]

    def detail_view(self, request: HttpRequest, object_id: str) -> HttpResponse:
        row = self.row_or_404(request, object_id)
        return panels_page(
            request,
            str(row),
            self.detail_panels(request, row),
            links=self.all_links(request, row),
            parent=(capfirst(self.opts.verbose_name_plural), self.list_url()),
        )
