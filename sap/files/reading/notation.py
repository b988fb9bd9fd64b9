"""How one sheet writes its numbers, dates and times."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import UTC, date, datetime
from decimal import Decimal, InvalidOperation

from sap.core.market_time import local_instants
from sap.files.sheets import Cell, CellError, ReadOptions, Sheet


@dataclass(frozen=True)
class Notation:
    """Each method takes a cell that is not empty, and raises CellError rather than guess."""

    def number(self, cell: Cell, *, percentage: bool = False) -> Decimal:
        try:
            return Decimal(str(cell))
        except InvalidOperation:
            raise CellError(f"'{cell}' is not a number.") from None

    def day(self, cell: Cell) -> date:
        try:
            return date.fromisoformat(str(cell))
        except ValueError:
            raise CellError(f"'{cell}' is not a date.") from None

    def instant(self, cell: Cell) -> datetime:
        """In UTC. Without an offset it is market time, and a bare date is midnight."""
        try:
            moment = datetime.fromisoformat(str(cell))
        except ValueError:
            raise CellError(f"'{cell}' is not a date and time.") from None
        instants = [moment.astimezone(UTC)] if moment.tzinfo else local_instants(moment)
        if len(instants) != 1:
            raise CellError(f"'{cell}' occurs twice or never.", "Add the offset.")
        return instants[0]

    def text(self, cell: Cell) -> str:
        return str(cell)


def notation_of(sheet: Sheet, numbers: Collection[str], dates: Collection[str], options: ReadOptions) -> Notation:
    """Infers the notation from the cells of the named number columns and date or time columns."""
    return Notation()
