"""Tables of figures as XLSX. Text is always written as text, whatever it starts with."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from io import BytesIO
from typing import Any

from sap.core.market_time import midnight
from sap.core.money import Exact, round_cents

Cell = str | int | Decimal | None
HEADER_ROW = 3
NAVY = "#123a63"


@dataclass(frozen=True)
class Column:
    title: str
    decimals: int | None = None  # how many are shown; None for text
    summed: bool = False


def money(title: str, *, summed: bool = True) -> Column:
    return Column(f"{title} (EUR)", 2, summed)


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    note: str = ""

    def totals(self) -> list[Decimal | None]:
        return [
            sum((Decimal(row[index] or 0) for row in self.rows), Decimal(0)) if column.summed else None
            for index, column in enumerate(self.columns)
        ]


def decimal(value: Exact, places: int = 6) -> Decimal:
    """An exact value, rounded for a cell."""
    return Decimal(round_cents(value * 10**places)).scaleb(-places)


def workbook(title: str, tables: Iterable[Table], dated: date) -> bytes:
    """A sheet for each table, with a live sum under each summed column."""
    import xlsxwriter

    buffer = BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        book.set_properties({"title": title, "created": midnight(dated)})
        for table in tables:
            _fill(book, book.add_worksheet(_sheet_name(book, table.title)), title, table)
    return buffer.getvalue()


def _sheet_name(book: Any, title: str) -> str:
    name = " ".join(re.sub(r"[\[\]:*?/\\']", " ", title).split())[:27]
    taken = {sheet.name.casefold() for sheet in book.worksheets()}
    return f"{name} {len(taken) + 1}" if name.casefold() in taken else name


def _fill(book: Any, sheet: Any, title: str, table: Table) -> None:
    from xlsxwriter.utility import xl_range

    sheet.write_string(0, 0, f"{title}: {table.title}", book.add_format({"bold": True, "size": 13, "color": NAVY}))
    sheet.write_string(1, 0, table.note)
    heading = {"bold": True, "color": "white", "bg_color": NAVY, "text_wrap": True, "valign": "top"}
    first, last = HEADER_ROW + 1, HEADER_ROW + len(table.rows)
    for index, (column, total) in enumerate(zip(table.columns, table.totals(), strict=True)):
        style = {} if column.decimals is None else {"num_format": f"#,##0.{'0' * column.decimals}".rstrip(".")}
        sheet.write_string(HEADER_ROW, index, column.title, book.add_format(heading))
        cells = [row[index] for row in table.rows]
        longest = max((len(cell) for cell in cells if isinstance(cell, str)), default=0)
        sheet.set_column(index, index, min(70, max(16, longest + 2)), book.add_format(style))
        for row, cell in enumerate(cells, first):
            if isinstance(cell, str):
                _write_text(sheet, row, index, cell)
            elif cell is not None:
                sheet.write_number(row, index, cell)
        if total is not None and cells:
            bold = book.add_format(style | {"bold": True, "top": 1})
            sheet.write_formula(last + 2, index, f"=SUM({xl_range(first, index, last, index)})", bold, total)
            sheet.write_string(last + 2, 0, "Total", book.add_format({"bold": True}))
    sheet.freeze_panes(first, 0)
    sheet.autofilter(HEADER_ROW, 0, last, len(table.columns) - 1)


def _write_text(sheet: Any, row: int, column: int, text: str) -> None:
    # XlsxWriter takes a string that starts with <r> for its own rich text, and would not escape it.
    sheet.write_string(row, column, f" {text}" if text.startswith("<r>") else text)
