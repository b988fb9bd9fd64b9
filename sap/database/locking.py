"""One writer at a time: gapless numbers and "total less issued" both rest on it."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection, transaction

BOOKS_LOCK = 0x534150


@contextmanager
def writing() -> Iterator[None]:
    """A transaction that holds the books. Also a decorator, and it nests. SQLite locks when the transaction begins."""
    with transaction.atomic():
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_xact_lock(%s)", [BOOKS_LOCK])
        yield


@contextmanager
def snapshot() -> Iterator[None]:
    """For reading many tables as of one moment. On PostgreSQL it holds up no writer."""
    outermost = not connection.in_atomic_block
    with transaction.atomic():
        if connection.vendor == "postgresql" and outermost:
            with connection.cursor() as cursor:
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        yield
