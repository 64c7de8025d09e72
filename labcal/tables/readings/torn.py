"""Numbers cut in two by the separator. Where the header has columns to spare, 1,5 fits as 1 and 5."""

import re
from collections.abc import Iterator

from labcal.language import message
from labcal.metrology import Notice, Refusal
from labcal.tables.faults import quote
from labcal.tables.grid import Layout, Row
from labcal.tables.marks import ALIKE
from labcal.tables.readings.columns import Columns
from labcal.tables.table import Table

_WHOLE = re.compile(r"[-+−]?[0-9]{1,20}")
_DECIMAL = re.compile(r"[-+−]?[0-9]{0,20}\.[0-9]{1,20}")
_DIGITS = re.compile(r"[0-9]{1,20}")
_LEADING_ZERO = re.compile(r"0\d+")


def check_torn_numbers(table: Table, columns: Columns) -> list[Notice]:
    """Refuse what is surely torn, and warn of the first pair of cells that may be."""
    if table.layout in (Layout.COMMA, Layout.SPACES):
        _refuse_leading_zeros(table, columns)
    if table.layout is not Layout.COMMA:
        return []
    return [
        Notice(
            "possible-decimal-comma",
            message(
                "Row %(row)s: “%(before)s,%(value)s” was read as two cells, %(before)s and %(value)s. "
                "If it is one number, save the file with semicolons between the cells.",
                row=row.number,
                before=row.cells[index],
                value=row.cells[index + 1],
            ),
        )
        for row, index in list(_doubtful_pairs(table, columns))[:1]
    ]


def _refuse_leading_zeros(table: Table, columns: Columns) -> None:
    """1,001 leaves a part that nobody would write alone, and so does 1 001."""
    suspects = {index for column in columns.inputs for index in (column.index, column.index + 1)}
    suspects = {index for index in suspects if 0 < index < len(table.header)}
    for row in table.rows:
        for index in suspects:
            before, text = row.cells[index - 1], row.cells[index]
            if _LEADING_ZERO.fullmatch(text) and _WHOLE.fullmatch(before) and "." not in "".join(row.cells):
                raise _torn(table, row, index)


def _doubtful_pairs(table: Table, columns: Columns) -> Iterator[tuple[Row, int]]:
    """A whole reading, and after it digits that are no repeat of it."""
    inputs, used = {column.index: column.input for column in columns.inputs}, columns.used
    for index, wanted in inputs.items():
        after = index + 1
        is_spare = after not in used
        if after == len(table.header) or not (is_spare or inputs.get(after) == wanted):
            continue
        intact = [row for row in table.rows if _DECIMAL.fullmatch(row.cells[index])]
        if is_spare and any(_DIGITS.fullmatch(row.cells[after]) for row in intact):
            continue
        for row in table.rows:
            whole, digits = row.cells[index], row.cells[after]
            if not (_WHOLE.fullmatch(whole) and _DIGITS.fullmatch(digits)):
                continue
            if is_spare and intact:
                raise _torn(table, row, after)
            if is_spare or _are_unlike(int(whole.replace("−", "-")), int(digits)):
                yield row, index


def _are_unlike(one: int, other: int) -> bool:
    return abs(one - other) > max(2, (ALIKE - 1) * abs(one))


def _torn(table: Table, row: Row, index: int) -> Refusal:
    cause = message(
        "“%(value)s” looks like the end of a number that begins in the cell before, with “%(before)s”. "
        "Separate the cells with semicolons or tabs.",
        value=quote(row.cells[index]),
        before=quote(row.cells[index - 1]),
    )
    return table.refusal(row, index, cause)
