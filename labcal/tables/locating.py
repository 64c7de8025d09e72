"""Which sheet, encoding and separator hold the table, and at which row it starts."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from labcal.language import message
from labcal.tables import delimited, workbook
from labcal.tables.encoding import Decoding, decodings, reads_well
from labcal.tables.faults import invalid
from labcal.tables.grid import Grid, Layout, Row
from labcal.tables.limits import HEAD_ROWS, check_size
from labcal.tables.numbers import is_number

HeaderTest = Callable[[Sequence[str]], int]

_ORDINAL = re.compile(r"[^\W\d]{0,3}[ #]?(\d{1,3})[ºª°]?")


@dataclass(frozen=True)
class Located:
    """A table as it stands in its file. `rival_sheets` have a header too, though a poorer one."""

    titles: tuple[Row, ...]
    header: Row
    body: tuple[Row, ...]
    layout: Layout
    score: int
    sheet: str | None = None
    rival_sheets: tuple[str, ...] = ()


def locate(data: bytes | str, is_header: HeaderTest | None) -> Located | None:
    """None if no row is a header. Where `is_header` gives numbers, the highest wins."""
    check_size(len(data))
    if isinstance(data, bytes) and workbook.is_workbook(data):
        return _in_workbook(workbook.sheets(data), is_header)
    decoding, layout = _best_cut([Decoding.of(data)] if isinstance(data, str) else decodings(data), is_header)
    text = delimited.plain_lines(decoding.whole())
    if not text.strip():
        raise invalid(message("The file is empty. Save or export it again."))
    found = _in_grid(delimited.cut(text, layout), is_header) if layout else None
    if found and found.layout is Layout.SPACES and _one_number_a_row(found, " "):
        raise invalid(
            message(
                "“%(value)s” could be one number or several. Separate cells with tabs, or take out the spaces.",
                value=" ".join(found.body[0].cells),
            )
        )
    return found


def has_number(row: Row) -> bool:
    return any(map(is_number, row.cells))


def _best_cut(candidates: Iterable[Decoding], is_header: HeaderTest | None) -> tuple[Decoding, Layout | None]:
    """The decoding and layout that give the best header; without one, the likeliest decoding."""
    best: tuple[tuple[int, ...], Located, Decoding] | None = None
    tried: dict[str, Decoding] = {}
    for decoding in candidates:
        if tried.setdefault(decoding.start, decoding) is not decoding:
            continue
        for head in delimited.heads(delimited.plain_lines(decoding.start)):
            found = _in_grid(head, is_header)
            if found and _is_credible(found, is_header):
                rank = found.score, *_fitness(found)
                if not best or rank > best[0]:
                    best = rank, found, decoding
        if best and reads_well(" ".join(best[1].header.cells)):
            break
    return (best[2], best[1].layout) if best else (next(iter(tried.values())), None)


def _in_workbook(sheets: Sequence[Grid], is_header: HeaderTest | None) -> Located | None:
    tables = [found for sheet in sheets if (found := _in_grid(sheet, is_header))]
    # Neither a blank form nor a page of notes is a rival to a sheet with figures.
    tables = [found for found in tables if any(map(has_number, found.body))] or [
        found for found in tables if found.body or len(tables) == 1
    ]
    if not tables:
        return None
    best = max(tables, key=lambda found: found.score)
    equals = [f"“{found.sheet}”" for found in tables if found.score == best.score]
    if len(equals) > 1:
        raise invalid(
            message(
                "Sheets %(sheets)s each hold such a table. Hide the ones that are not to be read, or save one alone.",
                sheets=", ".join(equals),
            )
        )
    return replace(best, rival_sheets=tuple(str(found.sheet) for found in tables if found is not best))


def _in_grid(grid: Grid, is_header: HeaderTest | None) -> Located | None:
    rows = grid.rows
    found = _tested_header(rows[:HEAD_ROWS], is_header) if is_header else _likely_header(rows[:HEAD_ROWS])
    if not found:
        return None
    header, score = found
    titles = tuple(row for row in rows[:HEAD_ROWS] if row.number < header.number)
    body = tuple(row for row in rows if row.number > header.number)
    if body and (numbered := _with_repeat_numbers(header, body[0])):
        header, body = numbered, body[1:]
    return Located(titles, header, body, grid.layout, score, grid.sheet)


def _tested_header(rows: Sequence[Row], is_header: HeaderTest) -> tuple[Row, int] | None:
    best, best_score = None, 0
    for position, row in enumerate(rows):
        if all(map(is_number, row.filled)):
            continue
        score = int(is_header(row.cells))
        above = rows[position - 1] if position and rows[position - 1].number == row.number - 1 else None
        if above and not row.spans and not has_number(row) and not has_number(above):
            # Headings merged over two rows are saved in the upper one.
            width = max(len(row.cells), len(above.cells))
            stacked = Row(row.number, tuple(row.cell(column) or above.cell(column) for column in range(width)))
            stacked_score = int(is_header(stacked.cells))
            if score and stacked_score > score:
                row, score = stacked, stacked_score
        below_best = best is not None and best.number == row.number - 1 and len(row.filled) > len(best.filled)
        if score > best_score or (score == best_score and below_best):
            best, best_score = row, score
    return (best, best_score) if best else None


def _likely_header(rows: Sequence[Row]) -> tuple[Row, int] | None:
    """The fullest row before the figures begin. A block of bare figures gets a header of empty texts."""
    if not rows:
        return None
    usual = Counter(len(row.filled) for row in reversed(rows)).most_common(1)[0][0]
    start = next((at for at, row in enumerate(rows) if has_number(row) and len(row.filled) >= usual), len(rows))
    header = max(rows[:start], key=lambda row: len(row.filled), default=None)
    if not header or 2 * len(header.filled) <= usual:
        header = rows[start]
        if all(map(is_number, header.filled)):
            first = next(row for row in rows if all(map(is_number, row.filled)))
            header = Row(first.number - 1, ("",) * max(row.extent for row in rows))
    in_columns = len(header.cells) > 1 and 2 * sum(len(row.cells) > 1 for row in rows) > len(rows)
    only_figures = all(is_number(cell) for row in rows for cell in row.filled)
    return header, 1 + in_columns + only_figures


def _with_repeat_numbers(header: Row, below: Row) -> Row | None:
    """A heading merged across its repeats, which the next row numbers 1, 2, 3."""
    cells = list(header.cells) + [""] * (len(below.cells) - len(header.cells))
    name, count = "", 0
    for column, text in enumerate(below.cells):
        if not text:
            name = ""
            continue
        if cells[column]:
            name, count = cells[column], 0
        count += 1
        ordinal = _ORDINAL.fullmatch(text)
        if not name or not ordinal or int(ordinal[1]) != count:
            return None
        cells[column] = f"{name} {count}"
    # With no empty cell beside them, the numbers could as well be the first readings.
    merged = count > 1 and not below.cells[0]
    return Row(below.number, tuple(cells)) if merged else None


def _is_credible(found: Located, is_header: HeaderTest | None) -> bool:
    """Any sentence falls apart at its spaces, and any decimal comma at its comma: the rows below must agree."""
    if found.layout.spaced:
        width = len(found.header.cells)
        return width > 1 and any(
            len(row.cells) > 1
            and (len(row.cells) == width or is_header is not None)
            and 2 * sum(map(is_number, row.cells)) >= len(row.cells)
            and not any(cell.endswith((",", ";")) for cell in row.cells)
            for row in found.body[:3]
        )
    return found.layout is not Layout.COMMA or not _one_number_a_row(found, ",")


def _one_number_a_row(found: Located, separator: str) -> bool:
    """Whether the rows of a block without a header are also numbers when they are left whole."""
    return not found.header.filled and all(is_number(separator.join(row.cells)) for row in found.body)


def _fitness(found: Located) -> tuple[bool, bool, bool]:
    """Between equally good headers: columns before none, a separator before spaces, rows of the header's width."""
    width = len(found.header.cells)
    in_columns = width > 1
    same_width = any(len(row.cells) == width for row in found.body[:10])
    return in_columns, in_columns and not found.layout.spaced, in_columns and same_width
