"""What reading hands to the loader: sheets of cells that still know their file and row."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from sap.core.errors import Problem

# Text is trimmed, and "" is an empty cell. The other types come from spreadsheets and published formats.
Cell = str | Decimal | date | datetime


class CellError(ValueError):
    def __init__(self, cause: str, remedy: str = "") -> None:
        super().__init__(cause, remedy)
        self.cause, self.remedy = cause, remedy


@dataclass(frozen=True)
class Blob:
    name: str
    data: bytes


@dataclass(frozen=True)
class ReadOptions:
    """What the person says to settle an ambiguity. Each field is a flag of `sap load` and a field of the upload."""

    decimal: str = field(default="", metadata={"choices": ("point", "comma"), "help": "The decimal mark of 1,250."})
    dates: str = field(default="", metadata={"choices": ("dmy", "mdy"), "help": "The order of 03/04/2025."})
    encoding: str = field(default="", metadata={"help": "The code page of text that is not Unicode, such as cp1250."})
    auction: str = field(default="", metadata={"help": "The auction that a published flow-based domain belongs to."})


@dataclass(frozen=True)
class Layout:
    """As much of a table's declaration as is needed to recognise it."""

    required: frozenset[str]
    optional: frozenset[str]
    prefix: str = ""  # any further column that starts so belongs to the table, as ptdf_AT does


@dataclass
class Sheet:
    table: str
    file: str  # as shown to people: "bids.csv", "march.xlsx [Bids]", "all.zip/bids.csv"
    header: list[str]  # the declared names; a prefixed column keeps the case of what follows its prefix
    rows: list[tuple[int, Sequence[Cell]]]  # the row's number in the file, and one cell for each header name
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


Layouts = Mapping[str, Layout]
