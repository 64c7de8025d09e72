"""An index of every `KeyField` by its pieces of up to three characters, which finds a text anywhere in the key.

The database keeps it, so bulk inserts count too. It is no part of any migration or backup: SQLite loses a table's
triggers whenever it rebuilds the table, so the index is dropped before migrations run, and built after.

SQLite has FTS5's trigrams. PostgreSQL's pg_trgm skips punctuation, cannot look for fewer than three characters and
needs an extension, so a small function cuts the pieces there.
"""

from collections.abc import Iterator
from typing import Any

from django.apps import apps
from django.db import connection, transaction

from labcal.ui.keys import LAST_CHARACTER, KeyField

PREFIX = "labcal_pieces"
PIECE = 3

# At the default cost, the planner would rather cut every key of a small table again than read the index.
_CUT = f"""CREATE OR REPLACE FUNCTION {PREFIX}(key text) RETURNS text[] LANGUAGE sql IMMUTABLE STRICT COST 2000 AS $$
    SELECT ARRAY(SELECT substr(key, start, size) FROM generate_series(1, {PIECE}) size,
        generate_series(1, length(key) - size + 1) start) $$"""


def ids_holding(field: KeyField, key: str, limit: int) -> list[int]:
    """Of the rows whose `field` holds `key`, which is not empty."""
    if connection.vendor == "postgresql":
        return _ask_postgresql(field, key, limit)
    name = _name(field)
    if len(key) < PIECE:
        query = f"SELECT DISTINCT doc FROM {name}_terms WHERE term >= %s AND term < %s LIMIT %s"
        return _ids(query, key, key + LAST_CHARACTER, limit)
    return _ids(f"SELECT rowid FROM {name} WHERE {name} MATCH %s LIMIT %s", '"' + key.replace('"', '""') + '"', limit)


def _ask_postgresql(field: KeyField, key: str, limit: int) -> list[int]:
    pieces = [key[at : at + PIECE] for at in range(max(len(key) - PIECE, 0) + 1)]
    holding = f'{PREFIX}("{field.column}") @> %s AND strpos("{field.column}", %s) > 0'
    with transaction.atomic(), connection.cursor() as cursor:
        # For a common text the planner would leave the index alone, and cut each row's key again.
        cursor.execute("SET LOCAL enable_seqscan = off; SET LOCAL enable_indexscan = off")
        found = _ids(f'SELECT id FROM "{field.model._meta.db_table}" WHERE {holding} LIMIT %s', pieces, key, limit)
        transaction.set_rollback(True)  # or the settings would last as long as a caller's transaction
    return found


def _ids(query: str, *values: Any) -> list[int]:
    with connection.cursor() as cursor:
        cursor.execute(query, values)
        return [pk for (pk,) in cursor.fetchall()]


def _name(field: KeyField) -> str:
    return f"{PREFIX}_{field.model._meta.model_name}_{field.column}"


def _sqlite_parts(field: KeyField) -> Iterator[tuple[str, str]]:
    name, table, column = _name(field), field.model._meta.db_table, field.column
    # With two characters after it, even the end of a key is the start of some trigram.
    padded = f'"{column}" || char(1, 1)'
    add = f"INSERT INTO {name} (rowid, text) VALUES (NEW.id, NEW.{padded});"
    remove = f"INSERT INTO {name} ({name}, rowid, text) VALUES ('delete', OLD.id, OLD.{padded});"
    options = "content='', tokenize='trigram case_sensitive 1'"
    yield name, f"CREATE VIRTUAL TABLE {name} USING fts5(text, {options})"
    yield name, f'INSERT INTO {name} (rowid, text) SELECT id, {padded} FROM "{table}"'
    yield f"{name}_terms", f"CREATE VIRTUAL TABLE {name}_terms USING fts5vocab({name}, instance)"
    changed = f'WHEN OLD."{column}" IS NOT NEW."{column}"'
    for event, when, steps in (("insert", "", add), ("update", changed, remove + add), ("delete", "", remove)):
        yield f"{name}_{event}", f'CREATE TRIGGER {name}_{event} AFTER {event} ON "{table}" {when} BEGIN {steps} END'


def _postgresql_parts(field: KeyField) -> Iterator[tuple[str, str]]:
    name, table = _name(field), field.model._meta.db_table
    yield name, f'CREATE INDEX {name} ON "{table}" USING gin ({PREFIX}("{field.column}"))'


def _wanted() -> list[tuple[str, str]]:
    """The statements that build the index, each after the name of what it makes or fills."""
    parts = _sqlite_parts if connection.vendor == "sqlite" else _postgresql_parts
    fields = (field for model in apps.get_models() for field in model._meta.concrete_fields)
    return [part for field in fields if isinstance(field, KeyField) for part in parts(field)]


def _installed() -> dict[str, str]:
    """The kind of each part, by its name. The tables in which FTS5 keeps its data go with their virtual table."""
    query = "SELECT name, type FROM sqlite_master WHERE rootpage = 0"
    if connection.vendor == "postgresql":
        query = "SELECT relname, 'index' FROM pg_class WHERE relkind = 'i' AND pg_table_is_visible(oid)"
    with connection.cursor() as cursor:
        cursor.execute(query)
        return {name: kind for name, kind in cursor.fetchall() if name.startswith(PREFIX)}


def drop_index() -> None:
    with connection.cursor() as cursor:
        for name, kind in _installed().items():
            cursor.execute(f"DROP {kind} {name}")


def build_index() -> None:
    """It takes no lock where all is in place. Where one part is missing, the rest may be out of date."""
    wanted = _wanted()
    if {name for name, _statement in wanted} <= _installed().keys():
        return
    with transaction.atomic(), connection.cursor() as cursor:
        drop_index()
        if connection.vendor == "postgresql":
            cursor.execute(_CUT)
        for _name_of_part, statement in wanted:
            cursor.execute(statement)
