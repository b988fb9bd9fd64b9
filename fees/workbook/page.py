"""Sheets whose formulas name their columns. Text is always written as text, whatever it starts with."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from xlsxwriter.utility import xl_col_to_name

from sap.documents.spreadsheets import NAVY

EUROS, RATIO, NUMBER, WHOLE, TEXT = "#,##0.00", "0.0000%", "#,##0.0000", "#,##0", "General"
FIRST_ROW = 5  # as the spreadsheet counts
INPUT_STYLE = {"color": "#0000ff", "bg_color": "#fffbe6"}

Number = int | Decimal | Fraction


class Formula(NamedTuple):
    """`[name]` is that column's cell in the same row, and `[name:]` its cells in the same block."""

    text: str
    value: Number | str  # for viewers that do not calculate


Cell = str | Number | Formula  # a bare number is an input


@dataclass
class Page:
    name: str
    note: str
    columns: Mapping[str, tuple[str, str]]  # by name: title and number format
    rows: list[dict[str, Cell]] = field(default_factory=list)
    totals: set[int] = field(default_factory=set)

    def add(self, rows: Sequence[Mapping[str, Cell]]) -> range:
        """Adds a block, and gives its row numbers."""
        block = range(FIRST_ROW + len(self.rows), FIRST_ROW + len(self.rows) + len(rows))
        for number, row in zip(block, rows, strict=True):
            self.rows.append({name: self._resolved(cell, number, block) for name, cell in row.items()})
        return block

    def add_total(self, values: Mapping[str, Number]) -> int:
        above = range(FIRST_ROW, FIRST_ROW + len(self.rows))
        sums = {name: Formula(f"ROUND(SUM({self._span(name, above)}),2)", value) for name, value in values.items()}
        (row,) = self.add([{next(iter(self.columns)): "Total", **sums}])
        self.totals.add(row)
        return row

    def cell(self, column: str, row: int) -> str:
        return f"'{self.name}'!${self._letter(column)}${row}"

    def cells(self, column: str, rows: range | None = None) -> str:
        """Of a block, or of every row so far."""
        rows = rows or range(FIRST_ROW, FIRST_ROW + max(1, len(self.rows)))
        return f"'{self.name}'!{self._span(column, rows)}"

    def sum_where(self, column: str, key: str, wanted: str, rows: range | None = None) -> str:
        """SUMIF would read * and > in a name as a pattern, and ignore its case."""
        return f"SUMPRODUCT(--EXACT({self.cells(key, rows)},{wanted}),{self.cells(column, rows)})"

    def _letter(self, column: str) -> str:
        return str(xl_col_to_name(list(self.columns).index(column)))

    def _span(self, column: str, rows: range) -> str:
        return f"${self._letter(column)}${rows[0]}:${self._letter(column)}${rows[-1]}"

    def _resolved(self, cell: Cell, row: int, block: range) -> Cell:
        def address(match: re.Match[str]) -> str:
            return self._span(match[1], block) if match[2] else f"{self._letter(match[1])}{row}"

        return cell._replace(text=re.sub(r"\[(\w+)(:?)]", address, cell.text)) if isinstance(cell, Formula) else cell

    def write(self, book: Any, title: str) -> None:
        sheet = book.add_worksheet(self.name)
        sheet.write_string(0, 0, f"{title}: {self.name}", book.add_format({"bold": True, "size": 13, "color": NAVY}))
        sheet.write_string(1, 0, self.note)
        heading = {"bold": True, "color": "white", "bg_color": NAVY, "text_wrap": True, "valign": "top"}
        sheet.set_row(FIRST_ROW - 2, 32)
        for index, (name, (heading_text, number_format)) in enumerate(self.columns.items()):
            align = {"align": "left" if number_format == TEXT else "right"}
            sheet.write_string(FIRST_ROW - 2, index, heading_text, book.add_format(heading | align))
            cells = [(number, row[name]) for number, row in enumerate(self.rows, FIRST_ROW) if name in row]
            longest = max((len(cell) for _, cell in cells if isinstance(cell, str)), default=0)
            sheet.set_column(index, index, min(100, max(17, longest + 2)))
            style = {"num_format": number_format}
            plain, given, bold = (book.add_format(style | more) for more in ({}, INPUT_STYLE, {"bold": True, "top": 1}))
            for number, cell in cells:
                look = bold if number in self.totals else plain
                if isinstance(cell, Formula):
                    value = cell.value if isinstance(cell.value, str) else float(cell.value)
                    sheet.write_formula(number - 1, index, f"={cell.text}", look, value)
                elif not isinstance(cell, str):
                    sheet.write_number(number - 1, index, float(cell), given)
                elif cell:
                    sheet.write_string(number - 1, index, cell, look)
        sheet.freeze_panes(FIRST_ROW - 1, 1)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
