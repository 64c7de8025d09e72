"""Pasted text, a spreadsheet or a DCC, as tables whose columns can be picked."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from django.core.exceptions import ValidationError
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from labcal.tables import Row, Table, split_heading
from labcal.tables.faults import column_letter, quote
from labcal.tables.grid import Layout
from labcal.tables.headings import LONGEST_HEADING
from labcal.tables.locating import Located, locate
from labcal.tables.shaping import body_rows
from labcal.traceability.dcc import ResultTable, is_xml, read_dcc
from labcal.traceability.dcc.quantities import COVERAGE_FACTOR, EXPANDED
from labcal.traceability.dcc.results import MOST_COLUMNS
from labcal.traceability.entry.kinds import AFTER, BEFORE, FIGURES, Kind, kind_of, plain, ref_type_words
from labcal.traceability.entry.lines import check_length
from labcal.ui.refusals import engine_refusals

_FIGURE = re.compile(r"[±+−-]? ?[.,]?\d")
_TOTAL = re.compile(r"(?:total|sum|soma|mean|average|m[eé]dia):?", re.IGNORECASE)
_COVERAGE = re.compile(r"(?:[,;] ?)?\b(?:k ?= ?(?P<k>\d+(?:[.,]\d+)?)|(?:p ?= ?)?9[59](?:[.,]\d+)? ?%)[,;]?")


@dataclass(frozen=True)
class Column:
    heading: str
    kind: Kind | None
    units: tuple[str, ...]
    before_adjustment: bool = False
    k: str = ""
    """From a heading such as “U (k = 2)”."""
    quantity: int | None = None
    """In a DCC, the columns of one quantity share this."""


@dataclass(frozen=True)
class SourceTable:
    title: str
    columns: tuple[Column, ...]
    table: Table
    before_adjustment: bool = False
    is_dcc: bool = False
    """The last column of a DCC's table is the name of the result that each row belongs to."""

    def cells(self, column: int) -> list[str]:
        return [row.cells[column] for row in self.table.rows]


@dataclass(frozen=True)
class Source:
    tables: tuple[SourceTable, ...]
    details: Mapping[str, str] = field(default_factory=dict)
    """What it says of the certificate, by the name of the form's field."""
    identifications: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


def read_source(content: bytes) -> Source:
    if content.startswith(b"%PDF-"):
        raise ValidationError(_("A table cannot be read from a PDF. Copy it from the PDF and paste it here."))
    with engine_refusals():
        return _of_dcc(content) if is_xml(content) else _of_sheet(content)


def _of_dcc(content: bytes) -> Source:
    dcc = read_dcc(content, get_language() or "en")
    details = {name: getattr(dcc, name) for name in ("issuer", "accreditation", "number", "date", "valid_until")}
    texts = {name: str(value or "") for name, value in details.items()}
    return Source(tuple(map(_of_result, dcc.tables)), texts, dcc.identifications)


def _of_result(result: ResultTable) -> SourceTable:
    columns: list[Column] = []
    for series in result.columns:
        names = [*ref_type_words(series.ref_type), series.name]
        kind = next(filter(None, map(kind_of, names)), None)
        heading = series.name or names[0] or column_letter(len(columns))
        if symbol := {EXPANDED: "U", COVERAGE_FACTOR: "k"}.get(series.ref_type):
            heading = f"{symbol} · {series.name}" if series.name else symbol
        if units := ", ".join(filter(None, dict.fromkeys(series.units))):
            heading += f" ({units})"
        before = any(BEFORE.search(plain(name)) for name in names) and not result.before_adjustment
        columns.append(Column(heading, kind, series.units, before, quantity=series.quantity))
    columns.append(Column(_("Name of the result"), None, ("",) * len(result.titles)))
    cells = zip(*(series.cells for series in result.columns), result.titles, strict=True)
    rows = tuple(Row(number, row) for number, row in enumerate(cells, start=1))
    table = Table(tuple(column.heading for column in columns), None, rows, Layout.WORKBOOK)
    title = quote(", ".join(dict.fromkeys(result.titles)))
    return SourceTable(title, tuple(columns), table, result.before_adjustment, is_dcc=True)


