"""Conditions on a long list, each put so that the database takes the shorter way.

Few matches are best found from their own index, and then sorted. Many are best found by walking the index of the
list's order until the page is full. Where the database cannot tell which it is, the matches are counted first.
"""

from collections.abc import Collection
from typing import Any

from django.db import connection
from django.db.models import BooleanField, Case, F, Func, Model, Q, When

from labcal.ui.paging import count_up_to

FEW = 2000
"""Finding and sorting this many takes about as long as walking 100,000."""


def unselective(**lookup: Any) -> Q:
    """It is no good way in. SQLite has no statistics, and takes any indexed value for a rare one.

    Where it must take one of several, a range of dates is a better guess than a state.
    """
    if connection.vendor != "sqlite":
        return Q(**lookup)
    (path,) = lookup
    share = 0.8 if path.endswith(("__gte", "__lte")) else 0.9375
    return Q(_condition(Q(**lookup), f"likelihood(%(expressions)s, {share})"))


def having(model: type[Model], **lookup: Any) -> Q:
    """A lookup that may keep few rows or many."""
    if connection.vendor == "sqlite" and count_up_to(model._default_manager.filter(**lookup), FEW + 1) > FEW:
        return unselective(**lookup)
    return Q(**lookup)


def by_walking(test: Q) -> Q:
    """Wrapped, it suits no index, and both databases suppose that it keeps many rows."""
    return Q(Case(When(test, then=True), default=False)) if test else test


def among(path: str, ids: Collection[int]) -> Q:
    """Written out, because preparing thousands of parameters takes longer than the query.

    PostgreSQL reads one array several times faster than a list.
    """
    if not ids:
        return Q(pk__in=[])
    listed = ",".join(f"{pk:d}" for pk in ids)
    test = f"IN ({listed})" if connection.vendor == "sqlite" else f"= ANY('{{{listed}}}')"
    return Q(_condition(F(path), f"%(expressions)s {test}"))


def _condition(inner: Q | F, template: str) -> Func:
    return Func(inner, template=template, output_field=BooleanField())
