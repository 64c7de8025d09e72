"""Reading the whole database while others write to it."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection, models, transaction


@contextmanager
def one_moment() -> Iterator[None]:
    """Every query inside sees the database as the first one did, and no writer waits."""
    if connection.in_atomic_block:
        yield
    elif connection.vendor == "postgresql":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield
    else:
        # Not `atomic`, which the settings make take SQLite's one write lock.
        with connection.cursor() as cursor:
            cursor.execute("BEGIN DEFERRED")
            try:
                yield
            finally:
                connection.connection.rollback()


def rows_at_once(model: type[models.Model]) -> int:
    """How many to hold in memory: few where each may be a file."""
    return 10 if any(isinstance(field, models.BinaryField) for field in model._meta.concrete_fields) else 500
