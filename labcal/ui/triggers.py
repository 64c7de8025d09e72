"""Finding and dropping the database's triggers, by the start of their names."""

from django.db import connection


def installed_triggers(prefix: str) -> dict[str, tuple[str, bool]]:
    """The table of each trigger and whether it is switched on, by its name."""
    query = "SELECT name, tbl_name, TRUE FROM sqlite_master WHERE type = 'trigger'"
    if connection.vendor == "postgresql":
        query = "SELECT tgname, tgrelid::regclass::text, tgenabled IN ('O', 'A') FROM pg_trigger"
        query += " WHERE pg_table_is_visible(tgrelid)"
    with connection.cursor() as cursor:
        cursor.execute(query)
        return {name: (table, bool(is_on)) for name, table, is_on in cursor.fetchall() if name.startswith(prefix)}


def working_triggers(prefix: str) -> set[str]:
    return {name for name, (_table, is_on) in installed_triggers(prefix).items() if is_on}


def drop_triggers(prefix: str) -> None:
    with connection.cursor() as cursor:
        for name, (table, _is_on) in installed_triggers(prefix).items():
            cursor.execute(f"DROP TRIGGER {name}" + (f" ON {table}" if connection.vendor == "postgresql" else ""))
