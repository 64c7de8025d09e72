from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import F, OrderBy
from django.template.loader import render_to_string
from django.utils.safestring import SafeString
from django_stubs_ext import StrOrPromise

from labcal.tables.writing import Value


@dataclass(frozen=True)
class Badge:
    kind: str
    label: StrOrPromise


@dataclass(frozen=True)
class Cell:
    value: Value = None
    link: str = ""
    badge: Badge | None = None

    @property
    def exported(self) -> Value:
        return str(self.badge.label) if self.badge and self.value is None else self.value


def link_to(record: Any, text: str = "") -> Cell:
    return Cell(text or str(record), record.get_absolute_url())


def state_of(record: Any, field: str = "state") -> Cell:
    return Cell(badge=Badge(getattr(record, field), getattr(record, f"get_{field}_display")()))


@dataclass(frozen=True)
class Column:
    name: str
    heading: StrOrPromise
    read: Callable[[Any], Cell | Value]
    sort: Sequence[str] = ()
    """In a table that grows large, these fields and the id must be an index."""
    may_be_null: bool = False
    wraps: bool = True
    is_exported: bool = True

    def cell(self, record: Any) -> Cell:
        found = self.read(record)
        return found if isinstance(found, Cell) else Cell(found)

    def ordering(self, *, descending: bool) -> list[OrderBy]:
        """Empty dates come last. Descending is the exact reverse, so that one index serves both."""
        order = [OrderBy(F(path), descending=descending) for path in (*self.sort, "pk")]
        if self.may_be_null:
            order[0] = F(self.sort[0]).desc(nulls_first=True) if descending else F(self.sort[0]).asc(nulls_last=True)
        return order


@dataclass(frozen=True)
class Heading:
    label: StrOrPromise
    link: str = ""
    direction: str = ""


def table(
    columns: Sequence[Column], records: Iterable[Any], empty: StrOrPromise, headings: Sequence[Heading] = ()
) -> SafeString:
    rows = [[(column, column.cell(record)) for column in columns] for record in records]
    context = {"headings": headings or [Heading(column.heading) for column in columns], "rows": rows, "empty": empty}
    return SafeString(render_to_string("ui/lists/table.html", context))
