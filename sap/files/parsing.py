"""From a sheet's cells to rows of checked values."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from sap.core.errors import Problem
from sap.files.column_types import AlreadyReported
from sap.files.context import LoadContext, Row, RowError
from sap.files.declarations import WITHDRAWN, Column, Table
from sap.files.reading.notation import Notation, notation_of
from sap.files.sheets import Cell, CellError, ReadOptions, Sheet


class _ColumnReader(dict[Cell, Any]):
    """Parses each distinct cell once; a cell that cannot be parsed gives its CellError."""

    def __init__(self, column: Column, default: Any, notation: Notation, context: LoadContext) -> None:
        empty = default if column.optional else CellError("The cell is empty.", "Fill it in.")
        super().__init__({"": empty})
        self.column, self.notation, self.context = column, notation, context

    def __missing__(self, cell: Cell) -> Any:
        try:
            value = self.column.type.parse(cell, self.notation, self.context)
        except CellError as error:
            value = error
        self[cell] = value
        return value


def parse_sheet(table: Table, sheet: Sheet, options: ReadOptions, context: LoadContext) -> Iterator[Row]:
    """The rows without an error; the errors go to the context."""
    columns = {column.name: column for column in (*table.columns, WITHDRAWN)}
    extra = [name for name in sheet.header if name not in columns]
    if table.prefixed:
        columns |= {name: Column(name, table.prefixed.type, optional=True) for name in extra}
    clues = {clue: [n for n in sheet.header if columns[n].type.clue == clue] for clue in ("number", "date")}
    notation = notation_of(sheet, clues["number"], clues["date"], options)
    defaults = {field.attname: field.get_default() for field in table.model._meta.concrete_fields}
    readers = [_ColumnReader(c, defaults.get(c.attribute), notation, context) for c in columns.values()]
    cells_by_name = dict(zip(sheet.header, zip(*(cells for _, cells in sheet.rows), strict=True), strict=False))
    absent: Sequence[Cell] = [""] * len(sheet.rows)
    parsed = [[reader[cell] for cell in cells_by_name.get(reader.column.name, absent)] for reader in readers]
    suspect = [r.column for r, values in zip(readers, parsed, strict=True) if _has_error(values)]
    attributes = [column.attribute for column in columns.values()]
    for (number, _), values in zip(sheet.rows, zip(*parsed, strict=True), strict=True):
        row = Row(dict(zip(attributes, values, strict=True)), sheet.file, number or None)
        row.withdrawn = row["withdrawn"] is True
        sound = not suspect or _report_cells(row, suspect, context)
        del row.values["withdrawn"]
        if sound and _check_row(table, row, extra, context):
            yield row
        elif table.key:
            context.failed_codes[table.name].add(str(row[table.key[0]]).casefold())


def _has_error(values: list[Any]) -> bool:
    return any(issubclass(kind, CellError) for kind in set(map(type, values)))


def _report_cells(row: Row, columns: list[Column], context: LoadContext) -> bool:
    sound = True
    for column in columns:
        error = row[column.attribute]
        if not isinstance(error, CellError):
            continue
        if row.withdrawn and not column.key:
            row.values[column.attribute] = None
            continue
        sound = False
        if not isinstance(error, AlreadyReported):
            context.problems.append(Problem(error.cause, error.remedy, row.file, row.number, column.name))
    return sound


def _check_row(table: Table, row: Row, extra: list[str], context: LoadContext) -> bool:
    if table.prefixed:
        start = len(table.prefixed.name)
        given = {name[start:]: value for name in extra if (value := row.values.pop(name)) is not None}
        row.values[table.prefixed.attribute] = {name: _as_text(value) for name, value in given.items()}
    try:
        if table.complete_key:
            table.complete_key(row, context)
        if not row.withdrawn:
            if "end" in row.values and row["start"] and row["end"] and row["end"] <= row["start"]:
                raise RowError(
                    "end", "The period does not end after it starts.", "The end is excluded: give a later one."
                )
            if table.check_row:
                table.check_row(row, context)
    except RowError as error:
        if error.cause:
            context.refuse(row, error.column, error.cause, error.remedy)
        return False
    return True


def _as_text(value: Any) -> str:
    return format(value.normalize() + 0, "f") if isinstance(value, Decimal) else str(value)
