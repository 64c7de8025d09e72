"""Finding changes that were made behind labcal's back. An app adds its own `@check` in its module `integrity`.

Each check is one pass over records and entries, both in the order of the records' ids, so that neither the memory
nor the number of queries grows with the laboratory.
"""

import hashlib
import heapq
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from operator import itemgetter
from typing import Any, TypeVar

from django.db import DatabaseError, models
from django.db.models.functions import Cast
from django.utils.module_loading import autodiscover_modules
from django.utils.translation import gettext as _

from labcal.audit.guards import missing_guards
from labcal.audit.models import Entry, Head, StoredFile
from labcal.audit.reading import one_moment, rows_at_once

Check = Callable[[], Iterator[str]]
Record = TypeVar("Record", bound=models.Model)

_checks: list[Check] = []


def check(find: Check) -> Check:
    _checks.append(find)
    return find


def faults() -> Iterator[str]:
    autodiscover_modules("integrity")
    with one_moment():
        for find in _checks:
            try:
                yield from find()
            except (ValueError, TypeError, AttributeError) as problem:
                text = _("The check “%(check)s” stopped at a value that labcal cannot have written: %(cause)s")
                yield text % {"check": find.__name__, "cause": problem}
            except DatabaseError as problem:
                text = _("The check “%(check)s” could not read the database, so the audit stopped: %(cause)s")
                yield text % {"check": find.__name__, "cause": problem}
                return


def beside_entries(
    model: type[models.Model], rows: Iterable[tuple[int, Any]], **only: Any
) -> Iterator[tuple[int, list[Any], list[dict[str, Any]]]]:
    """Each id of `model` that rows or entries name, with its rows and its entries' `after`. `rows` are sorted by id."""
    entries = Entry.objects.filter(record_type=model._meta.label_lower, **only).order_by("record_id", "number")
    logged = ((pk, False, after) for pk, after in entries.values_list("record_id", "after").iterator())
    stored = ((pk, True, row) for pk, row in rows)
    for pk, group in groupby(heapq.merge(stored, logged, key=itemgetter(0)), key=itemgetter(0)):
        found: dict[bool, list[Any]] = {True: [], False: []}
        for _pk, is_row, each in group:
            found[is_row].append(each)
        yield pk, found[True], found[False]


def differences(
    records: models.QuerySet[Record], stated: Callable[[Record], dict[str, Any]], name: str
) -> Iterator[str]:
    """What each record states now, against what its entries last said. `name` may hold the id and logged fields."""
    model, in_order = records.model, records.order_by("pk").iterator(rows_at_once(records.model))
    for pk, rows, entries in beside_entries(model, ((record.pk, stated(record)) for record in in_order)):
        logged = {key: value for after in entries for key, value in after.items()}
        now = rows[0] if rows else {}
        # A column that is younger than the record has no entry to be compared with.
        changed = [key for key, value in now.items() if logged.get(key, value) != value]
        if rows and entries and not changed:
            continue
        names = {"record": name % {"id": pk, "name": "?", "number": "?", **now, **logged}, "fields": ", ".join(changed)}
        if not rows:
            yield _("%(record)s was removed.") % names
        elif not entries:
            yield _("%(record)s is not in the audit trail.") % names
        else:
            yield _("%(record)s was changed: %(fields)s.") % names


def holds(head: Head) -> bool:
    """Whether the trail still passes through a head that was kept elsewhere."""
    return Entry.objects.filter(number=head.number, hash=head.hash).exists()


@check
def chain() -> Iterator[str]:
    number, previous = 0, ""
    for entry in Entry.objects.iterator():
        if entry.number == number + 2:
            yield _("Audit entry %(number)s was removed.") % {"number": number + 1}
        elif entry.number > number + 2:
            yield _("Audit entries %(first)s to %(last)s were removed.") % {
                "first": number + 1,
                "last": entry.number - 1,
            }
        elif entry.hash != entry.hash_after(previous):
            yield _("Audit entry %(number)s was changed.") % {"number": entry.number}
        number, previous = entry.number, entry.hash
    head = Head.objects.filter(pk=1).first() or Head()
    if (number, previous) != (head.number, head.hash):
        yield _("The audit trail should end at entry %(number)s, and does not.") % {"number": head.number}
    elif not number:
        yield _("The audit trail is empty, though a laboratory's begins when it is made.")


@check
def files() -> Iterator[str]:
    def stated(file: Any) -> dict[str, Any]:
        content = hashlib.sha256(file.as_bytes).hexdigest()
        return {"name": file.name, "sha256": content if content == file.sha256 else None}

    # SQLite lets an UPDATE put text, even broken text, into a column of bytes.
    stored = StoredFile.objects.defer("content").annotate(as_bytes=Cast("content", models.BinaryField()))
    return differences(stored, stated, _("The file %(name)s"))


@check
def guards() -> Iterator[str]:
    for name in missing_guards():
        yield _("The database's guard %(name)s was removed. `labcal serve` puts it back.") % {"name": name}
