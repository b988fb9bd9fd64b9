"""What both kinds of workbook share: gathering cells into a grid, within the limits."""

from bisect import bisect_left, bisect_right
from decimal import Decimal
from fractions import Fraction
from math import isfinite

from sap.files.reading import limits
from sap.files.sheets import Cell, Grid

UNCALCULATED = "#UNCALCULATED!"  # a formula saved without its result; refused like any spreadsheet error


def shown_number(stored: str, scale: int = 1) -> Decimal:
    """A stored binary float at the 15 digits that a spreadsheet keeps: 3.1699999999999999 is 3.17."""
    value = float(stored) * scale
    if not isfinite(value):
        raise ValueError(stored)
    return Decimal(f"{value:.15g}")


def shown_fraction(stored: str) -> Cell:
    """A share typed as 1/6 is stored as 0.1666…, which would be read as that many percent."""
    number = shown_number(stored)
    simplest = Fraction(number).limit_denominator(100_000)
    exact = abs(simplest - Fraction(number)) < Fraction(1, 10**14)
    return str(simplest) if exact and 0 < simplest < 1 else number


class Text:
    """The characters of one cell, which arrive in pieces."""

    def __init__(self, file: str) -> None:
        self.file, self.value, self.listening = file, "", False

    def add(self, piece: str) -> None:
        if self.listening:
            self.value += piece
            if len(self.value) > limits.CELL_CHARACTERS:
                raise limits.LimitExceeded(self.file, f"{limits.CELL_CHARACTERS:,} characters in one cell")

    def take(self) -> str:
        value, self.value = self.value, ""
        return value


class GridBuilder:
    def __init__(self, file: str, name: str, allowance: limits.Allowance) -> None:
        self.file, self._names = f"{file} [{name}]", (name, file.rpartition("/")[2].rpartition(".")[0])
        self._allowance = allowance
        self._rows: dict[int, list[Cell]] = {}
        self._cells: list[Cell] = []
        self._merges: list[tuple[int, int, int]] = []

    def put(self, column: int, cell: Cell, repeat: int = 1) -> None:
        """Sets a cell of the current row; columns count from 0."""
        if cell == "":
            return
        if column + repeat > limits.COLUMNS:
            raise limits.LimitExceeded(self.file, f"{limits.COLUMNS:,} columns")
        if column < len(self._cells):
            raise ValueError("cells out of order")
        self._cells += [""] * (column - len(self._cells)) + [cell] * repeat

    def end_row(self, row: int, repeat: int = 1) -> None:
        if self._cells:
            if row in self._rows:
                raise ValueError("a row twice")
            self._allowance.claim_rows(self.file, repeat, repeat * len(self._cells))
            self._rows.update((row + offset, self._cells.copy()) for offset in range(repeat))
            self._cells = []

    def merge_down(self, row: int, column: int, last_row: int) -> None:
        if last_row > row:
            self._allowance.claim_rows(self.file, 1, 0)
            self._merges.append((row, column, last_row))

    def grids(self) -> list[Grid]:
        """The sheet, unless it is empty. A cell merged over several rows counts in each, as it does for the eye."""
        numbers = sorted(self._rows)
        for row, column, last_row in self._merges:
            if column < len(top := self._rows.get(row, [])):
                covered = numbers[bisect_left(numbers, row + 1) : bisect_right(numbers, last_row)]
                self._allowance.claim_rows(self.file, 0, len(covered) * (column + 1))
                for cells in map(self._rows.__getitem__, covered):
                    cells += [""] * (column + 1 - len(cells))
                    cells[column] = top[column]
        return [Grid(self.file, self._names, [(row, self._rows[row]) for row in numbers])] if numbers else []
