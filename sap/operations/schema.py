"""The first command creates the database, and the first after an upgrade migrates it."""

import fcntl
import pkgutil
from importlib.util import find_spec

from django.apps import apps
from django.conf import settings
from django.core.management import call_command
from django.core.management.sql import emit_post_migrate_signal
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from sap.core.errors import Refusal
from sap.database.guards import missing_guards
from sap.database.locking import writing
from sap.registry.models import Zone


def ensure_schema() -> None:
    with (settings.SAP_HOME / "schema.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not connection.introspection.table_names():
            create_schema()
        shipped, applied = shipped_migrations(), set(MigrationRecorder(connection).applied_migrations())
        refuse_newer(applied)
        # Guards and zones come after the migrations, so a crash may have left them out.
        if shipped - applied or missing_guards() or not Zone.objects.exists():
            call_command("migrate", verbosity=0, interactive=False, skip_checks=True)


def shipped_migrations() -> set[tuple[str, str]]:
    """By name alone: importing them would slow every command."""
    packages = {app.label: find_spec(f"{app.name}.migrations") for app in apps.get_app_configs()}
    return {
        (label, module.name)
        for label, package in packages.items()
        if package and package.submodule_search_locations
        for module in pkgutil.iter_modules(package.submodule_search_locations)
        if not module.ispkg and not module.name.startswith(("_", "~"))
    }


def refuse_newer(applied: set[tuple[str, str]]) -> None:
    ours = {app.label for app in apps.get_app_configs() if app.name in settings.PRODUCT_APPS}
    if unknown := sorted(f"{app}.{name}" for app, name in applied - shipped_migrations() if app in ours):
        raise Refusal(f"This data was written by a later release ({unknown[0]}).", "Upgrade sap-settlement.")


def create_schema() -> None:
    """An empty database needs no history: tables made from the models take a tenth of the migrations' time."""
    recorder = MigrationRecorder(connection)
    with connection.schema_editor() as editor, writing():
        if connection.introspection.table_names():  # another machine was first
            return
        editor.create_model(recorder.Migration)
        for model in apps.get_models():
            if model._meta.can_migrate(connection):
                editor.create_model(model)
        records = [recorder.Migration(app=app, name=name) for app, name in sorted(shipped_migrations())]
        recorder.migration_qs.bulk_create(records)
    with writing():
        emit_post_migrate_signal(verbosity=0, interactive=False, db=connection.alias)
