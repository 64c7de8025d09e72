"""A table as a download, in the format that was asked for."""

from collections.abc import Iterable, Sequence

from django.http import HttpResponse
from django.utils.formats import get_format

from labcal.tables.writing import XLSX, Value, write_csv, write_xlsx
from labcal.ui.views import download


def export(rows: Iterable[Sequence[Value]], name: str, kind: str | None) -> HttpResponse:
    """The first row is the heading. Any `kind` but "csv" gives a workbook."""
    if kind == "csv":
        return download(write_csv(rows, decimal_mark=get_format("DECIMAL_SEPARATOR")), f"{name}.csv", "text/csv")
    return download(write_xlsx(rows), f"{name}.xlsx", XLSX)
