"""A table's rows as lines of JSON that are the same for SQLite and PostgreSQL."""

import base64
import json
from collections.abc import Iterable
from itertools import islice
from typing import IO, Any

from django.db import connection, models
from django.db.migrations.loader import MigrationLoader

from labcal.audit.reading import rows_at_once
from labcal.site.backup.archive import Table

Model = type[models.Model]


def models_after(migrations: Iterable[tuple[str, str]]) -> dict[str, Model]:
    """The models as those migrations left them, by table, whatever they have become since."""
    state = MigrationLoader(None).graph.make_state(list(migrations), real_apps=set())
    found = state.apps.get_models(include_auto_created=True)
    return {model._meta.db_table: model for model in found if model._meta.managed and not model._meta.proxy}


def _as_text(value: object) -> str:
    """What each field's `to_python` reads back. Django's own encoder would cut microseconds."""
    return base64.b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value)


def dump(model: Model, stream: IO[bytes]) -> Table:
    fields = model._meta.concrete_fields
    rows = model._base_manager.order_by("pk").values_list(*(field.attname for field in fields))
    count = 0
    for row in rows.iterator(rows_at_once(model)):
        stream.write(json.dumps(row, default=_as_text).encode() + b"\n")
        count += 1
    return Table([str(field.column) for field in fields], count, _last_id(model))


def load(model: Model, table: Table, stream: IO[bytes]) -> None:
    """In plain SQL, so that no default, signal or `pre_save` has a say in what is stored."""
    by_column = {field.column: field for field in model._meta.concrete_fields}
    fields = [by_column[column] for column in table.columns]
    name, columns = model._meta.db_table, ", ".join(f'"{column}"' for column in table.columns)
    count = 0
    with connection.cursor() as cursor:

        def prepared(line: bytes) -> list[Any]:
            values = zip(fields, json.loads(line), strict=True)
            return [field.get_db_prep_save(field.to_python(value), cursor.db) for field, value in values]

        cursor.execute(f'DELETE FROM "{name}"')  # what a migration put there is in the backup too
        while rows := [prepared(line) for line in islice(stream, rows_at_once(model))]:
            cursor.executemany(f'INSERT INTO "{name}" ({columns}) VALUES ({", ".join(["%s"] * len(fields))})', rows)
            count += len(rows)
    if count != table.rows:
        raise ValueError(f"{name}: {count} ≠ {table.rows}")
    if model._meta.auto_field:
        _continue_after(model, max(table.last_id, model._base_manager.aggregate(last=models.Max("pk"))["last"] or 0))


def _last_id(model: Model) -> int:
    if not model._meta.auto_field:
        return 0
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [model._meta.db_table])
        else:
            query = "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s)::regclass)"
            cursor.execute(query, [model._meta.db_table, model._meta.auto_field.column])
        return int(cursor.fetchone()[0] or 0)


def _continue_after(model: Model, last: int) -> None:
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
            cursor.execute("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", [table, last])
        elif last:
            cursor.execute("SELECT setval(pg_get_serial_sequence(%s, %s), %s)", [table, model._meta.pk.column, last])
