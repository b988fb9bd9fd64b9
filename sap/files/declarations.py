"""Tables are declared once, in an app's `tables` module. Loader, templates, export and docs derive from that."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import Any

from sap.core.market_time import HOUR_SECONDS, market_day
from sap.files.column_types import ColumnType, Instant, Reference, YesNo
from sap.files.context import Changes, LoadContext, Row, Values
from sap.files.models import Fact, PeriodFact
from sap.files.sheets import Format, Layout
from sap.hooks import Hook


@dataclass(frozen=True)
class Column:
    name: str
    type: ColumnType
    help: str = ""
    key: bool = False
    optional: bool = False  # may be absent or empty; it then takes the model field's default
    field: str = ""  # the model's field, where it is not called as the column is

    @cached_property
    def attribute(self) -> str:
        return (self.field or self.name) + ("_id" if isinstance(self.type, Reference) else "")


WITHDRAWN = Column("withdrawn", YesNo(), "Takes the row with this key back.", optional=True)


def period_columns(step_seconds: int = HOUR_SECONDS, *, key: bool = True) -> tuple[Column, Column]:
    return Column("start", Instant(step_seconds), "Included.", key=key), Column(
        "end", Instant(step_seconds), "Excluded."
    )


def their_periods(rows: list[Values]) -> tuple[date, date]:
    last_moment = max(row["end"] for row in rows) - timedelta(seconds=1)
    return market_day(min(row["start"] for row in rows)), market_day(last_moment)


def all_days(rows: list[Values]) -> tuple[date, date]:
    return date.min, date.max


@dataclass(frozen=True)
class Table:
    name: str
    description: str
    model: type[Fact]
    columns: Sequence[Column]
    # Any further columns that start with this one's name, gathered as {rest of the name: text} in its field.
    prefixed: Column | None = None
    # Check one row, or fill in its values; they raise RowError. A withdrawal has only its key, and skips `check_row`.
    complete_key: Callable[[Row, LoadContext], None] | None = None
    check_row: Callable[[Row, LoadContext], None] | None = None
    # Look at the changes as a whole, and report through the context. Neither is called when nothing changes.
    before_write: Callable[[Changes, LoadContext], None] | None = None
    after_write: Callable[[Changes, LoadContext], None] | None = None
    # The first and last delivery day whose settlement depends on these rows.
    affects: Callable[[list[Values]], tuple[date, date]] | None = None
    after: Sequence[str] = ()  # tables to load first, besides those that columns refer to
    holds_totals: bool = False  # its numbers are sums over the period, so equal rows may not overlap either

    @property
    def key(self) -> list[str]:
        return [column.attribute for column in self.columns if column.key]

    @property
    def attributes(self) -> list[str]:
        return [column.attribute for column in (*self.columns, self.prefixed) if column]

    @property
    def over_periods(self) -> bool:
        return issubclass(self.model, PeriodFact)

    @property
    def needs(self) -> set[str]:
        referred = {column.type.table for column in self.columns if isinstance(column.type, Reference)}
        return (referred | set(self.after)) - {self.name}

    @property
    def layout(self) -> Layout:
        required = frozenset(column.name for column in self.columns if not column.optional)
        optional = frozenset(column.name for column in (*self.columns, WITHDRAWN) if column.optional)
        return Layout(required, optional, self.prefixed.name if self.prefixed else "")


@dataclass(frozen=True)
class Export:
    """An output table. Its cells are text, whole numbers, dates or None."""

    name: str
    description: str
    columns: Sequence[str]
    rows: Callable[[], Iterable[Sequence[Any]]]


TABLES: Hook[Table] = Hook("tables")
EXPORTS: Hook[Export] = Hook("tables")
FORMATS: Hook[Format] = Hook("formats")


def table_named(name: str) -> Table:
    return {table.name: table for table in TABLES}[name]
