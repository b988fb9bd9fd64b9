"""The first command creates the database, and the first after an upgrade migrates it."""

import fcntl

from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from sap.database.guards import missing_guards
from sap.registry.models import Zone


def ensure_schema() -> None:
    with (settings.SAP_HOME / "schema.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not _is_current():
            call_command("migrate", verbosity=0, interactive=False, skip_checks=True)


def _is_current() -> bool:
    """Guards and zones come after the migrations, so a crash may have left them out."""
    executor = MigrationExecutor(connection)
    pending = executor.migration_plan(executor.loader.graph.leaf_nodes())
    return not pending and not missing_guards() and Zone.objects.exists()
