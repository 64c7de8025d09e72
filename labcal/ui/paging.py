"""Pages of a list that is never counted to its end."""

from functools import cached_property
from typing import Any, TypeVar

from django.core.paginator import Page, Paginator
from django.db.models import Model, QuerySet

Record = TypeVar("Record", bound=Model)

PER_PAGE = 50
COUNTED = 1000
LAST_PAGE = 1_000_000


def count_up_to(records: QuerySet[Any], most: int) -> int:
    return records.order_by().values("pk")[:most].count()


class CappedPaginator(Paginator[Record]):
    """It counts only a little past the page that is wanted, so every page can still be reached.

    `rows`, if given, choose among the records by their ids, and are in the same order.
    """

    def __init__(self, records: QuerySet[Record], wanted: str, rows: QuerySet[Any] | None = None) -> None:
        super().__init__(records, PER_PAGE)
        self.records = records
        self.ids = (records if rows is None else rows).values_list("pk", flat=True)
        self.wanted = min(max(int(wanted[:10]), 1), LAST_PAGE) if wanted.isdecimal() else 1
        self.skipped = (self.wanted - 1) * PER_PAGE
        self.cap = self.skipped + COUNTED

    @cached_property
    def _ahead(self) -> list[int]:
        """One walk gives both the page and the count."""
        return list(self.ids[self.skipped : self.cap + 1])

    @cached_property
    def count(self) -> int:
        if self.skipped and not self._ahead:
            return count_up_to(self.ids, self.skipped)
        return self.skipped + len(self._ahead)

    def page(self, number: int | str) -> Page[Record]:
        number = self.validate_number(number)
        ids = self._ahead if number == self.wanted else list(self.ids[(number - 1) * PER_PAGE : number * PER_PAGE])
        return Page(self.records.filter(pk__in=ids[:PER_PAGE]), number, self)

    @property
    def is_capped(self) -> bool:
        """There are more than `cap`."""
        return self.count > self.cap
