"""Conditions on a long list, each put so that the database takes the shorter way.

Few matches are best found from their own index, and then sorted. Many are best found by walking the index of the
list's order until the page is full. Where the database cannot tell which it is, the matches are counted first.
"""

from collections.abc import Collection
from typing import Any

from django.db import connection
from django.db.models import BooleanField, Case, F, Func, Model, Q, QuerySet, When
from django.db.models.expressions import RawSQL
from django.db.models.lookups import In

from labcal.ui.keys import begins
from labcal.ui.lists.copies import ListCopy
from labcal.ui.paging import count_up_to
from labcal.ui.substrings import ids_holding

FEW = 2000
"""Finding and sorting this many takes about as long as walking 100,000."""


def unselective(lookups: Q) -> Q:
    """They are no good way in. SQLite has no statistics, and takes any indexed value for a rare one."""
    if connection.vendor == "sqlite":
        return Q(*(Func(Q(each), function="likely", output_field=BooleanField()) for each in lookups.children))
    return lookups


def having(model: type[Model], **lookup: Any) -> Q:
    """A lookup that may keep few rows or many."""
    if connection.vendor == "sqlite" and count_up_to(model._default_manager.filter(**lookup), FEW + 1) > FEW:
        return unselective(Q(**lookup))
    return Q(**lookup)


def key_matches(records: QuerySet[Any], path: str, key: str, anywhere: bool) -> list[int] | Q:
    """The ids of the records whose key at `path` matches or, where there are many, a test that joins no table."""
    model, (relation, _, name) = records.model, path.rpartition("__")
    if relation:
        return _matches_through(records, relation, name, key, anywhere)
    if issubclass(model, ListCopy):
        found = key_matches(model.origin._default_manager.all(), model.source_of(name), key, anywhere)
    else:
        found = _holders(model, name, key, anywhere)
    if isinstance(found, list) and len(found) <= FEW:
        return found
    return _by_walking(_test(name, key, anywhere)) if anywhere else unselective(begins(name, key))


def _matches_through(records: QuerySet[Any], relation: str, name: str, key: str, anywhere: bool) -> list[int] | Q:
    """The key's own table is asked first. Left to itself, either database may start from the other end of the joins."""
    model = records.model
    for step in relation.split("__"):
        model = model._meta.get_field(step).related_model
    holders = _holders(model, name, key, anywhere)
    if len(holders) > FEW:
        return _by_walking(Q(**{f"{relation}__in": model._default_manager.filter(_test(name, key, anywhere))}))
    test = among(relation, holders)
    if any(isinstance(each, In) for each in records.query.where.children):
        # They are few already, and SQLite would try every pair of the two lists.
        found = _first_ids(records.filter(_by_walking(test)), "pk")
    else:
        found = _first_ids(records.filter(test), relation)
    return found if len(found) <= FEW else _by_walking(test)


def _holders(model: Any, name: str, key: str, anywhere: bool) -> list[int]:
    if anywhere:
        return ids_holding(model._meta.get_field(name), key, FEW + 1)
    return _first_ids(model._default_manager.filter(begins(name, key)), name)


def _test(name: str, key: str, anywhere: bool) -> Q:
    return Q(**{f"{name}__contains": key}) if anywhere else begins(name, key)


def _by_walking(test: Q) -> Q:
    """Wrapped, it suits no index, and both databases suppose that it keeps many rows."""
    return Q(Case(When(test, then=True), default=False))


def among(path: str, ids: Collection[int]) -> Q:
    """Written out, because preparing thousands of parameters takes longer than the query."""
    return Q(**{f"{path}__in": RawSQL(",".join(f"{pk:d}" for pk in ids), []) if ids else []})


def _first_ids(records: QuerySet[Any], path: str) -> list[int]:
    """Asking in the order of `path` makes either database read its index."""
    return list(records.order_by(F(path)).values_list("pk", flat=True)[: FEW + 1])
