"""A backup is one ZIP that either database can restore, in this release or any later one.

It holds manifest.json, each table as JSON lines under tables/, and the stored files under files/. The manifest
names the migrations that the tables belong to: a restore builds that schema, fills it, and then migrates on.
"""

import base64
import json
import os
import tempfile
import zlib
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from django.apps import apps
from django.contrib.auth import get_user_model
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.management.color import no_style
from django.db import connection, models
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder

from sap.core.errors import Problem, Refusal
from sap.database.bulk import insert_rows
from sap.database.guards import drop_guards
from sap.database.locking import snapshot, writing
from sap.files.models import Load
from sap.operations.schema import create_schema, ensure_schema, refuse_newer, shipped_migrations

FORMAT = 1
LEFT_OUT = {"sessions.session"}  # nobody should be logged in by a restore
ROWS_AT_ONCE = 2000
Model = type[models.Model]


def _tables(registry: Any) -> dict[str, Model]:
    found = (model for model in registry.get_models(include_auto_created=True) if model._meta.can_migrate(connection))
    return {model._meta.label_lower: model for model in found if model._meta.label_lower not in LEFT_OUT}


def _as_json(value: Any) -> str:
    return base64.b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value)


def _stored_files(folder: str = "") -> Iterator[str]:
    try:
        folders, files = default_storage.listdir(folder)
    except FileNotFoundError:
        return
    yield from (f"{folder}{name}" for name in sorted(files))
    for name in sorted(folders):
        yield from _stored_files(f"{folder}{name}/")


def back_up(path: Path) -> dict[str, Any]:
    """The file appears whole or not at all, readable by its owner alone. Gives the manifest."""
    with tempfile.NamedTemporaryFile(dir=path.parent, prefix=f".{path.name}.") as draft:
        with ZipFile(draft, "w", ZIP_DEFLATED) as archive:
            with snapshot():
                tables = {label: _write_table(archive, label, model) for label, model in _tables(apps).items()}
                migrations = sorted(MigrationRecorder(connection).applied_migrations())
            files = list(_stored_files())
            for name in files:
                with default_storage.open(name) as file:
                    archive.writestr(f"files/{name}", file.read())
            manifest = {"format": FORMAT, "migrations": migrations, "tables": tables, "files": files}
            archive.writestr("manifest.json", json.dumps(manifest, indent=1))
        draft.flush()
        os.fsync(draft.fileno())
        os.link(draft.name, path)
    return manifest


def _write_table(archive: ZipFile, label: str, model: Model) -> dict[str, Any]:
    columns, count = [field.attname for field in model._meta.local_concrete_fields], 0
    with archive.open(f"tables/{label}.jsonl", "w", force_zip64=True) as file:
        for row in model._base_manager.order_by("pk").values_list(*columns).iterator(ROWS_AT_ONCE):
            file.write(json.dumps(row, default=_as_json).encode() + b"\n")
            count += 1
    return {"columns": columns, "rows": count}


def restore(path: Path) -> dict[str, Any]:
    """Into a database that holds no market. Gives the manifest."""
    try:
        with ZipFile(path) as archive:
            manifest = json.loads(archive.read("manifest.json"))
            if manifest["format"] > FORMAT:
                raise Refusal(f"{path} was written by a later release.", "Upgrade sap-settlement.")
            if damaged := archive.testzip():
                raise BadZipFile(damaged)
            tables = _tables(_schema_at({(app, name) for app, name in manifest["migrations"]}))
            for name in manifest["files"]:
                default_storage.delete(name)  # left by a restore that was interrupted
                default_storage.save(name, ContentFile(archive.read(f"files/{name}")))
            _fill(archive, manifest["tables"], tables)
    except (BadZipFile, KeyError, TypeError, ValueError, EOFError, zlib.error) as error:
        cause = f"This is not a whole backup ({error})."
        raise Refusal(Problem(cause, "Use a file written by sap backup.", str(path))) from None
    ensure_schema()
    return dict(manifest)


def _schema_at(migrations: set[tuple[str, str]]) -> Any:
    """Builds the schema that the backup was taken from, and gives its models."""
    refuse_newer(migrations)
    existing = connection.introspection.table_names()
    used = [model for model in (Load, get_user_model()) if model._meta.db_table in existing]
    if (
        any(model._default_manager.exists() for model in used)
        or set(MigrationRecorder(connection).applied_migrations()) - migrations
    ):
        raise Refusal("This database is already in use.", "Restore into a new SAP_HOME, or an empty database.")
    if migrations == shipped_migrations() and not existing:
        create_schema()
        return apps
    executor = MigrationExecutor(connection)
    drop_guards()
    known = migrations & set(executor.loader.graph.nodes)
    earlier = {parent.key for key in known for parent in executor.loader.graph.node_map[key].parents}
    return executor.migrate(sorted(known - earlier)).apps


@writing()
def _fill(archive: ZipFile, manifest: dict[str, Any], tables: dict[str, Model]) -> None:
    drop_guards()
    with connection.cursor() as cursor:
        for model in tables.values():  # the zones and permissions that a new database starts with
            cursor.execute(f"DELETE FROM {connection.ops.quote_name(model._meta.db_table)}")
        for label, stated in manifest.items():
            model = tables[label]
            fields = {field.attname: field for field in model._meta.local_concrete_fields}
            readers = [fields[column].to_python for column in stated["columns"]]
            with archive.open(f"tables/{label}.jsonl") as file:
                while lines := list(islice(file, ROWS_AT_ONCE)):
                    rows = (zip(readers, json.loads(line), strict=True) for line in lines)
                    insert_rows(
                        model, stated["columns"], ([v if v is None else read(v) for read, v in row] for row in rows)
                    )
            if model._base_manager.count() != stated["rows"]:
                raise ValueError(f"{label} should have {stated['rows']} rows")
        for statement in connection.ops.sequence_reset_sql(no_style(), list(tables.values())):
            cursor.execute(statement)
