"""Office Open XML workbooks (ECMA-376)."""

import posixpath
import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from functools import lru_cache
from zipfile import ZipFile

from sap.files.reading import limits
from sap.files.reading.delimited import tidy
from sap.files.reading.numbers import OTHER_CURRENCY
from sap.files.reading.times import SERIAL_EPOCH
from sap.files.reading.workbooks.cells import UNCALCULATED, GridBuilder, Text, shown_fraction, shown_number
from sap.files.reading.xml import stream_xml
from sap.files.sheets import Cell, Grid, Percentage

WORKBOOK = "xl/workbook.xml"
_BUILT_IN_FORMATS = {
    **dict.fromkeys((9, 10), "%"),
    **dict.fromkeys((12, 13), "?/?"),
    **dict.fromkeys((*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59)), "d"),
}
_LITERALS = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|general', re.IGNORECASE)
_UNSEEN = re.compile(r'\[\$([^\]-]*)[^\]]*\]|[_*].|[\\"]')  # of [$£-809], only £ is shown
_ESCAPED = re.compile("_x([0-9A-Fa-f]{4})_")
_MOST_SETTINGS = 200_000  # tags in a part that holds no cells

Tags = list[tuple[str, dict[str, str]]]


@dataclass(frozen=True)
class _Book:
    strings: list[str]
    formats: list[Callable[[str], Cell]]  # by style: from the stored number to the cell that people see


def read(archive: ZipFile, file: str, allowance: limits.Allowance) -> list[Grid]:
    workbook = _tags(archive, WORKBOOK, file)
    links = [link for tag, link in _tags(archive, "xl/_rels/workbook.xml.rels", file) if tag == "Relationship"]
    parts = {link["Id"]: posixpath.normpath(posixpath.join("/xl", link["Target"]))[1:] for link in links}
    by_kind = {link["Type"].rpartition("/")[2]: parts[link["Id"]] for link in links}
    from_1904 = any(settings.get("date1904") in ("1", "true") for _, settings in workbook)
    epoch = datetime.fromisoformat("1904-01-01") if from_1904 else SERIAL_EPOCH
    styles = _tags(archive, by_kind["styles"], file) if "styles" in by_kind else []
    strings = _shared_strings(archive, by_kind["sharedStrings"], file, allowance) if "sharedStrings" in by_kind else []
    book = _Book(strings, [_converter(code, epoch) for code in _format_codes(styles) or [""]])
    grids = []
    for sheet in (attributes for tag, attributes in workbook if tag == "sheet"):
        part = parts[{key.rpartition(":")[2]: value for key, value in sheet.items()}["id"]]
        allowance.claim_files(file, 1, 0)
        reader = _SheetReader(book, GridBuilder(file, sheet["name"], allowance))
        with archive.open(part) as stream:
            stream_xml(stream, file, reader.start, reader.end, reader.text.add)
        grids += reader.grid.grids()
    return grids


def _tags(archive: ZipFile, part: str, file: str) -> Tags:
    tags: Tags = []

    def keep(name: str, attributes: dict[str, str]) -> None:
        if name in ("workbookPr", "sheet", "Relationship", "numFmt", "cellXfs", "xf", "dxfs"):
            tags.append((name, attributes))
        if len(tags) > _MOST_SETTINGS:
            raise limits.LimitExceeded(file, f"{_MOST_SETTINGS:,} styles")

    with archive.open(part) as stream:
        stream_xml(stream, file, keep)
    return tags


def _format_codes(styles: Tags) -> list[str]:
    """The number format of each cell style."""
    codes, of_cells, found = dict(_BUILT_IN_FORMATS), False, []
    for tag, attributes in styles:
        if tag in ("cellXfs", "dxfs"):
            of_cells = tag == "cellXfs"
        elif tag == "numFmt":
            codes[int(attributes["numFmtId"])] = attributes["formatCode"]
        elif of_cells:
            found.append(codes.get(int(attributes.get("numFmtId", 0)), ""))
    return found


def _converter(code: str, epoch: datetime) -> Callable[[str], Cell]:
    def as_date(stored: str) -> Cell:
        if not 0 <= float(stored) < 2_900_000:
            return shown_number(stored)
        moment = epoch + timedelta(seconds=round(float(stored) * 86_400))
        if float(stored) < 1:
            return f"{moment:%H:%M:%S}"
        return moment.date() if moment.time() == time() else moment

    def with_zeros(stored: str) -> Cell:
        return stored.zfill(len(code)) if stored.isdigit() else shown_number(stored)

    if currency := OTHER_CURRENCY.search(_UNSEEN.sub(r"\1", code)):
        return lambda stored: f"{shown_number(stored)} {currency[0]}"
    symbols = _LITERALS.sub("", code).lower()
    if "%" in symbols:
        return lambda stored: Percentage(shown_number(stored, 100))
    if "?/" in symbols:
        return shown_fraction
    if re.search("[dmyhs]", symbols):
        return as_date
    return with_zeros if re.fullmatch("00+", code) else shown_number


def _unescaped(text: str) -> str:
    return tidy(_ESCAPED.sub(lambda match: chr(int(match[1], 16)), text))


def _shared_strings(archive: ZipFile, part: str, file: str, allowance: limits.Allowance) -> list[str]:
    strings: list[str] = []
    text, phonetic = Text(file), False

    def start(name: str, _: dict[str, str]) -> None:
        nonlocal phonetic
        phonetic = name == "rPh" or (phonetic and name == "t")
        text.listening = name == "t" and not phonetic

    def end(name: str) -> None:
        text.listening = False
        if name == "si":
            allowance.claim_rows(file, 0, 1)
            strings.append(_unescaped(text.take()))

    with archive.open(part) as stream:
        stream_xml(stream, file, start, end, text.add)
    return strings


@lru_cache(maxsize=1024)
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(letters)
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1


class _SheetReader:
    def __init__(self, book: _Book, grid: GridBuilder) -> None:
        self.book, self.grid, self.text = book, grid, Text(grid.file)
        self.row, self.column, self.has_formula = 0, -1, False
        self.cell: dict[str, str] = {}

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if name == "c":
            self.cell, self.has_formula = attributes, False
            place = attributes.get("r")
            self.column = _column(place.rstrip("0123456789")) if place else self.column + 1
        elif name in ("v", "t"):
            self.text.listening = True
        elif name == "row":
            self.row, self.column = int(attributes.get("r", self.row + 1)), -1
        elif name == "f":
            self.has_formula = True
        elif name == "mergeCell" and (span := re.fullmatch(r"([A-Z]+)(\d+):[A-Z]+(\d+)", attributes["ref"])):
            self.grid.merge_down(int(span[2]), _column(span[1]), int(span[3]))

    def end(self, name: str) -> None:
        self.text.listening = False
        if name == "c":
            self.grid.put(self.column, self._value(self.text.take()))
        elif name == "row":
            self.grid.end_row(self.row)

    def _value(self, stored: str) -> Cell:
        kind = self.cell.get("t", "n")
        if not stored:
            return UNCALCULATED if self.has_formula and kind != "str" else ""
        if kind == "s":
            return self.book.strings[int(stored)]
        if kind == "n":
            return self.book.formats[int(self.cell.get("s", 0))](stored)
        if kind == "b":
            return "yes" if stored in ("1", "true") else "no"
        return datetime.fromisoformat(stored).replace(tzinfo=None) if kind == "d" else _unescaped(stored)
