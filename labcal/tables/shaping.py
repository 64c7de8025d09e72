"""Putting each cell of a row under its heading, or refusing the row."""

import re
from collections.abc import Collection, Sequence

from labcal.language import message
from labcal.tables.faults import address, invalid, quote
from labcal.tables.grid import Layout, Row
from labcal.tables.headings import is_common_unit, normalise, stated_unit, unbracket
from labcal.tables.locating import Located
from labcal.tables.numbers import is_number

UNIT_WORDS = frozenset({"unit", "units", "unidade", "unidades", "unid", "un"})

_RULE = re.compile(r"[-=_:+| ]{3,}")
_FIGURE = re.compile(r"\W{0,2}\d")
_SPLIT_NUMBER = re.compile(r"(?:^|,)[-+−]?\d+,\d+(?:,|$)")


def body_rows(found: Located) -> list[Row]:
    """The rows below the header, less the line that plain-text tables draw under it."""
    rows = list(found.body)
    ruled = rows and len(rows[0].filled) > 1 and all(map(_RULE.fullmatch, rows[0].filled))
    if ruled or (rows and found.header.extent > 1 and rows[0].extent == 1 and _RULE.fullmatch(rows[0].cells[0])):
        del rows[0]
    return rows


def starts_with_units(rows: Sequence[Row], known: Collection[str]) -> bool:
    """Whether the first row under the header holds units. `known` are the ones that the caller expects."""
    if not rows or any(is_number(unbracket(cell)) for cell in rows[0].cells):
        return False
    cells = {
        column: cell
        for column, cell in enumerate(rows[0].cells)
        if stated_unit(cell) and normalise(cell).strip(":.") not in UNIT_WORDS
    }
    if not cells:
        # One dash alone is how a meter shows an overload.
        return len(rows[0].filled) > 1
    units = [
        column for column, cell in cells.items() if unbracket(cell) != cell or is_common_unit(cell) or cell in known
    ]
    below = {column: next((row.cells[column] for row in rows[1:] if row.cells[column]), "") for column in cells}
    # An A above a B is the name of a point, not the ampere.
    over_figures = [column for column, text in below.items() if not text or _FIGURE.match(text)]
    return 2 * len(units) >= len(cells) and len(over_figures) == len(cells)


def fit(rows: Sequence[Row], found: Located) -> list[Row]:
    """Rows of exactly the header's width."""
    header = found.header
    width = header.extent or len(header.cells)
    edges = _column_edges(rows, width) if found.layout.spaced else []
    fitted = []
    for row in rows:
        if len(row.cells) > width:
            _check_surplus(row, width, found)
        elif len(row.cells) < width and found.layout.spaced:
            row = _aligned(row, edges)
        if len(row.cells) != width or row.spans:
            row = Row(row.number, row.cells[:width] + ("",) * (width - len(row.cells)))
        fitted.append(row)
    return fitted


def _check_surplus(row: Row, width: int, found: Located) -> None:
    line = ",".join(row.cells)
    by_commas = found.layout is Layout.COMMA and len(row.cells) > len(found.header.cells)
    # Even an empty cell too many can mean that a decimal comma has pushed the others along.
    if by_commas and _SPLIT_NUMBER.search(line) and (row.extent > width or "." not in line):
        raise invalid(
            message(
                "Row %(row)s has %(cells)s cells, but the header has %(width)s. If its numbers have decimal commas, "
                "save the file with semicolons between the cells, or put the numbers in quotation marks.",
                row=row.number,
                cells=len(row.cells),
                width=width,
            ),
            str(row.number),
        )
    if row.extent > width:
        raise invalid(
            message(
                "Row %(row)s has %(cells)s cells, but the header has %(width)s: “%(value)s” is under no heading. "
                "Give its column a heading, or remove it.",
                row=row.number,
                cells=row.extent,
                width=width,
                value=quote(row.cells[row.extent - 1]),
            ),
            address(row.number, row.extent - 1),
        )


def _column_edges(rows: Sequence[Row], width: int) -> list[tuple[int | None, int | None]]:
    """Where each column starts and ends in the line, if all full rows agree on it."""
    full = [row.spans for row in rows if len(row.spans) == width]
    # Single spaces do not set out columns: a missing cell only moves the next ones to the left.
    if not any(row[column + 1][0] - row[column][1] > 1 for row in full for column in range(width - 1)):
        return [(None, None)] * width
    edges = []
    for spans in zip(*full, strict=True):
        starts, ends = {span[0] for span in spans}, {span[1] for span in spans}
        edges.append((starts.pop() if len(starts) == 1 else None, ends.pop() if len(ends) == 1 else None))
    return edges


def _aligned(row: Row, edges: Sequence[tuple[int | None, int | None]]) -> Row:
    cells = [""] * len(edges)
    for text, (start, end) in zip(row.cells, row.spans, strict=True):
        columns = [column for column, edge in enumerate(edges) if start == edge[0] or end == edge[1]]
        if len(columns) != 1 or cells[columns[0]]:
            raise invalid(
                message(
                    "Row %(row)s has fewer cells than the header, and spaces do not show which are missing. "
                    "Separate the cells with tabs or semicolons.",
                    row=row.number,
                ),
                str(row.number),
            )
        cells[columns[0]] = text
    return Row(row.number, tuple(cells))
