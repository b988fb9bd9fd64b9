"""Letting the database hand over whole numbers, where building a datetime or Decimal for each row would be slow."""

from typing import Any

from django.db.models import BigIntegerField, F, Func
from django.db.models.functions import Cast, Round


class Ticks(Func):
    """An instant as whole steps of so many seconds since 1970."""

    output_field = BigIntegerField()
    template = "(EXTRACT(EPOCH FROM %(expressions)s)::bigint / %(seconds)d)"

    def __init__(self, field: str, seconds: int) -> None:
        super().__init__(field, seconds=seconds)

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        template = "(CAST(ROUND((julianday(%(expressions)s) - 2440587.5) * 86400) AS INTEGER) / %(seconds)d)"
        return self.as_sql(compiler, connection, template=template, **context)


def scaled(field: str, places: int) -> Cast:
    """A decimal of up to 15 digits as a whole number of its last place."""
    return Cast(Round(F(field) * 10**places), BigIntegerField())
