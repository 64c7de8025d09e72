"""Writing the audit trail. Every other service is built on `service` and ends in `save` or `log`."""

import hashlib
import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from django.contrib.auth.base_user import AbstractBaseUser
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models, transaction
from django.utils import timezone
from django.utils.translation import gettext_noop

from labcal.audit.models import Entry, Head, StoredFile

Arguments = ParamSpec("Arguments")
Outcome = TypeVar("Outcome")

NOT_RECORDED = {"id", "password", "last_login", "content"}


@dataclass(frozen=True)
class Event:
    record: models.Model
    action: str
    before: Mapping[str, Any] | None = None
    after: Mapping[str, Any] | None = None


def service(change: Callable[Arguments, Outcome]) -> Callable[Arguments, Outcome]:
    """One transaction, alone among all services: what it reads cannot change before it commits.

    The chain needs its entries in one order anyway. Taking that lock first also rules out deadlocks, and gives
    PostgreSQL the behaviour that SQLite has by nature.
    """

    @wraps(change)
    def serialised(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Outcome:
        with transaction.atomic():
            Head.objects.select_for_update().get_or_create(pk=1)
            return change(*args, **kwargs)

    return serialised


def _plain(value: Any) -> Any:
    return json.loads(json.dumps(value, cls=DjangoJSONEncoder))


def snapshot(record: models.Model) -> dict[str, Any]:
    own = (field for field in record._meta.concrete_fields if not getattr(field, "is_derived", False))
    fields = (field for field in own if field.name not in NOT_RECORDED)
    return dict(_plain({field.name: field.value_from_object(record) for field in fields}))


def log(
    record: models.Model,
    action: str,
    *,
    by: AbstractBaseUser | None,
    before: Mapping[str, Any] | None = None,
    after: Mapping[str, Any] | None = None,
    reason: str = "",
) -> None:
    """Append an entry. `action` is English, marked with `gettext_noop`; `by` is None for labcal's own work."""
    log_all([Event(record, action, before, after)], by=by, reason=reason)


def log_all(events: Iterable[Event], *, by: AbstractBaseUser | None, reason: str = "") -> None:
    head = Head.objects.select_for_update().get(pk=1)
    entries = []
    for event in events:
        entry = Entry(
            number=head.number + 1,
            at=timezone.now(),
            actor=by.get_username() if by else "",
            action=event.action,
            record_type=event.record._meta.label_lower,
            record_id=event.record.pk,
            before=_plain(event.before or {}),
            after=_plain(event.after or {}),
            reason=reason,
        )
        entry.hash = entry.hash_after(head.hash)
        head.number, head.hash = entry.number, entry.hash
        entries.append(entry)
    Entry.objects.bulk_create(entries)
    Head.objects.filter(pk=1).update(number=head.number, hash=head.hash)


def save(record: models.Model, action: str = "", *, by: AbstractBaseUser | None, reason: str = "") -> None:
    """Validate and save a record, and log the fields that changed. Without an action, no change logs nothing."""
    record.full_clean()
    before = {} if record._state.adding else snapshot(type(record)._default_manager.get(pk=record.pk))
    record.save()
    after = {name: value for name, value in snapshot(record).items() if name not in before or before[name] != value}
    if after or action:
        action = action or (gettext_noop("Changed") if before else gettext_noop("Created"))
        changed = {name: value for name, value in before.items() if name in after}
        log(record, action, by=by, before=changed, after=after, reason=reason)


def store_file(name: str, content: bytes, *, by: AbstractBaseUser | None) -> StoredFile:
    file = StoredFile(name=name[-255:], content=content, sha256=hashlib.sha256(content).hexdigest())
    save(file, by=by)
    return file
