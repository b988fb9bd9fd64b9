import sqlite3
from contextlib import closing

import pytest
from django.core.management import call_command

from sap.core.errors import Refusal
from tests.installations import Installation

pytestmark = pytest.mark.installation


def structure(installation):
    with closing(sqlite3.connect(installation.home / "sap.sqlite3")) as database:

        def rows(query):
            return database.execute(query).fetchall()

        def indexes(table):
            listed = rows(f"PRAGMA index_list('{table}')")
            return {
                (unique, partial, *(c[2] for c in rows(f"PRAGMA index_info('{name}')")))
                for _, name, unique, _, partial in listed
            }

        tables = [name for (name,) in rows("SELECT name FROM sqlite_master WHERE type = 'table'")]
        return {
            "tables": {
                table: ({c[1:] for c in rows(f"PRAGMA table_info('{table}')")}, indexes(table)) for table in tables
            },
            "triggers": set(rows("SELECT sql FROM sqlite_master WHERE type = 'trigger'")),
            "migrations": set(rows("SELECT app, name FROM django_migrations")),
        }


def test_a_new_database_is_the_one_that_the_migrations_make(tmp_path):
    created, migrated = Installation(tmp_path / "created"), Installation(tmp_path / "migrated")
    created.sap("verify")
    migrated.sap("migrate", "--skip-checks")
    assert structure(created) == structure(migrated)
    assert "No changes detected" in created.sap("makemigrations", "--check", "--dry-run", "--skip-checks")


def test_data_of_a_later_release_is_left_alone(tmp_path):
    installation = Installation(tmp_path)
    installation.sap("verify")
    with closing(sqlite3.connect(tmp_path / "sap.sqlite3")) as database, database:
        database.execute(
            "INSERT INTO django_migrations (app, name, applied) VALUES ('ledger', '9999_later', '2030-01-01')"
        )
    code, output = installation.attempt("verify")
    assert (code, "later release" in output) == (1, True)


@pytest.mark.django_db
def test_only_tasks_can_be_started_by_name():
    with pytest.raises(Refusal, match="getcwd is not a task"):
        call_command("task", "os.getcwd", "[]")
