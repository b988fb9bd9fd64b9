"""XLSX files in which text stays text. No Django."""

import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from sap.core.errors import Refusal
from sap.core.market_time import stamp

MOST_ROWS = 1_048_575
WIDEST = 60


@dataclass(frozen=True)
class Tab:
    """A Decimal with two places is shown as money. An instant is written in market time, with its offset."""

    name: str
    header: Sequence[str]
    rows: Iterable[Sequence[Any]]
    notes: Sequence[str] = ()  # on the headings


def workbook(tabs: Iterable[Tab]) -> bytes:
    import xlsxwriter

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
        styles = {
            "header": book.add_format({"bold": True, "font_color": "white", "bg_color": "#0e6b7d"}),
            "money": book.add_format({"num_format": "#,##0.00"}),
            "date": book.add_format({"num_format": "yyyy-mm-dd"}),
        }
        for tab in tabs:
            _fill(book.add_worksheet(re.sub(r"[\[\]:*?/\\']", " ", tab.name)[:31]), tab, styles)
    return file.getvalue()


def _fill(sheet: Any, tab: Tab, styles: dict[str, Any]) -> None:
    widths = {column: len(title) + 2 for column, title in enumerate(tab.header)}
    for column, title in enumerate(tab.header):
        sheet.write_string(0, column, str(title), styles["header"])
    for column, note in enumerate(tab.notes):
        sheet.write_comment(0, column, note, {"x_scale": 2})
    number = 0
    for number, row in enumerate(tab.rows, 1):
        if number > MOST_ROWS:
            raise Refusal(f"A sheet holds at most {MOST_ROWS:,} rows.", "Filter the list, or export it as CSV.")
        for column, cell in enumerate(row):
            if cell is not None and cell != "":
                widths[column] = max(widths.get(column, 0), _write(sheet, number, column, cell, styles))
    for column, width in widths.items():
        sheet.set_column(column, column, min(width + 3, WIDEST))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, number, max(len(tab.header) - 1, 0))


def _write(sheet: Any, row: int, column: int, cell: Any, styles: dict[str, Any]) -> int:
    """Gives the width that the cell needs."""
    if isinstance(cell, bool):
        cell = "yes" if cell else "no"
    if isinstance(cell, datetime):
        cell = stamp(cell)
    if isinstance(cell, date):
        sheet.write_datetime(row, column, cell, styles["date"])
    elif isinstance(cell, int | float | Decimal):
        money = isinstance(cell, Decimal) and cell.as_tuple().exponent == -2
        sheet.write_number(row, column, cell, styles["money"] if money else None)
    elif (text := str(cell)).startswith("<r>"):
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:])  # XlsxWriter would take it for its own XML
    else:
        sheet.write_string(row, column, text)
    return len(str(cell))
