"""Triggers by which the database itself refuses to change a record. A model asks for them with `guard = Guard(...)`.

They are no part of any migration: SQLite loses a table's triggers whenever it rebuilds the table, and a migration may
have to fill a new column of guarded rows. So they are dropped before migrations run, and installed after.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from django.apps import apps
from django.db import connection, models, transaction

from labcal.ui.triggers import drop_triggers, working_triggers

PREFIX = "labcal_guard_"


@dataclass(frozen=True)
class Guard:
    refusal: str
    """For whoever typed the SQL. No page shows it, so it is not translated."""
    when: str = "TRUE"
    """SQL about the row OLD: whether it is protected."""
    movable: tuple[str, ...] = ()
    moves: str = "TRUE"
    """SQL about OLD and NEW: whether the movable columns may change in this way."""


def _is_forbidden(model: type[models.Model], guard: Guard, differs: str) -> str:
    columns = (str(field.column) for field in model._meta.concrete_fields)
    changes = [f'OLD."{name}" {differs} NEW."{name}"' for name in columns if name not in guard.movable]
    return f"({guard.when}) AND ({' OR '.join(changes)} OR NOT ({guard.moves}))"


def _sqlite_triggers(model: type[models.Model], guard: Guard) -> Iterator[tuple[str, str]]:
    table = model._meta.db_table
    # INSERT OR REPLACE deletes the row in its way without firing that row's trigger.
    keys = [[str(field.column)] for field in model._meta.concrete_fields if field.unique]
    keys += [list(each.fields) for each in model._meta.constraints if isinstance(each, models.UniqueConstraint)]
    clashes = (" AND ".join(f'held."{name}" = NEW."{name}"' for name in key) for key in keys)
    # One search for each key. Joined by OR, they may read the whole table at every insert.
    protected = f'SELECT 1 FROM "{table}" held WHERE ({guard.when.replace("OLD.", "held.")})'
    replaces = " OR ".join(f"EXISTS ({protected} AND {clash})" for clash in clashes)
    events = {"update": _is_forbidden(model, guard, "IS NOT"), "delete": guard.when, "insert": replaces}
    for event, when in events.items():
        yield event, f"""ON "{table}" WHEN {when} BEGIN SELECT RAISE(ABORT, '{guard.refusal}'); END"""


def _postgresql_triggers(model: type[models.Model], guard: Guard) -> Iterator[tuple[str, str]]:
    table, refuse = model._meta.db_table, f"EXECUTE FUNCTION {PREFIX}refuse('{guard.refusal}')"
    for event, when in {"update": _is_forbidden(model, guard, "IS DISTINCT FROM"), "delete": guard.when}.items():
        yield event, f'ON "{table}" FOR EACH ROW WHEN ({when}) {refuse}'
    yield "truncate", f'ON "{table}" {refuse}'


def _wanted() -> dict[str, str]:
    """The statement that creates each trigger, by its name."""
    triggers = _sqlite_triggers if connection.vendor == "sqlite" else _postgresql_triggers
    statements = {}
    for model in apps.get_models():
        if isinstance(guard := getattr(model, "guard", None), Guard):
            for event, definition in triggers(model, guard):
                name = f"{PREFIX}{model._meta.db_table}_{event}"
                statements[name] = f"CREATE TRIGGER {name} BEFORE {event} {definition}"
    return statements


def missing_guards() -> list[str]:
    return sorted(_wanted().keys() - working_triggers(PREFIX))


def drop_guards() -> None:
    drop_triggers(PREFIX)


def install_guards() -> None:
    """It takes no lock where all are in place, so a server can start during a backup."""
    if not missing_guards():
        return
    with transaction.atomic(), connection.cursor() as cursor:
        drop_guards()
        if connection.vendor == "postgresql":
            cursor.execute(
                f"CREATE OR REPLACE FUNCTION {PREFIX}refuse() RETURNS trigger LANGUAGE plpgsql AS "
                "$$ BEGIN RAISE integrity_constraint_violation USING MESSAGE = TG_ARGV[0]; END $$"
            )
        for statement in _wanted().values():
            cursor.execute(statement)
