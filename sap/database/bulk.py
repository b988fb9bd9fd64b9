"""Writing many rows without building a model instance for each, which is where bulk_create spends its time."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import repeat
from typing import Any, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections, models

Item = TypeVar("Item")
BATCH = 900  # below the fewest query parameters that any SQLite allows


def batches(items: Iterable[Item], size: int = BATCH) -> Iterator[list[Item]]:
    everything = list(items)
    return (everything[start : start + size] for start in range(0, len(everything), size))


def insert_rows(model: type[models.Model], names: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Inserts tuples of the named attributes; the other fields take their defaults."""
    given: dict[str, Iterable[Any]] = dict(zip(names, zip(*rows, strict=True), strict=False))
    if not given:
        return
    database = connections[DEFAULT_DB_ALIAS]
    fields = [f for f in model._meta.local_concrete_fields if f.attname in given or not isinstance(f, models.AutoField)]
    columns: list[Iterable[Any]] = []
    for field in fields:
        values = given.pop(field.attname) if field.attname in given else repeat(field.get_default())
        adapt = _adapter(field, database)
        columns.append(map(adapt, values) if adapt else values)
    if given:
        raise TypeError(f"{model.__name__} has no field {', '.join(given)}")
    quote = database.ops.quote_name
    target = f"{quote(model._meta.db_table)} ({', '.join(quote(str(f.column)) for f in fields)})"
    with database.cursor() as cursor, database.wrap_database_errors:
        if database.vendor == "postgresql":
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in zip(*columns, strict=False):
                    copy.write_row(row)
        else:
            marks = ", ".join(["%s"] * len(fields))
            cursor.executemany(f"INSERT INTO {target} VALUES ({marks})", list(zip(*columns, strict=False)))


def _adapter(field: "models.Field[Any, Any]", database: Any) -> Callable[[Any], Any] | None:
    stored = field.target_field if isinstance(field, models.ForeignKey) else field
    if isinstance(stored, models.CharField | models.TextField | models.IntegerField | models.BooleanField):
        return None
    adapt = partial(field.get_db_prep_save, connection=database)
    return cache(adapt) if isinstance(stored, models.DateField | models.DecimalField) else adapt
