"""A table of worded figures, each of which may lead to its place in the report."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from urllib.parse import urlencode

from fees.rules.figures import Place
from sap.core.money import Cents
from sap.documents.wording import amount


class Cell(str):
    """Text that leads to a place."""

    query: str

    def __new__(cls, text: str, place: Place | None = None) -> "Cell":
        cell = super().__new__(cls, text)
        cell.query = place_query(place) if place else ""
        return cell


Row = Sequence[str]


def place_query(place: Place) -> str:
    return urlencode({name: value for name, value in place._asdict().items() if value})


def money(cents: Cents | None, place: Place | None = None) -> str:
    return "–" if cents is None else Cell(amount(cents), place)


def signed(cents: Cents) -> str:
    return f"+{amount(cents)}" if cents > 0 else amount(cents)


@dataclass(frozen=True)
class Grid:
    title: str
    columns: Sequence[str]
    rows: Sequence[Row]
    total: Row = ()
    note: str = ""
    text_columns: int = 1  # the others are numbers

    @property
    def head(self) -> list[tuple[str, bool]]:
        return self._cells(self.columns)

    @property
    def body(self) -> list[list[tuple[str, bool]]]:
        return [self._cells(row) for row in self.rows]

    @property
    def foot(self) -> list[tuple[str, bool]]:
        return self._cells(self.total)

    def _cells(self, row: Row) -> list[tuple[str, bool]]:
        """Each with whether it is a number."""
        return [(cell, index >= self.text_columns) for index, cell in enumerate(row)]

    def narrowed(self, most: int) -> Iterator["Grid"]:
        """For paper: as few tables as can hold the number columns, with at most `most` in each."""
        fixed, count = self.text_columns, len(self.columns) - self.text_columns
        parts = max(1, -(-count // most))
        for part in range(parts):
            taken = slice(fixed + count * part // parts, fixed + count * (part + 1) // parts)
            yield replace(
                self,
                title=self.title if not part else f"{self.title}, continued",
                columns=[*self.columns[:fixed], *self.columns[taken]],
                rows=[[*row[:fixed], *row[taken]] for row in self.rows],
                total=[*self.total[:fixed], *self.total[taken]],
                note="" if part else self.note,
            )
