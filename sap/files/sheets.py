"""What reading hands to the loader: sheets of cells that still know their file and row."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from sap.core.errors import Problem, Refusal

# Text is trimmed, and "" is an empty cell. The other types come from spreadsheets and published formats.
Cell = str | Decimal | date | datetime
Row = tuple[int, Sequence[Cell]]


class Percentage(Decimal):
    """A spreadsheet's number shown with a percent sign: it holds the 17 that people see, not the 0.17 stored."""


class CellError(ValueError):
    def __init__(self, cause: str, remedy: str = "") -> None:
        super().__init__(cause, remedy)
        self.cause, self.remedy = cause, remedy


@contextmanager
def at(file: str, row: int, column: str = "") -> Iterator[None]:
    """Gives a CellError its place."""
    try:
        yield
    except CellError as error:
        raise Refusal(Problem(error.cause, error.remedy, file, row or None, column)) from None


@dataclass(frozen=True)
class Blob:
    name: str
    data: bytes


def _option(text: str, *choices: str) -> str:
    return field(default="", metadata={"help": text, "choices": choices} if choices else {"help": text})


@dataclass(frozen=True)
class ReadOptions:
    """What the person says to settle an ambiguity. Each field is a flag of `sap load` and a field of the upload."""

    decimal: str = _option("The decimal mark of 1,250.", "point", "comma")
    dates: str = _option("The order of 03/04/2025, or serial for a spreadsheet's day numbers.", "dmy", "mdy", "serial")
    clock_change: str = _option("The clock meant by a local time that occurs twice or never.", "summer", "winter")
    timezone: str = _option("The time zone of times without an offset, such as UTC, if it is not market time.")
    encoding: str = _option("The code page of text that is not Unicode, such as cp1250.")
    ignore: str = _option("Files, sheets or unknown columns to leave out, by name, with commas between.")
    zone: str = _option("The zone of a published price file that names none.")
    border: str = _option("The border of published daily auction results, where two borders join the same zones.")
    auction: str = _option("The auction that a published flow-based domain belongs to.")
    domain_time: str = _option("The time to take from a published flow-based domain that holds several.")


@dataclass(frozen=True)
class Layout:
    """As much of a table's declaration as is needed to recognise it."""

    required: frozenset[str]
    optional: frozenset[str]
    prefix: str = ""  # any further column that starts so belongs to the table, as ptdf_AT does


@dataclass
class Grid:
    """A text file or a worksheet before its header is found. Empty rows are left out."""

    file: str
    names: tuple[str, ...]  # what may name its table, the likeliest first
    rows: list[Row]
    delimiter: str = ""


@dataclass
class Sheet:
    table: str
    file: str  # as shown to people: "bids.csv", "march.xlsx [Bids]", "all.zip/bids.csv"
    header: list[str]  # the declared names; a prefixed column keeps the case of what follows its prefix
    rows: list[Row]  # the row's number in the file, and one cell for each header name
    delimiter: str = ""  # a clue to the decimal mark


@dataclass
class Reading:
    """Everything found in the files of one load."""

    sheets: list[Sheet] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # warnings and figures for the person who loads
    # For content that is no table, such as a bank statement: called with the loader's LoadContext after the tables.
    actions: list[Callable[[Any], None]] = field(default_factory=list)


@dataclass(frozen=True)
class FileFormat:
    """Somebody else's format, recognised by its content. `read` adds to the reading, or raises Refusal."""

    name: str
    description: str
    recognise: Callable[[Blob], bool]
    read: Callable[[Blob, ReadOptions, Reading], None]


@dataclass(frozen=True)
class SheetFormat:
    """Somebody else's table, recognised by its header however it was saved. `read` gets their column names."""

    name: str
    description: str
    recognise: Callable[[Sequence[str]], bool]
    read: Callable[[Sheet, ReadOptions, Reading], None]


Format = FileFormat | SheetFormat
Layouts = Mapping[str, Layout]
