"""OpenDocument spreadsheets."""

import re
from datetime import datetime, time, timedelta
from zipfile import ZipFile

from sap.files.reading import limits
from sap.files.reading.delimited import tidy
from sap.files.reading.numbers import OTHER_CURRENCY
from sap.files.reading.workbooks.cells import UNCALCULATED, GridBuilder, Text, shown_fraction, shown_number
from sap.files.reading.xml import stream_xml
from sap.files.sheets import Cell, Grid, Percentage

CONTENT = "content.xml"
_CELLS = ("table-cell", "covered-table-cell")
_BESIDE_THE_CELLS = ("annotation", "frame", "custom-shape", "shapes", "tracked-changes", "dde-links")
_WHITESPACE = {"s": " ", "tab": "\t", "line-break": "\n"}


def read(archive: ZipFile, file: str, allowance: limits.Allowance) -> list[Grid]:
    reader = _ContentReader(file, allowance)
    with archive.open(CONTENT) as stream:
        stream_xml(stream, file, reader.start, reader.end, reader.text.add)
    return reader.grids


def _count(attributes: dict[str, str], name: str) -> int:
    count = int(attributes.get(name, 1))
    if count < 1:
        raise ValueError(name)
    return count


class _ContentReader:
    def __init__(self, file: str, allowance: limits.Allowance) -> None:
        self.file, self.allowance, self.text = file, allowance, Text(file)
        self.grids: list[Grid] = []
        self.grid = GridBuilder(file, "", allowance)
        self.cell: dict[str, str] = {}
        self.row, self.column, self.row_repeat, self.aside = 1, 0, 1, 0

    def start(self, name: str, prefixed: dict[str, str]) -> None:
        if self.aside or name in _BESIDE_THE_CELLS:
            self.aside += 1
            return
        attributes = {key.rpartition(":")[2]: value for key, value in prefixed.items() if not key.startswith("calcext")}
        if name in _CELLS:
            self.cell, self.text.value = attributes, ""
            if prefixed.get("calcext:value-type") == "error":
                self.cell["value-type"] = "string"
        elif name == "p":
            self.text.listening = True
            self.text.add("\n")
        elif name in _WHITESPACE:
            self.text.add(_WHITESPACE[name] * min(_count(attributes, "c"), limits.CELL_CHARACTERS))
        elif name == "table-row":
            self.column, self.row_repeat = 0, _count(attributes, "number-rows-repeated")
        elif name == "table":
            self.allowance.claim_files(self.file, 1, 0)
            self.grid, self.row = GridBuilder(self.file, attributes.get("name", ""), self.allowance), 1

    def end(self, name: str) -> None:
        if self.aside:
            self.aside -= 1
        elif name == "p":
            self.text.listening = False
        elif name in _CELLS:
            repeat = _count(self.cell, "number-columns-repeated")
            if name == "table-cell":
                self.grid.put(self.column, self._value(self.text.take()), repeat)
                self.grid.merge_down(self.row, self.column, self.row + _count(self.cell, "number-rows-spanned") - 1)
            self.column += repeat
        elif name == "table-row":
            self.grid.end_row(self.row, self.row_repeat)
            self.row += self.row_repeat
        elif name == "table":
            self.grids += self.grid.grids()

    def _value(self, paragraphs: str) -> Cell:
        shown = tidy(paragraphs)
        match self.cell.get("value-type"):
            case "float" | "currency":
                number = shown_number(self.cell["value"])
                if (currency := self.cell.get("currency", "EUR")) != "EUR":
                    return f"{number} {currency}"
                if OTHER_CURRENCY.search(shown):
                    return shown
                if re.fullmatch("[0-9]+/[0-9]+", shown):
                    return shown_fraction(self.cell["value"])
                return shown if re.fullmatch("0[0-9]+", shown) and int(shown) == number else number
            case "percentage":
                return Percentage(shown_number(self.cell["value"], 100))
            case "date":
                moment = datetime.fromisoformat(self.cell["date-value"]) + timedelta(milliseconds=500)
                moment = moment.replace(microsecond=0)
                return moment.date() if moment.time() == time() and not moment.tzinfo else moment
            case "boolean":
                return "yes" if self.cell["boolean-value"] == "true" else "no"
            case None if "formula" in self.cell and not paragraphs:
                return UNCALCULATED
        return shown or tidy(self.cell.get("string-value", ""))
