"""Rows of input tables as people write them: the loader's parsing in reverse, for forms and the API."""

from datetime import datetime
from decimal import Decimal
from typing import Any

from django import forms

from sap.core.market_time import stamp
from sap.core.money import plain
from sap.files import column_types
from sap.files.declarations import TABLES, Column, Table
from sap.files.models import Fact
from sap.registry.identifiers import ShareOfWhole
from sap.web.pages import DayField

MOST_CHOICES = 500


def table_of(model: type[Any]) -> Table:
    return next(table for table in TABLES if table.model is model._meta.concrete_model)


def cell_text(kind: column_types.ColumnType, value: Any) -> str:
    if isinstance(kind, column_types.OrNone):
        return "none" if value is None else cell_text(kind.number, value)
    if value is None:
        return ""
    if isinstance(kind, column_types.Amount):
        return plain(value)
    if isinstance(kind, ShareOfWhole) and "/" not in value:
        return f"{value}/1"  # a bare number would be read as a percentage
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, datetime):
        return stamp(value) if not value.second else value.isoformat()
    if isinstance(value, Decimal):
        return f"{value.normalize():f}"
    return " | ".join(value) if isinstance(value, list) else str(value)


def cells_of(table: Table, fact: Fact) -> dict[str, str]:
    """Loading these cells again changes nothing."""
    cells = {column.name: cell_text(column.type, getattr(fact, column.attribute)) for column in table.columns}
    if prefixed := table.prefixed:
        cells |= {prefixed.name + name: text for name, text in getattr(fact, prefixed.attribute).items()}
    return cells


def table_form(
    table: Table, stored: dict[str, str] | None = None, *, without: tuple[str, ...] = ()
) -> type[forms.Form]:
    """The loader makes the checks. In a correction, the key is fixed."""
    fields = {column.name: _field(table, column) for column in table.columns if column.name not in without}
    if stored:
        fields |= {name: forms.CharField(label=name, required=False) for name in stored if name not in fields}
        for column in table.columns:
            if column.key:
                fields[column.name] = forms.CharField(label=fields[column.name].label, disabled=True, required=False)
    return type("TableForm", (forms.Form,), fields)


def _field(table: Table, column: Column) -> forms.Field:
    kind, stored = column.type, table.model._meta.get_field(column.field or column.name)
    label = str(getattr(stored, "verbose_name", column.name))
    options: dict[str, Any] = {
        "label": label[:1].upper() + label[1:],
        "required": not column.optional,
        "help_text": column.help.replace("`", ""),
    }
    if values := _choices(kind):
        return forms.ChoiceField(choices=[("", ""), *((value, value) for value in values)], **options)
    if isinstance(kind, column_types.Day):
        return DayField(**options)
    if isinstance(kind, column_types.Instant):
        options["help_text"] += " As 2025-03-01 14:00, in market time."
    return forms.CharField(**options)


def _choices(kind: column_types.ColumnType) -> list[str]:
    if isinstance(kind, column_types.Reference):
        codes = kind.model._default_manager.order_by("pk").values_list("pk", flat=True)[: MOST_CHOICES + 1]
        return [str(code) for code in codes] if len(codes) <= MOST_CHOICES else []
    if isinstance(kind, column_types.YesNo):
        return ["yes", "no"]
    return list(kind.values) if isinstance(kind, column_types.Choice) else []
