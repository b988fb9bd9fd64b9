"""Reading a party's own figures. The columns are those of the output tables `lines` and `statements`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from clearing.auctions.tables.inputs import AUCTION
from sap.core.errors import Problem, Refusal
from sap.core.market_time import month_label
from sap.files.column_types import Amount, Choice, ColumnType, Day, Text
from sap.files.context import LoadContext, Row, RowError
from sap.files.declarations import Column, Table
from sap.files.models import Fact, Load
from sap.files.parsing import parse_sheet
from sap.files.reading import read_blobs
from sap.files.reading.notation import Notation
from sap.files.sheets import Blob, Cell, CellError, ReadOptions
from sap.registry.columns import BORDER, ZONE, find_border
from sap.registry.models import Party
from settlement.income.services.statements import AMOUNTS
from settlement.invoicing.models import Kind
from settlement.shadow.rules import Key, Own

MOST_ROWS = 20_000
WITH_AUCTION = (Kind.RIGHTS, Kind.RETURN)
WITHOUT_DIRECTION = (Kind.SECURITY, Kind.CAP_TRUE_UP, Kind.INTEREST)


class Month(ColumnType):
    """A spreadsheet turns 2025-01 into a date, so any day stands for its month."""

    clue = "date"

    def parse(self, cell: Cell, notation: Notation, context: LoadContext) -> str:
        if isinstance(cell, str) and re.fullmatch(r"\d{4}-(0[1-9]|1[0-2])", cell):
            return cell
        # A spreadsheet saves 2025-01 as Jan-25, and people type 01/2025.
        if named := re.fullmatch(r"([A-Za-z]{3,9})[- ](\d\d|\d{4})", str(cell)):
            day: Cell = f"1 {named[1]} {named[2]}"
        else:
            day = re.sub(r"^(\d\d?)[./](\d{4})$", r"\2-\1-1", cell) if isinstance(cell, str) else cell
        try:
            return month_label(Day().parse(day, notation, context))
        except CellError:
            raise CellError(f"'{cell}' is no month.", "Write it as 2025-01.") from None


def _name_the_border(row: Row, context: LoadContext) -> None:
    if bool(row["from_zone_id"]) != bool(row["to_zone_id"]):
        raise RowError("to", "Only one end of the direction is given.", "Give both from and to.")
    find_border(row, context)


def _optional(**types: ColumnType) -> list[Column]:
    return [Column(name, kind, optional=True) for name, kind in types.items()]


UNSTORED: Any = Fact  # these tables are only parsed
EUROS = Amount(minimum=None)
SHARED = _optional(billing_month=Month(), delivery_month=Month(), border=BORDER, number=Text())
LINES = Table(
    "lines",
    "Positive when the participant owes.",
    UNSTORED,
    [
        Column("kind", Choice(*Kind.values)),
        Column("amount", EUROS),
        *(Column(name, ZONE, optional=True, field=f"{name}_zone") for name in ("from", "to")),
        *_optional(participant=Text(), auction=AUCTION),
        *SHARED,
    ],
    complete_key=_name_the_border,
)
STATEMENTS = Table(
    "statements",
    "As on a statement: net is income less the other three.",
    UNSTORED,
    [
        Column("border", BORDER),
        *_optional(tso=Text(), **dict.fromkeys(AMOUNTS, EUROS)),
        *(c for c in SHARED if c.name != "border"),
    ],
)
TABLE_OF = {"participant": LINES, "tso": STATEMENTS}


@dataclass
class Figures:
    columns: list[str]
    rows: list[Own] = field(default_factory=list)
    left_out: int = 0  # rows of other months


def _figures_of(row: Row, header: list[str]) -> Iterator[Own]:
    key, number = Key(row["delivery_month"] or "", row["border_id"] or ""), row.number or 0
    if "kind" not in header:
        yield from (Own(key._replace(kind=name), row[name] or 0, number) for name in AMOUNTS if name in header)
        return
    kind = row["kind"]
    key = key._replace(kind=kind, auction=(row["auction_id"] or "") if kind in WITH_AUCTION else "")
    if kind not in WITHOUT_DIRECTION:
        key = key._replace(from_zone=row["from_zone_id"] or "", to_zone=row["to_zone_id"] or "")
    yield Own(key, row["amount"], number)


def read_figures(party: Party, blob: Blob, month: date, basis: str, options: ReadOptions) -> Figures:
    """Raises Refusal with every error in the file."""
    table, context = TABLE_OF[party.ROLE], LoadContext(Load())
    reading = read_blobs([blob], {table.name: table.layout}, [], options)
    if reading.problems:
        needed, more = (", ".join(c.name for c in table.columns if c.optional == flag) for flag in (False, True))
        columns = f"It needs {needed}, and may have {more}."
        raise Refusal([*reading.problems, Problem(f"The file could not be read as a table of {table.name}.", columns)])
    if len(reading.sheets) != 1 or len(reading.sheets[0].rows) > MOST_ROWS:
        raise Refusal(Problem(f"The file is not one table of up to {MOST_ROWS:,} rows.", "Send one month.", blob.name))
    sheet = reading.sheets[0]
    if not {"amount", *AMOUNTS} & set(sheet.header):
        raise Refusal(Problem("The table has no amounts.", f"Add one or more of {', '.join(AMOUNTS)}.", sheet.file))
    figures, names = Figures(sheet.header), {"", party.code.casefold(), party.eic.casefold()}
    for row in parse_sheet(table, sheet, options, context):
        if (row[party.ROLE] or "").casefold() not in names:
            context.refuse(row, party.ROLE, f"This row is not one of {party.code}.", "Send only your own figures.")
        elif row.withdrawn or row[f"{basis}_month"] not in (None, month_label(month)):
            figures.left_out += 1
        else:
            figures.rows += _figures_of(row, sheet.header)
    if context.problems:
        raise Refusal(context.problems)
    if not figures.rows:
        raise Refusal(Problem(f"No row is of {basis} month {month_label(month)}.", "Check the month.", sheet.file))
    return figures
