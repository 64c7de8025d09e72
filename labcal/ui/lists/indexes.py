"""The indexes that long lists are read from."""

from collections.abc import Sequence
from typing import Any

from django.db import models
from django.db.backends.base.base import BaseDatabaseWrapper


def sort_indexes(filtered_by: Sequence[str], **orders: Sequence[str]) -> list[models.Index]:
    """An index for each named order of a long list. Each holds all that the filters read, so a walk reads no row.

    PostgreSQL takes 2,704 bytes in an entry, which is room for three keys at their longest.
    """
    return [
        models.Index(fields=list(dict.fromkeys([*order, "id", *filtered_by])), name=name)
        for name, order in orders.items()
    ]


def prefer_indexes(connection: BaseDatabaseWrapper, **_: Any) -> None:
    """Three settings of PostgreSQL's planner, unless the operator has set them.

    The default cost is for spinning disks, where reading a whole table beats looking up a hundredth of it. A merge join
    looks cheap where the sampled rows all point at low ids, and then reads the whole register to reach a new standard.
    Compiling a query takes longer than any page's query runs.
    """
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(
                "SELECT set_config(name, wanted, FALSE) FROM pg_settings"
                " JOIN (VALUES ('random_page_cost', '1.1'), ('enable_mergejoin', 'off'), ('jit', 'off'))"
                " AS ours (name, wanted) USING (name) WHERE source = 'default'"
            )
