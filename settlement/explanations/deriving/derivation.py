"""An explanation under construction: its steps, and beside them a table that always adds up to the last result."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from sap.core.errors import Refusal
from sap.core.money import Cents, Exact, euros
from sap.documents.explaining import Chart, Explanation, Input, Link, Step
from sap.documents.spreadsheets import Cell, Column, Table, money
from sap.documents.wording import amount, figure

AMOUNT = money("Amount")
SPLIT = "leftover cents go to the largest remainders"
MOST_TERMS = 6  # of a sum that is written out in a formula


def eur(cents: Cents) -> str:
    return f"{amount(cents)} EUR"


def exact_eur(cents: Exact) -> str:
    return f"{figure(Fraction(cents) / 100, 4, 2)} EUR"


def added(terms: Iterable[Cents]) -> str:
    """100.00 + 5.00 − 20.00."""
    first, *others = list(terms) or [0]
    return " ".join([amount(first), *(f"{'−' if cents < 0 else '+'} {amount(abs(cents))}" for cents in others)])


class Derivation:
    def __init__(self, summary: str, article: str, table: Table | None = None) -> None:
        """The table has the column AMOUNT, and text in its first column."""
        self.summary, self.article = summary, article
        self.steps: list[Step] = []
        self.inputs: list[Input] = []
        self.charts: list[Chart] = []
        self.tables: list[Table] = []
        self.cents: Cents = 0
        self._table = table or Table("Parts", [Column("Part"), AMOUNT], [])
        self._rows: list[list[Cell]] = [list(row) for row in self._table.rows]
        self._column = list(self._table.columns).index(AMOUNT)

    def note(self, label: str, formula: str, result: str, article: str = "", link: Link | None = None) -> None:
        """A step on the way that leaves the running amount alone."""
        says_nothing = result.startswith(f"{formula} ")  # a sum of one term
        self.steps.append(Step(label, "" if says_nothing else formula, result, article, link))

    def arrive(
        self, label: str, formula: str, cents: Cents, article: str = "", *, row: str = "", link: Link | None = None
    ) -> None:
        """The running amount becomes `cents`, and the table gets a row with the difference."""
        self.note(label, formula, eur(cents), article, link)
        self.cents = cents
        if difference := euros(cents) - sum(Decimal(cells[self._column] or 0) for cells in self._rows):
            self._add_row(row or label, difference)

    def add(self, label: str, formula: str, cents: Cents, article: str = "", link: Link | None = None) -> None:
        """One more part of a sum."""
        self.note(label, formula, eur(cents), article, link)
        self.cents += cents
        self._add_row(label, euros(cents))

    def negate(self, label: str, formula: str, article: str) -> None:
        for cells in self._rows:
            cells[self._column] = 0 - Decimal(cells[self._column] or 0)
        self.arrive(label, formula, -self.cents, article)

    def _add_row(self, label: str, value: Decimal) -> None:
        cells: list[Cell] = [label, *[None] * (len(self._table.columns) - 1)]
        cells[self._column] = value
        self._rows.append(cells)

    def explains(self, cents: Cents) -> Explanation:
        expect(self.cents, cents)
        tables = [replace(self._table, rows=self._rows), *self.tables]
        return Explanation(
            self.summary, self.article, self.steps, list(dict.fromkeys(self.inputs)), self.charts, tables
        )


def expect(derived: Exact, issued: Cents, roundings: int = 0) -> None:
    """An explanation that does not lead to the amount is never shown."""
    if 2 * abs(Fraction(derived) - issued) > roundings:
        raise Refusal(f"The workings give {exact_eur(derived)}, but {eur(issued)} was issued.", "Run `sap verify`.")


def sum_of(summary: str, article: str, parts: Sequence[tuple[str, Cents, str]], label: str) -> Derivation:
    """Each part is a label, its amount and the key under which it opens."""
    derivation = Derivation(summary, article)
    for name, cents, key in parts:
        derivation.add(name, "", cents, link=Link(key))
    formula = added(cents for _, cents, _ in parts) if len(parts) <= MOST_TERMS else f"the sum of these {len(parts)}"
    derivation.arrive(label, formula, derivation.cents, article)
    return derivation
