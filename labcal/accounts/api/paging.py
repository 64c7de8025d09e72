"""The pages of a list in the API."""

from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from ninja import Field, Schema
from ninja.pagination import LimitOffsetPagination

LONGEST_PAGE = 1000


@dataclass(frozen=True)
class Chosen:
    """The records that their `ListCopy` rows choose. Both are in the same order."""

    records: QuerySet[Any]
    copies: QuerySet[Any]


class Pages(LimitOffsetPagination):
    class Input(Schema):
        limit: int = Field(100, ge=1, le=LONGEST_PAGE)
        offset: int = Field(0, ge=0, le=10**9)

    def __init__(self, **options: Any) -> None:
        super().__init__(max_limit=LONGEST_PAGE, **options)

    def paginate_queryset(self, queryset: Any, *arguments: Any, **options: Any) -> Any:
        if not isinstance(queryset, Chosen):
            return super().paginate_queryset(queryset, *arguments, **options)
        page = super().paginate_queryset(queryset.copies.values_list("pk", flat=True), *arguments, **options)
        return page | {"items": queryset.records.filter(pk__in=list(page["items"]))}
