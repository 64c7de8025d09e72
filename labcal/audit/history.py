"""Audit entries as a person reads them: labels for columns, names for ids, and only what changed."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.apps import apps
from django.db import models
from django.utils import formats, timezone
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from labcal.audit.labels import LABELS
from labcal.audit.models import Entry
from labcal.ui.fields import DecimalText
from labcal.ui.figures import figure

MOST_CHANGES = 1000
NOT_SHOWN = {"id", "version", "token"}


@dataclass(frozen=True)
class Change:
    label: str
    before: str
    after: str


@dataclass(frozen=True)
class Line:
    entry: Entry
    part: str
    """Which part of the record the entry is about; empty for the record itself."""
    changes: list[Change]
    left_out: int


class Names:
    """Of the records that some entries are about or point at, with one query for each kind."""

    def __init__(self, entries: Sequence[Entry]) -> None:
        wanted: dict[Any, set[int]] = defaultdict(set)
        for entry in entries:
            wanted[apps.get_model(entry.record_type)].add(entry.record_id)
            fields = _fields(entry)
            for key, value in (*entry.before.items(), *entry.after.items()):
                if key in fields and fields[key].is_relation and isinstance(value, int):
                    wanted[fields[key].related_model].add(value)
        self._names = {(model, each.pk): str(each) for model, ids in wanted.items() for each in _records(model, ids)}

    def of(self, model: Any, pk: int) -> str:
        return self._names.get((model, pk), f"#{pk}")


def _records(model: type[models.Model], ids: set[int]) -> models.QuerySet[Any]:
    contents = [field.name for field in model._meta.concrete_fields if isinstance(field, models.BinaryField)]
    return model._base_manager.filter(pk__in=ids).select_related().defer(*contents)


def _fields(entry: Entry) -> dict[str, Any]:
    return {field.name: field for field in apps.get_model(entry.record_type)._meta.concrete_fields}


def lines(record: models.Model, entries: Sequence[Entry], points: Mapping[str, str]) -> Iterator[Line]:
    """`points` names a run's points by their ids, which the keys of its readings begin with."""
    names = Names(entries)
    for entry in entries:
        model = apps.get_model(entry.record_type)
        is_own = isinstance(record, model) and entry.record_id == record.pk
        part = "" if is_own else f"{_label(model._meta.verbose_name)}: {names.of(model, entry.record_id)}"
        changes = list(_changes(entry, names, points))
        yield Line(entry, part, changes[:MOST_CHANGES], len(changes[MOST_CHANGES:]))


def _changes(entry: Entry, names: Names, points: Mapping[str, str]) -> Iterator[Change]:
    fields = _fields(entry)
    for key in {**entry.before, **entry.after}:
        before, after = entry.before.get(key), entry.after.get(key)
        point, *cell = key.split("/")
        if cell and point in points:
            before, after = (figure(text) if text else "" for text in (before, after))
            yield Change(" · ".join([points[point], *cell]), before, after)
        elif key not in NOT_SHOWN:
            field = fields.get(key)
            label = _label(field.verbose_name if field else key.replace("_", " "))
            for path, old, new in _leaves(label, before, after):
                yield Change(path, _shown(old, field, names), _shown(new, field, names))


def _label(english: Any) -> str:
    return _(LABELS.get(str(english)) or str(capfirst(_(str(english)))))


def _leaves(path: str, before: Any, after: Any) -> Iterator[tuple[str, Any, Any]]:
    """The single values in which two documents differ."""
    old, new = _branches(before), _branches(after)
    if old or new:
        for key in {**old, **new}:
            if key not in NOT_SHOWN:
                yield from _leaves(f"{path} · {key}", old.get(key), new.get(key))
        before, after = None if old else before, None if new else after
    if before != after and not (_is_blank(before) and _is_blank(after)):
        yield path, before, after


def _branches(value: Any) -> dict[Any, Any]:
    if isinstance(value, list) and any(isinstance(each, dict | list) for each in value):
        return dict(enumerate(value, start=1))
    return value if isinstance(value, dict) else {}


def _is_blank(value: Any) -> bool:
    return value is False or value in (None, "", [], {})


def _shown(value: Any, field: Any, names: Names) -> str:
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if _is_blank(value):
        return ""
    if isinstance(value, list):
        return ", ".join(map(str, value))
    if isinstance(field, models.ForeignKey):
        return names.of(field.related_model, value)
    if isinstance(field, models.DateTimeField):
        return formats.date_format(timezone.localtime(field.to_python(value)), "DATETIME_FORMAT")
    if isinstance(field, models.DateField):
        return formats.date_format(field.to_python(value))
    if isinstance(field, DecimalText):
        return figure(value)
    return str(dict(field.flatchoices).get(value, value) if field else value)
