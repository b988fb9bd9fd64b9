"""The one way in for every input: all or nothing, with every error reported at once."""

import logging
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from decimal import Decimal
from graphlib import TopologicalSorter
from typing import Any

from django.db import transaction
from django.utils import timezone

from sap.core.digests import sha256
from sap.core.errors import Problem, Refusal, printable
from sap.database.locking import writing
from sap.files.context import Changes, LoadContext
from sap.files.declarations import FORMATS, TABLES, Table, table_named
from sap.files.models import Load
from sap.files.parsing import parse_sheet
from sap.files.period_storing import PeriodStore
from sap.files.reading import read_blobs
from sap.files.sheets import Blob, Cell, Reading, ReadOptions, Sheet
from sap.files.storing import Store, distinct_rows, record_change, refuse_respelt_codes

REPEATS_TOLD_SINGLY = 10

log = logging.getLogger(__name__)


@dataclass
class LoadReport:
    changes: dict[str, Changes] = field(default_factory=dict)  # by table
    notes: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)


def load_files(
    blobs: Sequence[Blob], options: ReadOptions | None = None, *, user: Any = None, dry_run: bool = False
) -> LoadReport:
    """Stores everything, or nothing if the report has problems. A dry run makes the same checks, and rolls back."""
    options = options or ReadOptions()
    reading = read_blobs(blobs, {table.name: table.layout for table in TABLES}, list(FORMATS), options)
    if not (reading.sheets or reading.actions or reading.problems):
        reading.problems.append(Problem("Every file was left out, so there is nothing to load.", "Check the files."))
    files = [{"name": blob.name, "sha256": sha256(blob.data)} for blob in blobs]
    return load_reading(reading, options, Load(at=timezone.now(), user=user, files=files), dry_run=dry_run)


def load_rows(
    tables: Mapping[str, Iterable[Mapping[str, Any]]], *, source: str, user: Any = None, now: datetime | None = None
) -> LoadReport:
    """For forms and the API: rows by column name, with the checks and history of a file. Raises Refusal."""
    reading = Reading(sheets=[_sheet_of(name, list(rows), source) for name, rows in tables.items()])
    report = load_reading(reading, ReadOptions(decimal="point"), Load(at=now or timezone.now(), user=user))
    if report.problems:
        raise Refusal(report.problems)
    return report


def _sheet_of(name: str, rows: list[Mapping[str, Any]], source: str) -> Sheet:
    header, layout = list(dict.fromkeys(column for row in rows for column in row)), table_named(name).layout
    for column in set(header) - layout.required - layout.optional:
        if not (layout.prefix and column.startswith(layout.prefix)):
            raise Refusal(Problem(f"{name} has no such column.", "Leave it out.", source, column=column))
    first = 1 if len(rows) > 1 else 0  # a single form has no row number
    return Sheet(name, source, header, [(n, [_cell(row.get(c)) for c in header]) for n, row in enumerate(rows, first)])


def _cell(value: Any) -> Cell:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, datetime):
        return value.isoformat()
    if isinstance(value, Decimal | date):
        return value
    return "" if value is None else str(getattr(value, "pk", value)).strip()


def load_reading(reading: Reading, options: ReadOptions, load: Load, *, dry_run: bool = False) -> LoadReport:
    report = LoadReport(notes=list(reading.notes), problems=list(reading.problems))
    tables = {table.name: table for table in TABLES}
    with writing():
        load.save()
        context = LoadContext(load, dry_run, report.problems, report.notes)
        for name in TopologicalSorter({name: sorted(t.needs) for name, t in tables.items()}).static_order():
            if sheets := [sheet for sheet in reading.sheets if sheet.table == name]:
                report.changes[name] = _load_table(tables[name], sheets, options, context)
        for action in reading.actions:
            try:
                action(context)
            except Refusal as refusal:
                report.problems += refusal.problems
        if dry_run or report.problems or not (reading.actions or any(report.changes.values())):
            transaction.set_rollback(True)
    log.info("load", extra={"tables": list(report.changes), "problems": len(report.problems), "dry_run": dry_run})
    report.notes = [printable(note) for note in report.notes]
    report.problems = _folded(sorted(report.problems, key=lambda problem: (problem.file, problem.row or 0)))
    return report


def _folded(problems: list[Problem]) -> list[Problem]:
    """One mistake repeated down a column is told once, with its rows."""
    alike = defaultdict(list)
    for problem in dict.fromkeys(problems):  # one line of a published file can make many rows
        alike[replace(problem, row=None)].append(problem)
    told = []
    for first, *others in alike.values():
        if len(others) < REPEATS_TOLD_SINGLY:
            told += [first, *others]
        else:
            also = f"The same holds for {len(others):,} more rows, the last being row {others[-1].row}."
            told.append(replace(first, remedy=f"{first.remedy} {also}".strip()))
    return sorted(told, key=lambda problem: (problem.file, problem.row or 0))


def _load_table(table: Table, sheets: list[Sheet], options: ReadOptions, context: LoadContext) -> Changes:
    context.forget()
    store = PeriodStore(table, context) if table.over_periods else Store(table, context)
    changes, known_problems = Changes(), len(context.problems)
    try:
        rows = [row for sheet in sheets for row in parse_sheet(table, sheet, options, context)]
        changes = store.compare(distinct_rows(table, rows, context))
        refuse_respelt_codes(table, changes, context)
        if changes and table.before_write:
            table.before_write(changes, context)
        if changes:
            store.write(changes)
        if changes and table.affects:
            record_change(*table.affects([values for values, _ in changes.versions()]))
        # With rows missing, checks of the whole would only echo the errors already found.
        if changes and table.after_write and len(context.problems) == known_problems and len(rows) == _size(sheets):
            table.after_write(changes, context)
    except Refusal as refusal:
        context.problems += refusal.problems
    return changes


def _size(sheets: list[Sheet]) -> int:
    return sum(len(sheet.rows) for sheet in sheets)
