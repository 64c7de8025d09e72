"""Tables that copy what a long list is sorted and filtered by, so that one index can hold it without a join.

Triggers keep them, so bulk changes count too. As with the guards, the triggers are dropped before migrations run. When
they are made again, the copies are filled afresh.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, ClassVar

from django.apps import apps
from django.db import connection, models, transaction
from django.db.models.expressions import RawSQL

from labcal.ui.triggers import drop_triggers, working_triggers

PREFIX = "labcal_copy_"

Model = type[models.Model]


class ListCopy(models.Model):
    """One row for each record of `origin`, under the same id. It only chooses rows: pages show the records."""

    origin: ClassVar[Model]
    sources: ClassVar[Mapping[str, str]]
    """By field, its path from the record. Any other field copies the record's own of that name."""

    class Meta:
        abstract = True

    @classmethod
    def source_of(cls, name: str) -> str:
        return cls.sources.get(name, name)


def copy_models() -> list[type[ListCopy]]:
    return [model for model in apps.get_models() if issubclass(model, ListCopy)]


def copy_of(model: Model | str, **options: Any) -> "models.ForeignKey[Any, Any]":
    """A copied foreign key. The one that it copies has the constraint."""
    return models.ForeignKey(model, models.DO_NOTHING, db_constraint=False, related_name="+", **options)


def _copying(copy: type[ListCopy], condition: models.Q) -> str:
    fields = copy._meta.concrete_fields
    rows = copy.origin._base_manager.filter(condition).order_by()
    select, _no_values = rows.values_list(*(copy.source_of(each.name) for each in fields)).query.sql_with_params()
    columns = [f'"{each.column}"' for each in fields]
    renewed = ", ".join(f"{name} = excluded.{name}" for name in columns[1:])
    insert = f'INSERT INTO "{copy._meta.db_table}" ({", ".join(columns)})'
    return f"{insert} {select} ON CONFLICT (id) DO UPDATE SET {renewed}"


def _columns_read(copy: type[ListCopy]) -> dict[tuple[str, Model], list[str]]:
    """By the table that holds them, after the path to it."""
    read = defaultdict(set)
    for each in copy._meta.concrete_fields[1:]:
        model: Any = copy.origin
        steps = copy.source_of(each.name).split("__")
        for at, step in enumerate(steps):
            field = model._meta.get_field(step)
            read["__".join(steps[:at]) or "pk", model].add(field.column)
            model = field.related_model
    return {place: sorted(columns) for place, columns in read.items()}


def _triggers(copy: type[ListCopy]) -> Iterator[tuple[str, list[str]]]:
    name, new = PREFIX + copy.__name__.lower(), RawSQL("NEW.id", [])
    differs = "IS NOT" if connection.vendor == "sqlite" else "IS DISTINCT FROM"
    yield _trigger(name, "insert", copy.origin, "TRUE", _copying(copy, models.Q(pk=new)))
    yield _trigger(name, "delete", copy.origin, "TRUE", f'DELETE FROM "{copy._meta.db_table}" WHERE id = OLD.id')
    for (path, model), columns in _columns_read(copy).items():
        changed = " OR ".join(f'OLD."{column}" {differs} NEW."{column}"' for column in columns)
        yield _trigger(name, "update", model, changed, _copying(copy, models.Q(**{path: new})))


def _trigger(start: str, event: str, model: Model, when: str, step: str) -> tuple[str, list[str]]:
    """Its name, and the statements that make it."""
    name = f"{start}_{model._meta.model_name}_{event}"
    head = f'CREATE TRIGGER {name} AFTER {event} ON "{model._meta.db_table}" FOR EACH ROW WHEN ({when})'
    if connection.vendor == "sqlite":
        return name, [f"{head} BEGIN {step}; END"]
    body = f"RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN {step}; RETURN NULL; END $$"
    return name, [f"CREATE OR REPLACE FUNCTION {name}() {body}", f"{head} EXECUTE FUNCTION {name}()"]


def stop_copying() -> None:
    drop_triggers(PREFIX)


def start_copying() -> None:
    """It takes no lock where all triggers are in place. Where one is missing, the copies may be out of date."""
    copies = copy_models()
    wanted = dict(trigger for copy in copies for trigger in _triggers(copy))
    if wanted.keys() <= working_triggers(PREFIX):
        return
    with transaction.atomic(), connection.cursor() as cursor:
        stop_copying()
        for statements in wanted.values():
            for statement in statements:
                cursor.execute(statement)
        for copy in copies:
            cursor.execute(f'DELETE FROM "{copy._meta.db_table}"')
            # Without a WHERE, SQLite takes ON CONFLICT for a part of the last join.
            cursor.execute(_copying(copy, models.Q(RawSQL("TRUE", [], models.BooleanField()))))
