"""Uploads: check, show what would change, and store exactly that."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict
from datetime import datetime
from itertools import islice
from typing import Any

from django.core.files.storage import default_storage
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction

from sap.core.digests import digest
from sap.core.errors import Refusal
from sap.database.locking import writing
from sap.files.context import Changes
from sap.files.declarations import Table, table_named
from sap.files.loader import LoadReport, load_files
from sap.files.models import origin_text
from sap.files.sheets import Blob, ReadOptions
from sap.tasks import task
from sap.web.facts import described, differences
from sap.web.jobs import report_progress
from sap.web.models import Upload

SHOWN_ROWS = 50  # of each table


def _changed_rows(table: Table, changes: Changes) -> Iterator[dict[str, str]]:
    """Corrections come first: they deserve the closest look."""
    kinds: dict[str, Iterable[Any]] = {
        "Changed": ((row, differences(table, old, row.values)) for old, row in changes.changed),
        "Withdrawn": ((row, described(table, old, key=False)) for old, row in changes.withdrawn),
        "New": ((row, described(table, row.values, key=False)) for row in changes.added),
    }
    for kind, rows in kinds.items():
        for row, values in rows:
            key, origin = described(table, row.values, key=True), origin_text(row.file, row.number)
            yield {"change": kind, "key": key, "values": values, "origin": origin}


def summary(report: LoadReport) -> dict[str, Any]:
    tables = [
        {
            "table": name,
            "added": len(changes.added),
            "changed": len(changes.changed),
            "withdrawn": len(changes.withdrawn),
            "unchanged": changes.unchanged,
            "rows": list(islice(_changed_rows(table_named(name), changes), SHOWN_ROWS)),
        }
        for name, changes in report.changes.items()
    ]
    return {"tables": tables, "notes": report.notes, "problems": [asdict(problem) for problem in report.problems]}


def _preview(report: LoadReport) -> dict[str, Any]:
    """The digest covers the rows to be replaced, also those beyond the ones shown."""
    shown = summary(report)
    replaced = sorted(str(old) for c in report.changes.values() for old, _ in (*c.changed, *c.withdrawn))
    return shown | {"digest": digest([sorted(shown["tables"], key=lambda table: table["table"]), replaced])}


def receive(files: Iterable[UploadedFile], options: dict[str, str], user: Any, now: datetime) -> Upload:
    upload = Upload(user=user, created=now, options=options)
    upload.files = [[file.name, default_storage.save(f"uploads/{upload.pk}/{n}", file)] for n, file in enumerate(files)]
    upload.save()
    return upload


def _load(upload: Upload, *, dry_run: bool) -> LoadReport:
    blobs = []
    for name, path in upload.files:
        with default_storage.open(path) as file:
            blobs.append(Blob(name, file.read()))
    return load_files(blobs, ReadOptions(**upload.options), user=upload.user, dry_run=dry_run)


@task
def check_upload(upload_id: str) -> None:
    report_progress(0, 0, "Reading and checking")
    preview = _preview(_load(Upload.objects.get(pk=upload_id), dry_run=True))
    Upload.objects.filter(pk=upload_id, stored=False).update(preview=preview)


@task
def store_upload(upload_id: str, seen_digest: str) -> None:
    report_progress(0, 0, "Storing")
    with writing():
        upload = Upload.objects.get(pk=upload_id)
        if upload.stored:
            return
        with transaction.atomic():
            report = _load(upload, dry_run=False)
            upload.preview = _preview(report)
            upload.stored = not report.problems and upload.preview["digest"] == seen_digest
            transaction.set_rollback(not upload.stored)
        upload.save()
    if not upload.stored:
        raise Refusal("The files no longer do what the preview showed, so nothing was stored.", "Look at it again.")
