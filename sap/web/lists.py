"""A whole page for a list: search, filters, pages and export."""

import io
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date, datetime
from functools import reduce
from html import unescape
from operator import or_
from typing import Any

from django import forms
from django.core.paginator import Paginator
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils.html import strip_tags
from django.utils.safestring import SafeString
from django.utils.text import capfirst, slugify

from sap.core.csv_writing import write_csv
from sap.core.errors import Refusal
from sap.core.market_time import stamp
from sap.web.pages import DayField, download, page
from sap.web.panels import Col, Listing
from sap.web.spreadsheets import Tab, workbook

PAGE_SIZE = 100


class PeriodForm(forms.Form):
    """Given to `list_page` as `form`, it stands among the filters."""

    first = DayField(label="From", required=False)
    last = DayField(label="To", required=False)

    def days(self) -> tuple[date, date]:
        """Both included."""
        if not self.is_valid():
            raise Refusal("The period is not given as dates.", "Write a day as 2025-03-31.")
        first, last = self.cleaned_data["first"] or date.min, self.cleaned_data["last"] or date.max
        if last < first:
            raise Refusal("The period ends before it begins.", "Swap the two days.")
        return first, last


def spreadsheet(title: str, header: Sequence[str], rows: Iterable[Sequence[Any]], extension: str) -> HttpResponse:
    cells = ([_plain(cell) for cell in row] for row in rows)
    if extension == "csv":
        text = io.StringIO()
        write_csv(text, header, cells)
        return download(text.getvalue().encode("utf-8-sig"), f"{slugify(title)}.csv")
    return download(workbook([Tab(title, header, cells)]), f"{slugify(title)}.xlsx")


def _plain(cell: Any) -> Any:
    if isinstance(cell, SafeString):
        return unescape(strip_tags(cell))
    return stamp(cell) if isinstance(cell, datetime) else cell


def list_page(
    request: HttpRequest,
    title: str,
    rows: QuerySet[Any, Any] | Sequence[Any],
    columns: Sequence[Col],
    *,
    search: Sequence[str] = (),
    filters: Mapping[str, str] | None = None,
    empty: str = "Nothing here yet.",
    summarise: Callable[[Any], Iterable[Any]] | None = None,
    template: str = "web/list.html",
    **context: Any,
) -> HttpResponse:
    """`search` names lookups and `filters` maps labels to lookups. Rows that are no queryset are searched whole.

    `summarise` makes panels, such as charts, from the rows that the search and filters leave.
    """
    words, choices = request.GET.get("q", "").split(), list[dict[str, Any]]()
    if isinstance(rows, QuerySet):
        rows, choices = _filtered(rows, filters or {}, request.GET)
        for word in words if search else ():
            rows = rows.filter(reduce(or_, (Q(**{f"{lookup}__icontains": word}) for lookup in search)))
        searchable = bool(search)
    else:
        rows, searchable = [row for row in rows if _mentions(row, columns, words)], True
    if extension := request.GET.get("export"):
        cells = ([column.exported(row) for column in columns] for row in rows)
        return spreadsheet(title, [column.title for column in columns], cells, extension)
    if summarise:
        context["panels"] = summarise(rows)
    shown = Paginator(rows, PAGE_SIZE).get_page(request.GET.get("page"))
    note = "Totals are of this page." if shown.has_other_pages() and any(c.total for c in columns) else ""
    narrowed = words or any(choice["chosen"] for choice in choices)
    listing = Listing("", columns, shown, "Nothing matches." if narrowed else empty, note)
    return page(request, template, title, listing=listing, shown=shown, choices=choices, search=searchable, **context)


def _mentions(row: Any, columns: Sequence[Col], words: list[str]) -> bool:
    return all(any(word.casefold() in str(c.text(c.of(row))).casefold() for c in columns) for word in words)


def _filtered(
    rows: QuerySet[Any, Any], filters: Mapping[str, str], query: Mapping[str, Any]
) -> tuple[QuerySet[Any, Any], list[dict[str, Any]]]:
    """A filter offers only the values in the user's own rows, so it gives nothing away."""
    choices, wanted = [], {}
    for label, lookup in filters.items():
        found = rows.order_by(lookup).values_list(lookup, flat=True).distinct()
        values = {str(value): value for value in found if value not in (None, "")}
        if chosen := query.get(lookup, ""):
            wanted[f"{lookup}__in"] = [values[chosen]] if chosen in values else []
        options = [(text, _option(label, value)) for text, value in values.items()]
        choices.append({"label": label, "name": lookup, "options": options, "chosen": chosen})
    return rows.filter(**wanted), choices


def _option(label: str, value: Any) -> str:
    if "month" in label.lower() and hasattr(value, "month"):
        return f"{value:%b %Y}"
    return capfirst(value.replace("_", " ")) if isinstance(value, str) and value.islower() else str(value)
