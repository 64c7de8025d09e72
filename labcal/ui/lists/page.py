from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from labcal.tables.writing import Value
from labcal.ui.exports import export
from labcal.ui.lists.columns import Column, Heading, table
from labcal.ui.lists.filters import Filter, Records, Words, narrow
from labcal.ui.views import page_of


@dataclass(frozen=True)
class Listing:
    name: str
    columns: Sequence[Column]
    filters: Sequence[Filter] = ()
    sort: str = ""
    """The name of a column, after a minus sign for descending order."""
    empty: StrOrPromise = ""
    load: Callable[[Records], Records] = Records.all
    """Adds what the columns read, so that they make no query of their own."""
    prepare: Callable[[Records], Iterable[Any]] = lambda records: records.iterator(chunk_size=2000)
    """For columns that read something other than the record."""

    def table(self, records: Records, empty: StrOrPromise = "", *, without: Sequence[str] = ()) -> SafeString:
        """The bare table, for a part of another page."""
        columns = [column for column in self.columns if column.name not in without]
        return table(columns, self.prepare(self.load(records)), empty or self.empty)

    def page(
        self, request: HttpRequest, records: Records, template: str, *, copies: Records | None = None, **context: Any
    ) -> HttpResponse:
        """The template includes `ui/lists/list.html`. With `export` in the address, every page comes as one file.

        Where the records have a `ListCopy`, the filters read their `copies`.
        """
        form, rows = self._form(request), records if copies is None else copies
        is_filtered = form.has_changed()
        rows = narrow(rows, self.filters, form.cleaned_data) if form.is_valid() else rows.none()
        sortable = {column.name: column for column in self.columns if column.sort}
        sort = request.GET.get("sort", "")
        if sort.removeprefix("-") not in sortable:
            sort = self.sort
        ordering = sortable[sort.removeprefix("-")].ordering(descending=sort.startswith("-"))
        records, rows = records.order_by(*ordering), rows.order_by(*ordering)
        if "export" in request.GET and form.is_valid():
            kept = records.filter(pk__in=rows.values("pk"))
            return export(self._rows(kept), f"{self.name}-{timezone.localdate()}", request.GET["export"])
        page = page_of(request, records, rows)
        empty = _("Nothing matches these filters.") if is_filtered else self.empty
        headings = [_heading(request, column, sort) for column in self.columns]
        assert isinstance(page.object_list, QuerySet)
        shown = table(self.columns, self.prepare(self.load(page.object_list)), empty, headings)
        context.update(filters=form, is_filtered=is_filtered, sort=sort, page=page, table=shown)
        return render(request, template, context)

    def _form(self, request: HttpRequest) -> forms.Form:
        form = forms.Form(request.GET, auto_id="filter_%s")
        form.fields.update({each.name: each.field() for each in self.filters})
        if any(isinstance(each, Words) and each.by_prefix for each in self.filters):
            form.fields["anywhere"] = forms.BooleanField(label=_("Match anywhere in the text"), required=False)
        return form

    def _rows(self, records: Records) -> Iterator[Sequence[Value]]:
        columns = [column for column in self.columns if column.is_exported]
        yield [str(column.heading) for column in columns]
        for record in self.prepare(self.load(records)):
            yield [column.cell(record).exported for column in columns]


def _heading(request: HttpRequest, column: Column, sort: str) -> Heading:
    if not column.sort:
        return Heading(column.heading)
    query = request.GET.copy()
    query.pop("page", None)
    query["sort"] = f"-{column.name}" if sort == column.name else column.name
    direction = {column.name: "ascending", f"-{column.name}": "descending"}.get(sort, "")
    return Heading(column.heading, f"?{query.urlencode()}", direction)
