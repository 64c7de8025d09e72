"""From text to rows of cells, under each separator that the text may use."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from labcal.language import message
from labcal.metrology import Refusal
from labcal.tables.faults import invalid
from labcal.tables.grid import Grid, Layout, Row, trim
from labcal.tables.limits import HEAD_ROWS, check_columns, check_rows
from labcal.tables.numbers import is_number

_LINE_END = re.compile(r"\r\r\n|\r\n?|[\x85\u2028]")
_FENCE = re.compile(r"^```\w*[ ]*$", re.MULTILINE)
_DECLARED_SEPARATOR = re.compile(r'"?sep=([\t;|,])"?[\t;, ]*$', re.IGNORECASE | re.MULTILINE)
_TEXT_FORMULA = re.compile(r'="([^"]*)"')
_WIDE_CELL = re.compile(r"[^ \t]+(?: [^ \t]+)*")
_NARROW_CELL = re.compile(r'"[^"]*"|[^ \t]+')
# In a line of words a repeat number and a unit belong to the heading before them.
_NARROW_HEADING = re.compile(r'"[^"]*"|[^ \t]+(?: \d+(?![^ \t]))?(?: [(\[][^()\[\]]*[)\]]| / [^ \t]+)?')
_WORD = re.compile(r'(?<![^ \t"])[^\W\d]')
_FIGURES = re.compile(r"\d[.,]\d|[ \t]\d+[ \t]+[-+]?\d")


def plain_lines(text: str) -> str:
    """With one kind of line end, and without the code fence that a table copied from a page brings along."""
    text = _LINE_END.sub("\n", text).lstrip("\ufeff").rstrip("\n ") + "\n"
    check_rows(text.count("\n"), allowance=HEAD_ROWS)
    return _FENCE.sub("", text) if "```" in text else text


def heads(text: str) -> Iterator[Grid]:
    """The first rows under each layout that the text may have, the least likely to be an accident first."""
    declared = _DECLARED_SEPARATOR.match(text)
    layouts = [Layout(declared[1])] if declared else [layout for layout in Layout if layout is not Layout.WORKBOOK]
    for layout in layouts:
        yield Grid(tuple(islice(_rows(text, layout), HEAD_ROWS)), layout)


def cut(text: str, layout: Layout) -> Grid:
    rows = []
    for row in _rows(text, layout):
        check_columns(len(row.cells))
        rows.append(row)
    if '"' in text and not layout.spaced:
        _check_quotes(text, layout)
    return Grid(tuple(rows), layout)


def _rows(text: str, layout: Layout) -> Iterator[Row]:
    text = _DECLARED_SEPARATOR.sub("", text, count=1) if _DECLARED_SEPARATOR.match(text) else text
    if layout.spaced:
        rows = (_spaced_row(number, line, layout) for number, line in enumerate(io.StringIO(text), 1))
    else:
        rows = (Row(number, tuple(map(_cell, record))) for number, record in _records(text, layout))
    return (row for row in rows if any(row.cells))


def _records(text: str, layout: Layout) -> Iterator[tuple[int, list[str]]]:
    number = 0
    try:
        for number, record in enumerate(
            csv.reader(io.StringIO(text), delimiter=layout.value, skipinitialspace=True), 1
        ):
            yield number, record
    except csv.Error:
        raise _runaway_cell(number + 1) from None


def _cell(text: str) -> str:
    # Exports write ="0012" to keep a spreadsheet from changing the text.
    formula = _TEXT_FORMULA.fullmatch(text) if text.startswith("=") else None
    return trim(formula[1] if formula else text)


def _spaced_row(number: int, line: str, layout: Layout) -> Row:
    line = line.rstrip()
    if layout is Layout.WIDE_SPACES:
        pattern = _WIDE_CELL
    else:
        pattern = _NARROW_HEADING if not _FIGURES.search(line) and len(_WORD.findall(line)) > 1 else _NARROW_CELL
    start = 2 if line.startswith("# ") else 0
    found = list(pattern.finditer(line, start))
    return Row(number, tuple(trim(cell[0].strip('"')) for cell in found), tuple(cell.span() for cell in found))


def _check_quotes(text: str, layout: Layout) -> None:
    """A stray quotation mark makes one cell of all that follows it, and those rows would vanish unnoticed."""
    end = "\x00"
    for number, record in _records(text + end, layout):
        for cell in record:
            if "\n" in cell and (cell.endswith(end) or _holds_a_row(cell, layout, len(record))):
                raise _runaway_cell(number)


def _holds_a_row(cell: str, layout: Layout, width: int) -> bool:
    lines = [line.split(layout.value) for line in cell.split("\n")[1:]]
    return any(len(line) >= width and any(is_number(part.strip()) for part in line) for line in lines)


def _runaway_cell(row: int) -> Refusal:
    return invalid(
        message(
            "A cell of row %(row)s runs on past the row's end. Look there for a quotation mark that is not closed.",
            row=row,
        ),
        str(row),
    )
