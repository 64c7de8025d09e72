"""Pages of a list that is never counted to its end."""

from functools import cached_property
from typing import Any, TypeVar

from django.core.paginator import Paginator
from django.db.models import Model, QuerySet

Record = TypeVar("Record", bound=Model)

PER_PAGE = 50
COUNTED = 1000
LAST_PAGE = 1_000_000


def count_up_to(records: QuerySet[Any], most: int) -> int:
    return records.order_by().values("pk")[:most].count()


class CappedPaginator(Paginator[Record]):
    """It counts only a little past the page that is wanted, so every page can still be reached."""

    def __init__(self, records: QuerySet[Record], wanted: str) -> None:
        super().__init__(records, PER_PAGE)
        self.records = records
        self.wanted = min(max(int(wanted[:10]), 1), LAST_PAGE) if wanted.isdecimal() else 1
        self.cap = (self.wanted - 1) * PER_PAGE + COUNTED

    @cached_property
    def count(self) -> int:
        return count_up_to(self.records, self.cap + 1)

    @property
    def is_capped(self) -> bool:
        """There are more than `cap`."""
        return self.count > self.cap
