"""Comparing a table's rows with the stored ones, and writing the difference with its history."""

from collections.abc import Callable, Iterable
from datetime import date, datetime
from operator import itemgetter
from typing import Any

from django.db.models import ProtectedError, Q

from sap.core.market_time import stamp
from sap.database.bulk import batches, insert_rows
from sap.files.column_types import Text
from sap.files.context import Changes, LoadContext, Row, Values
from sap.files.declarations import Table
from sap.files.models import InputChange, Revision, origin_text

SOURCE = ("source_id", "source_row")


def key_getter(attributes: list[str]) -> Callable[[Values], Any]:
    return itemgetter(*attributes) if attributes else lambda _: ()


def key_text(table: Table, values: Values) -> str:
    parts = (values[attribute] for attribute in table.key)
    return " ".join(stamp(part) if isinstance(part, datetime) else str(part) for part in parts)


def distinct_rows(table: Table, rows: Iterable[Row], context: LoadContext) -> list[Row]:
    key_of = key_getter(table.key)
    first_by_key: dict[Any, Row] = {}
    for row in rows:
        first = first_by_key.setdefault(key_of(row.values), row)
        if first is not row and (first.values, first.withdrawn) != (row.values, row.withdrawn):
            columns = ", ".join(column.name for column in table.columns if column.key)
            cause = f"This row has the same key as {origin_text(first.file, first.number)}, but differs from it."
            context.refuse(row, columns, cause, "Keep one of them; load a correction on its own.")
    return list(first_by_key.values())


def refuse_respelt_codes(table: Table, changes: Changes, context: LoadContext) -> None:
    """Other tables name a code in any letter case, so c-1 beside C-1 would be one deposit counted twice."""
    key = [column for column in table.columns if column.key]
    if not changes.added or len(key) != 1 or not isinstance(key[0].type, Text):
        return
    name, stored = key[0].attribute, table.model._default_manager.all()
    if "start" in table.attributes:  # such tables grow large, and a twin does harm only in the same period
        stored = stored.filter(Q(end__gt=min(row["start"] for row in changes.added)))
    kept = set(stored.values_list(name, flat=True)) - {old[name] for old, _ in changes.withdrawn}
    spellings = {code.casefold(): code for code in kept}
    for row in changes.added:
        if (known := spellings.setdefault(row[name].casefold(), row[name])) != row[name]:
            cause = f"{row[name]} differs from {known} only in letter case."
            context.refuse(row, key[0].name, cause, f"Write {known} if it is the same, or else give it another name.")


class Store:
    """For tables whose rows are told apart by their key alone."""

    def __init__(self, table: Table, context: LoadContext) -> None:
        self.table, self.context = table, context
        self.manager = table.model._default_manager
        self.attributes = table.attributes

    def compare(self, rows: list[Row]) -> Changes:
        key_of, content_of = key_getter(self.table.key), key_getter(self.attributes)
        stored = {key_of(values): values for values in self._stored_near(rows)}
        changes = Changes()
        for row in rows:
            old = stored.get(key_of(row.values))
            if old is None and row.withdrawn:
                self.note_nothing_to_withdraw(row)
            elif old is None:
                changes.added.append(row)
            elif row.withdrawn:
                changes.withdrawn.append((old, row))
            elif content_of(old) != content_of(row.values):
                changes.changed.append((old, row))
            else:
                changes.unchanged += 1
        return changes

    def note_nothing_to_withdraw(self, row: Row) -> None:
        self.context.notes.append(
            f"{origin_text(row.file, row.number)}: no stored row has this key; none is withdrawn."
        )

    def _stored_near(self, rows: list[Row]) -> list[Values]:
        wanted = self.manager.values("pk", *self.attributes, *SOURCE)
        if not self.table.key:
            return list(wanted)
        first = self.table.key[0]
        return [v for batch in batches({row[first] for row in rows}) for v in wanted.filter(**{f"{first}__in": batch})]

    def write(self, changes: Changes) -> None:
        for old, row in changes.withdrawn:
            try:
                self.manager.filter(pk=old["pk"]).delete()
            except ProtectedError as error:
                users = ", ".join(sorted({str(o._meta.verbose_name_plural) for o in error.protected_objects}))
                self.context.refuse(row, "withdrawn", f"The row is still used by {users}.", "Leave it in place.")
        for old, row in changes.changed:
            source = {"source_id": self.context.source_id(row.file), "source_row": row.number}
            self.manager.filter(pk=old["pk"]).update(**row.values, **source)
        self.insert(changes.added)
        self.keep_history(
            [*((old, row.values) for old, row in changes.changed), *((o, None) for o, _ in changes.withdrawn)]
        )

    def insert(self, rows: list[Row]) -> None:
        source_id, names = self.context.source_id, self.attributes
        tuples = ((*map(row.values.__getitem__, names), source_id(row.file), row.number) for row in rows)
        insert_rows(self.table.model, [*names, *SOURCE], tuples)

    def keep_history(self, revisions: Iterable[tuple[Values, Values | None]]) -> None:
        load, table = self.context.load.pk, self.table
        rows = ((load, table.name, key_text(table, before), before, after) for before, after in revisions)
        insert_rows(Revision, ["load_id", "table", "key", "before", "after"], rows)


def record_change(first_day: date, last_day: date) -> None:
    """Tells settlement to look at these delivery days again. Whatever changes an input outside the loader calls it."""
    InputChange.objects.create(first_day=first_day, last_day=last_day)
