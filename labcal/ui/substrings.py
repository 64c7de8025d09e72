"""An index of a table's keys by their pieces of up to three characters, which finds a text anywhere in them.

Each key is indexed with a mark before it, so its start is a text like any other.

The database keeps it, so bulk inserts count too. It is no part of any migration or backup: SQLite loses a table's
triggers whenever it rebuilds the table, so the index is dropped before migrations run, and built after.

SQLite has FTS5's trigrams. PostgreSQL's pg_trgm skips punctuation, cannot look for fewer than three characters and
needs an extension, so a small function cuts the pieces there.
"""

from collections.abc import Collection, Iterator
from typing import Any

from django.apps import apps
from django.core.exceptions import EmptyResultSet
from django.db import connection, transaction
from django.db.models import BooleanField, Model, Q, QuerySet
from django.db.models.expressions import RawSQL

from labcal.ui.keys import LAST_CHARACTER, Key
from labcal.ui.lists.copies import copy_models

PREFIX = "labcal_pieces"
PIECE = 3
MARK = "\x01"
"""No key holds a control character."""

# At the default cost, the planner would rather cut every key of a small table again than read the index.
_CUT = f"""CREATE OR REPLACE FUNCTION {PREFIX}(key text) RETURNS text[] LANGUAGE sql IMMUTABLE STRICT COST 2000 AS $$
    SELECT ARRAY(SELECT substr(key, start, size) FROM generate_series(1, {PIECE}) size,
        generate_series(1, length(key) - size + 1) start) $$"""


def ids_holding(records: QuerySet[Any], text: str, limit: int) -> list[int]:
    """Up to `limit` of the records, read from the rows whose keys hold every piece of `text`, which is not empty.

    PostgreSQL does not know the order of the pieces, so the records' own conditions must test for the text too.
    """
    model, ids = records.model, records.order_by().values_list("pk", flat=True)
    if connection.vendor == "postgresql":
        return list(ids.filter(RawSQL(*_has_pieces([_line(model)], text), BooleanField()))[:limit])
    try:
        kept, values = ids.query.sql_with_params()
    except EmptyResultSet:
        return []
    match, wanted = _match(model, "", text)
    # SQLite never reorders a CROSS JOIN.
    tables = f"{_name(model)} pieces CROSS JOIN ({kept}) kept ON kept.pk = pieces.rowid"
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT pk FROM {tables} WHERE {match} LIMIT %s", [*values, *wanted, limit])
        return [pk for (pk,) in cursor.fetchall()]


def any_holds(model: type[Model], names: Collection[str], text: str) -> Q:
    """False only where no row holds `text` in a named key. The database asks once, and only if it needs to know."""
    if connection.vendor == "postgresql":
        test, wanted = _has_pieces(_marked(model._meta.db_table, names), text)
        # In the hope of an early hit, EXISTS may leave the index alone.
        return Q(RawSQL(f"SELECT count(*) > 0 FROM {model._meta.db_table} WHERE {test}", wanted, BooleanField()))
    test, wanted = _match(model, "{" + " ".join(names) + "}:", text)
    return Q(RawSQL(f"EXISTS(SELECT 1 FROM {_name(model)} WHERE {test})", wanted, BooleanField()))


def _has_pieces(keys: Collection[str], text: str) -> tuple[str, list[Any]]:
    """A subquery hides the pieces. If it saw that they are common, PostgreSQL would cut each row's keys again."""
    pieces = [text[at : at + PIECE] for at in range(max(len(text) - PIECE, 0) + 1)]
    return " OR ".join(f"{PREFIX}({key}) @> (SELECT %s::text[])" for key in keys), [pieces] * len(keys)


def _match(model: type[Model], columns: str, text: str) -> tuple[str, list[Any]]:
    """A text of one or two characters is any of the trigrams that start with it."""
    index, terms, wanted = _name(model), "(SELECT %s AS term)", [text]
    if len(text) < PIECE:
        terms, wanted = f"{index}_terms WHERE term >= %s AND term < %s", [text, text + LAST_CHARACTER]
    phrases = f"""SELECT group_concat(replace(term, '"', '""'), '" OR "') FROM {terms}"""
    return f"""{index} MATCH '{columns}("' || coalesce(({phrases}), '') || '")'""", wanted


def _name(model: type[Model]) -> str:
    return f"{PREFIX}_{model._meta.model_name}"


def _keys(model: type[Model]) -> list[str]:
    return [field.name for field in model._meta.concrete_fields if isinstance(field, Key)]


def _marked(row: str, names: Collection[str], after: str = "") -> list[str]:
    return [f"""'{MARK}' || {row}."{name}" || '{after}'""" for name in names]


def _line(model: type[Model]) -> str:
    return " || ".join(_marked(model._meta.db_table, _keys(model)))


def _sqlite_parts(model: type[Model]) -> Iterator[tuple[str, str]]:
    name, table, keys = _name(model), model._meta.db_table, ", ".join(_keys(model))
    # With two marks after it, even the end of a key is the start of some trigram.
    old, new, every = (", ".join(_marked(row, _keys(model), MARK * 2)) for row in ("OLD", "NEW", table))
    add = f"INSERT INTO {name} (rowid, {keys}) VALUES (NEW.id, {new});"
    remove = f"INSERT INTO {name} ({name}, rowid, {keys}) VALUES ('delete', OLD.id, {old});"
    options = "content='', tokenize='trigram case_sensitive 1'"
    yield name, f"CREATE VIRTUAL TABLE {name} USING fts5({keys}, {options})"
    yield name, f"INSERT INTO {name} (rowid, {keys}) SELECT id, {every} FROM {table} ORDER BY id"
    yield f"{name}_terms", f"CREATE VIRTUAL TABLE {name}_terms USING fts5vocab({name}, row)"
    changed = f"WHEN ({old}) IS NOT ({new})"
    for event, when, steps in (("insert", "", add), ("update", changed, remove + add), ("delete", "", remove)):
        yield f"{name}_{event}", f"CREATE TRIGGER {name}_{event} AFTER {event} ON {table} {when} BEGIN {steps} END"


def _postgresql_parts(model: type[Model]) -> Iterator[tuple[str, str]]:
    """Besides each key it has all of them in one line, so that a search reads a row once."""
    name, table = _name(model), model._meta.db_table
    pieces = ", ".join(f"{PREFIX}({key})" for key in dict.fromkeys([_line(model), *_marked(table, _keys(model))]))
    yield name, f"CREATE INDEX {name} ON {table} USING gin ({pieces})"


def _wanted() -> list[tuple[str, str]]:
    """The statements that build the index, each after the name of what it makes or fills."""
    parts = _sqlite_parts if connection.vendor == "sqlite" else _postgresql_parts
    copied = {copy.origin for copy in copy_models()}
    return [part for model in apps.get_models() if _keys(model) and model not in copied for part in parts(model)]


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