def _of_sheet(content: bytes) -> Source:
    found = locate(content, _known_headings) or locate(content, None)
    found = found and _with_first_lines(found)
    body = [row for row in body_rows(found) if row.filled != found.header.filled] if found else []
    remarks = _remarks(body, found.header) if found else []
    if not found or len(body) == len(remarks):
        raise ValidationError(
            _("No table of figures was found. It needs a nominal value, a figure and U on each line.")
        )
    check_length(len(body) - len(remarks) - 1)
    left_out = {row.number for row in remarks}
    table = Table.of(found, [row for row in body if row.number not in left_out])
    if len(table.header) > MOST_COLUMNS:
        raise ValidationError(_("The table has more than %(limit)s columns. Remove some.") % {"limit": MOST_COLUMNS})
    notes = [
        _("Row %(row)s is no point and was left out: “%(text)s”.") % {"row": row.number, "text": quote(row.filled[0])}
        for row in remarks[:10]
    ]
    notes += [_("Sheet “%(sheet)s” was not read.") % {"sheet": sheet} for sheet in found.rival_sheets]
    columns = tuple(_sheet_column(table, index) for index in range(len(table.header)))
    return Source((SourceTable(found.sheet or "", columns, table),), notes=tuple(notes))


def _remarks(body: Sequence[Row], header: Row) -> list[Row]:
    """Totals, and lone texts. A lone function or range with lines below it stays, for them to continue."""
    grouping = (Kind.FUNCTION, Kind.STAGE, Kind.RANGE)
    groups = [at for at, cell in enumerate(header.cells[:MOST_COLUMNS]) if kind_of(_name_and_unit(cell)[0]) in grouping]

    def is_remark(row: Row) -> bool:
        heads_group = row is not body[-1] and any(map(row.cell, groups))
        return len(row.filled) == 1 and not _figures(row) and not heads_group

    return [row for row in body if row.filled and (is_remark(row) or _TOTAL.fullmatch(row.filled[0]))]


def _figures(row: Row) -> int:
    return sum(bool(_FIGURE.match(cell)) for cell in row.cells)


def _with_first_lines(found: Located) -> Located:
    """Lines such as “10 V, 10.001 V” look like a header to the reader of files, but are the table's first."""
    if _figures(found.header) < 2 or _known_headings(found.header.cells):
        return found
    rows = (*(row for row in found.titles if _figures(row) > 1), found.header, *found.body)
    return replace(found, header=Row(0, ("",) * max(row.extent for row in rows)), body=rows)


def _known_headings(cells: Sequence[str]) -> int:
    """Only what a line needs counts, or “Nominal value” cut at its space would score as two headings."""
    kinds = {kind_of(_name_and_unit(cell)[0]) for cell in cells[:MOST_COLUMNS] if cell}
    score = min(2, len(kinds & FIGURES)) + (Kind.EXPANDED in kinds)
    return score if score > 1 else 0


def _name_and_unit(heading: str) -> tuple[str, str]:
    text = _COVERAGE.sub("", heading[:LONGEST_HEADING]).replace("±", "")
    text = re.sub(r"\( *(?:U *)?\)|\[ *\]", "", text)
    for stage in (BEFORE, AFTER):
        text = re.sub(stage.pattern.replace("apos", "ap[oó]s"), "", text, flags=re.IGNORECASE)
    parts = split_heading(text.replace("()", "").strip(" ,-"))
    return parts.name or heading, parts.unit or ""


def _sheet_column(table: Table, index: int) -> Column:
    heading = table.header[index][:LONGEST_HEADING]
    name, unit = _name_and_unit(heading)
    below = table.unit_below(index)
    coverage = next((found["k"] for found in _COVERAGE.finditer(heading) if found["k"]), "")
    return Column(
        quote(f"{heading} ({below})" if below else heading) or column_letter(index),
        kind_of(name),
        (below or unit,) * len(table.rows),
        bool(BEFORE.search(plain(heading))),
        coverage.replace(",", "."),
    )
