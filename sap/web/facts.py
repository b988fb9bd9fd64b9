"""Rows of input tables as people write them: the loader's parsing in reverse, for forms and the API."""

import re
from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal
from typing import Any

from django import forms
from django.db import models
from django.http import Http404

from sap.core.market_time import stamp
from sap.core.money import plain
from sap.files import column_types
from sap.files.declarations import TABLES, Column, Table
from sap.files.models import Fact, Load
from sap.registry.identifiers import ShareOfWhole
from sap.web.pages import DayField

MOST_CHOICES = 500


def table_or_404(name: str) -> Table:
    for table in TABLES:
        if table.name == name:
            return table
    raise Http404(f"There is no table {name}.")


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


def author_of(load: Load) -> str:
    return str(load.user or "the command line")


def _written(table: Table, column: Column, values: Mapping[str, Any]) -> str:
    """History keeps its values as JSON, where decimals and instants are text."""
    field, value = table.model._meta.get_field(column.field or column.name), values.get(column.attribute)
    if isinstance(field, models.DecimalField | models.DateTimeField):
        value = field.to_python(value)
    return cell_text(column.type, dict(sorted(value.items())) if isinstance(value, dict) else value)


def described(table: Table, values: Mapping[str, Any], *, key: bool) -> str:
    cells = ((column.name, _written(table, column, values)) for column in table.columns if column.key == key)
    return " ".join(text for _, text in cells) if key else "; ".join(f"{name}: {text}" for name, text in cells if text)


def differences(table: Table, before: Mapping[str, Any], after: Mapping[str, Any] | None) -> str:
    if after is None:
        return "Withdrawn."
    if "remains" in after:
        return "A later row replaced all or part of its period."
    columns = filter(None, (*table.columns, table.prefixed))
    pairs = ((c.name, _written(table, c, before) or "(empty)", _written(table, c, after) or "(empty)") for c in columns)
    return "; ".join(f"{name}: {old} → {new}" for name, old, new in pairs if old != new) or "No value changed."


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
        "help_text": re.sub("`(.*?)`", "“\\1”", column.help),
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
