"""A command's first look at the database, which stops it where the database cannot serve."""

from django.db import DatabaseError, connection

from labcal.language import message
from labcal.site.terminal import worded

OLDEST_SQLITE = (3, 34)
"""The first with the trigrams of `labcal.ui.substrings`."""


def open_database() -> list[str]:
    """The names of its tables."""
    try:
        tables = connection.introspection.table_names()
    except DatabaseError as problem:
        text = message(
            "The database %(name)s cannot be opened: %(cause)s",
            name=connection.settings_dict["NAME"],
            cause=str(problem).partition("\n")[0],
        )
        raise SystemExit(worded(text)) from problem
    _require_fit_database()
    return tables


def _require_fit_database() -> None:
    if connection.vendor == "sqlite" and connection.get_database_version() < OLDEST_SQLITE:
        text = message(
            "This Python's SQLite is older than %(version)s. Use a newer Python, or PostgreSQL.",
            version=".".join(map(str, OLDEST_SQLITE)),
        )
        raise SystemExit(worded(text))
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SHOW server_encoding")
            (encoding,) = cursor.fetchone()
        if encoding != "UTF8":
            text = message(
                "The database's encoding is %(encoding)s. "
                "Make one with `createdb --encoding UTF8 --template template0`.",
                encoding=encoding,
            )
            raise SystemExit(worded(text))
