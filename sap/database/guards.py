"""Triggers by which the database itself refuses to change what was issued or posted."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from django.apps import apps
from django.db import connection, models

PREFIX = "sap_guard_"
REFUSE = """CREATE OR REPLACE FUNCTION sap_refuse() RETURNS trigger LANGUAGE plpgsql AS
$$ BEGIN RAISE EXCEPTION USING MESSAGE = TG_ARGV[0], ERRCODE = 'integrity_constraint_violation'; END $$"""


class AppendOnly(models.Model):
    """Rows are added, and never changed or deleted."""

    class Meta:
        abstract = True

    @classmethod
    def refused_insert(cls) -> tuple[str, str] | None:
        """An SQL condition on NEW under which a row may not be added, and the message."""
        return None


class Guard(NamedTuple):
    table: str
    event: str
    message: str
    condition: str = ""

    @property
    def name(self) -> str:
        return f"{PREFIX}{self.event.lower()}_{self.table}"[:63]


def _guards() -> Iterator[Guard]:
    events = ["UPDATE", "DELETE", *(["TRUNCATE"] if connection.vendor == "postgresql" else [])]
    for model in apps.get_models():
        if issubclass(model, AppendOnly) and not model._meta.proxy:
            table = model._meta.db_table
            yield from (Guard(table, event, f"{table} is append-only") for event in events)
            if refused := model.refused_insert():
                yield Guard(table, "INSERT", refused[1], refused[0])


def _statements(guard: Guard) -> list[str]:
    head = f"CREATE TRIGGER {guard.name} BEFORE {guard.event} ON {guard.table}"
    if connection.vendor == "sqlite":
        return [f"{head} WHEN {guard.condition or 1} BEGIN SELECT RAISE(ABORT, '{guard.message}'); END"]
    if not guard.condition:
        return [REFUSE, f"{head} FOR EACH STATEMENT EXECUTE FUNCTION sap_refuse('{guard.message}')"]
    function = f"""CREATE OR REPLACE FUNCTION {guard.name}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
        IF {guard.condition} THEN
            RAISE EXCEPTION USING MESSAGE = '{guard.message}', ERRCODE = 'integrity_constraint_violation';
        END IF; RETURN NEW; END $$"""
    return [function, f"{head} FOR EACH ROW EXECUTE FUNCTION {guard.name}()"]


def _installed() -> dict[str, str]:
    query = {
        "sqlite": "SELECT name, tbl_name FROM sqlite_master WHERE type = 'trigger'",
        "postgresql": "SELECT tgname, tgrelid::regclass::text FROM pg_trigger WHERE pg_table_is_visible(tgrelid)",
    }
    with connection.cursor() as cursor:
        cursor.execute(query[connection.vendor])
        return {name: table for name, table in cursor.fetchall() if name.startswith(PREFIX)}


def missing_guards() -> list[Guard]:
    installed, tables = _installed(), set(connection.introspection.table_names())
    return [guard for guard in _guards() if guard.name not in installed and guard.table in tables]


def install_guards(**_: Any) -> None:
    with connection.cursor() as cursor:
        for guard in missing_guards():
            for statement in _statements(guard):
                cursor.execute(statement)


def drop_guards() -> None:
    """For migrations and restores, which rebuild tables. Every command puts missing guards back."""
    with connection.cursor() as cursor:
        for name, table in _installed().items():
            cursor.execute(f"DROP TRIGGER {name}" + (f" ON {table}" if connection.vendor == "postgresql" else ""))
