"""A table's cells as people read them."""

from collections.abc import Sequence

from sap.documents.spreadsheets import Cell, Table
from sap.documents.wording import figure

MOST_DECIMALS = 4


def shown_row(table: Table, row: Sequence[Cell]) -> list[str]:
    """Amounts before rounding keep their further decimals."""
    return [
        (cell or "")
        if cell is None or isinstance(cell, str)
        else figure(cell, MOST_DECIMALS, min(column.decimals or 0, 2))
        for column, cell in zip(table.columns, row, strict=True)
    ]


def shown_totals(table: Table) -> list[str]:
    """Empty if no column is summed."""
    totals = shown_row(table, table.totals())
    return ["Total", *totals[1:]] if any(totals) else []
