"""What a table's checks see of the load in progress."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, TypeVar

from sap.core.errors import Problem
from sap.files.models import Load, Source

Values = dict[str, Any]  # by model attribute: participant_id, mw
Value = TypeVar("Value")


class RowError(ValueError):
    def __init__(self, column: str, cause: str, remedy: str) -> None:
        super().__init__(column, cause, remedy)
        self.column, self.cause, self.remedy = column, cause, remedy


@dataclass(slots=True)
class Row:
    values: Values
    file: str
    number: int | None
    withdrawn: bool = False

    def __getitem__(self, attribute: str) -> Any:
        return self.values[attribute]


@dataclass
class Changes:
    """What a load does to one table. Stored rows are given as their values, with `pk`."""

    added: list[Row] = field(default_factory=list)
    changed: list[tuple[Values, Row]] = field(default_factory=list)
    withdrawn: list[tuple[Values, Row]] = field(default_factory=list)
    unchanged: int = 0

    def __bool__(self) -> bool:
        return bool(self.added or self.changed or self.withdrawn)

    @property
    def written(self) -> list[Row]:
        return [*self.added, *(row for _, row in self.changed)]

    @property
    def rows(self) -> list[Row]:
        return [*self.written, *(row for _, row in self.withdrawn)]

    def versions(self) -> Iterator[tuple[Values, Row]]:
        """Every old and every new set of values, with the row that brings the change."""
        yield from ((row.values, row) for row in self.written)
        yield from (*self.changed, *self.withdrawn)


@dataclass
class LoadContext:
    load: Load
    dry_run: bool = False
    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    failed_codes: defaultdict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    _cache: dict[str, Any] = field(default_factory=dict)
    _sources: dict[str, int] = field(default_factory=dict)

    @property
    def now(self) -> datetime:
        return self.load.at

    def refuse(self, row: Row, column: str, cause: str, remedy: str) -> None:
        self.problems.append(Problem(cause, remedy, row.file, row.number, column))

    def cached(self, name: str, fetch: Callable[[], Value]) -> Value:
        """Fetches once for the table in hand."""
        if name not in self._cache:
            self._cache[name] = fetch()
        return self._cache[name]

    def forget(self) -> None:
        self._cache.clear()

    def source_id(self, file: str) -> int:
        if file not in self._sources:
            self._sources[file] = Source.objects.create(load=self.load, name=file).pk
        return self._sources[file]
