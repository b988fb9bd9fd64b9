"""Storing tables over periods, where a row also replaces what other rows said of its period."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from typing import Any

from django.db.models import Q

from sap.database.bulk import batches, insert_rows
from sap.files.context import Changes, LoadContext, Row, Values
from sap.files.declarations import Table
from sap.files.models import origin_text
from sap.files.storing import SOURCE, Store, key_getter

Period = tuple[datetime, datetime]
STATED = ("stated_start", "stated_end")


class PeriodStore(Store):
    def __init__(self, table: Table, context: LoadContext) -> None:
        super().__init__(table, context)
        self.series_of = key_getter([name for name in table.key if name != "start"])
        self.content_of = key_getter([name for name in self.attributes if name not in ("start", "end")])
        self.stored: dict[tuple[Any, datetime], list[Values]] = defaultdict(list)

    def compare(self, rows: list[Row]) -> Changes:
        changes = Changes()
        rows = [*(row for row in rows if row.withdrawn), *self._without_overlaps(rows)]
        if rows:
            self._read_stored(min(row["start"] for row in rows), max(row["end"] or row["start"] for row in rows))
        for row in rows:
            pieces = self.stored.get((self.series_of(row.values), row["start"]))
            if not pieces:
                self.note_nothing_to_withdraw(row) if row.withdrawn else changes.added.append(row)
            elif row.withdrawn:
                changes.withdrawn.append((_as_stated(pieces[0]), row))
            elif self._same(pieces[0], row):
                changes.unchanged += 1
            else:
                changes.changed.append((_as_stated(pieces[0]), row))
        return changes

    def _same(self, old: Values, row: Row) -> bool:
        whole = old["stated_start"] is None and old["end"] == row["end"]
        return whole and self.content_of(old) == self.content_of(row.values)

    def _read_stored(self, first: datetime, last: datetime) -> None:
        near = Q(start__lte=last, end__gt=first) | Q(stated_start__gte=first, stated_start__lte=last)
        for old in self.manager.filter(near).values("pk", *self.attributes, *SOURCE, *STATED):
            self.stored[self.series_of(old), old["stated_start"] or old["start"]].append(old)

    def _without_overlaps(self, rows: list[Row]) -> Iterator[Row]:
        """Within one load no row is later than another, so rows may overlap only where they agree."""
        latest: dict[Any, Row] = {}
        for row in sorted((row for row in rows if not row.withdrawn), key=lambda row: row.values["start"]):
            series = self.series_of(row.values)
            before = latest.get(series)
            if before and row["start"] < before["end"]:
                if self.table.holds_totals or self.content_of(before.values) != self.content_of(row.values):
                    cause = f"The period overlaps that of {origin_text(before.file, before.number)}."
                    self.context.refuse(row, "start", cause, "Keep one of them; load a correction on its own.")
                    continue
                if row["end"] <= before["end"]:
                    continue
                row.values["start"] = before["end"]
            latest[series] = row
            yield row

    def write(self, changes: Changes) -> None:
        gone: list[Values] = []
        history: list[tuple[Values, Values | None]] = []
        for old, row in (*changes.changed, *changes.withdrawn):
            gone += self.stored.pop((self.series_of(old), old["start"]))
            history.append((old, None if row.withdrawn else row.values))
        remains: list[Values] = []
        for old, left in self._cut(changes.written):
            gone.append(old)
            history.append((old, {"remains": left}))
            stated = {
                "stated_start": old["stated_start"] or old["start"],
                "stated_end": old["stated_end"] or old["end"],
            }
            remains += [old | stated | {"start": start, "end": end} for start, end in left]
        for batch in batches(old["pk"] for old in gone):
            self.manager.filter(pk__in=batch).delete()
        names = [*self.attributes, *SOURCE, *STATED]
        insert_rows(self.table.model, names, map(key_getter(names), remains))
        self.insert(changes.written)
        self.keep_history(history)
        if cut := len(history) - len(changes.changed) - len(changes.withdrawn):
            self.context.notes.append(f"{self.table.name}: the new periods replace all or part of {cut} other rows.")

    def _cut(self, rows: list[Row]) -> Iterator[tuple[Values, list[Period]]]:
        """Each stored row that the new ones overlap, with what is left of its period."""
        if not self.stored:
            return
        new_periods: dict[Any, list[Period]] = defaultdict(list)
        for row in sorted(rows, key=lambda row: row.values["start"]):
            new_periods[self.series_of(row.values)].append((row["start"], row["end"]))
        for (series, _), pieces in self.stored.items():
            for old in pieces:
                left = _uncovered((old["start"], old["end"]), new_periods.get(series, []))
                if left != [(old["start"], old["end"])]:
                    yield old, left


def _as_stated(piece: Values) -> Values:
    return piece | {"start": piece["stated_start"] or piece["start"], "end": piece["stated_end"] or piece["end"]}


def _uncovered(period: Period, covers: list[Period]) -> list[Period]:
    """`covers` is sorted, and free of overlaps."""
    start, end = period
    left = []
    index = bisect_right(covers, start, key=lambda cover: cover[1])
    while index < len(covers) and covers[index][0] < end:
        if start < covers[index][0]:
            left.append((start, covers[index][0]))
        start = covers[index][1]
        index += 1
    return [*left, (start, end)] if start < end else left
