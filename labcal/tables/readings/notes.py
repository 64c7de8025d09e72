"""Rows below the header that are no readings: comments, closing remarks, and means that a spreadsheet worked out."""

import re
from collections.abc import Sequence

from labcal.language import message
from labcal.tables.faults import address, invalid, quote
from labcal.tables.grid import Row
from labcal.tables.headings import normalise, split_heading
from labcal.tables.numbers import is_number
from labcal.tables.readings.columns import Columns, Key

_SUMMARY = re.compile(
    r"(?:mean|average|avg|medias?|mediana?|std\.? ?(?:dev\w*)?|stdev|sd|standard deviation|desv\w*\.?(?:[ -]?pad\w*)?"
    r"|dp|total|sum|soma|variance|variancia|uncertainty|incerteza|count|contagem|valor medio)"
    r"(?: value| aritmetica| geral| (?:of|d[aeo]s?) .*)?\.?"
)
# These are also names of points: a balance is calibrated at Min and Max.
_EXTREME = re.compile(r"(?:min|max)(?:imum|im[oa])?\.?|n|s|range|amplitude")
_COMMENT = re.compile(r"#(?: |$|[^\W\d][a-z])|//")
_LABELLED = re.compile(r"[^\W\d][^\d:]*:(?: |$)")
_SENTENCE = re.compile(r"[^\W\d]{2}.* .*[^\W\d]{2}")
_FAILED_READING = re.compile(r"-?o\.?l\.?|ovl?d?|over.*|#.*|-+|nan", re.IGNORECASE)
_DIGIT = re.compile(r"\d")


def split_notes(rows: Sequence[Row], columns: Columns) -> tuple[list[Row], list[Row]]:
    """The rows of readings, and the others. A row that could hold a mistyped reading is never among the others."""
    notes = [row for row in rows if _COMMENT.match(row.cells[0]) and not _has_figures(row, columns)]
    kept = _without(rows, notes)
    end = len(kept)
    point = columns.keys.get(Key.POINT)
    numbered = point is not None and any(is_number(row.cell(point)) for row in kept)
    while end > 1 and _is_remark(kept[end - 1], columns, numbered):
        end -= 1
    if end == len(kept):
        end = _start_of_closing_block(kept, columns)
    notes += kept[end:] + _summaries(kept[:end], columns)
    return _without(rows, notes), sorted(notes, key=lambda row: row.number)


def _without(rows: Sequence[Row], notes: Sequence[Row]) -> list[Row]:
    numbers = {row.number for row in notes}
    return [row for row in rows if row.number not in numbers]


def _has_figures(row: Row, columns: Columns) -> bool:
    cells = [row.cell(column.index) for column in columns.inputs]
    return any(is_number(cell) or (_FAILED_READING.fullmatch(cell) and not _COMMENT.match(cell)) for cell in cells)


def _is_remark(row: Row, columns: Columns, numbered_points: bool) -> bool:
    lead = next(column for column, cell in enumerate(row.cells) if cell)
    text = row.cells[lead]
    if is_number(text) or lead > min(columns.used):
        return False
    if _LABELLED.match(text):
        return not _has_figures(row, columns) or (text.endswith(":") and len(row.filled) <= 3 and numbered_points)
    if _has_figures(row, columns) or not numbered_points:
        return False
    return lead == columns.keys[Key.POINT] and bool(_SENTENCE.match(text) or not _DIGIT.search(text))


def _start_of_closing_block(rows: Sequence[Row], columns: Columns) -> int:
    """Sentences that an empty row sets apart from the table."""
    start = len(rows)
    for position in range(len(rows) - 1, 0, -1):
        row = rows[position]
        if any(is_number(row.cell(index)) for index in columns.used) or not _SENTENCE.match(" ".join(row.filled)):
            break
        if row.number > rows[position - 1].number + 1:
            start = position
    return start


def _summaries(rows: Sequence[Row], columns: Columns) -> list[Row]:
    """Rows labelled as a mean or the like, in a column that otherwise holds numbers or nothing."""
    point = columns.keys.get(Key.POINT)
    found: list[Row] = []
    for index in range(max((len(row.cells) for row in rows), default=0)):
        if index in columns.used and index != point:
            continue
        words = {text for row in rows if (text := row.cell(index)) and not _DIGIT.search(text)}
        names = {text: normalise(split_heading(text).name) for text in words}
        summaries = {text for text, name in names.items() if _SUMMARY.fullmatch(name)}
        if not words or rows[0].cell(index) in summaries:
            continue
        labels = summaries | {text for text, name in names.items() if _EXTREME.fullmatch(name)}
        pointless = [row for row in rows if point in (None, index) or not is_number(row.cell(point or 0))]
        if summaries and labels == words:
            found += [row for row in pointless if row.cell(index) in labels]
        elif index != point:
            # A word that ends a first column of row numbers is a label too, in whatever language.
            counts_rows = index == 0 and is_number(rows[0].cell(0)) and rows[-1].cell(0) in words
            suspects = [
                row for row in pointless if _has_figures(row, columns) and (point is None or not row.cell(point))
            ]
            _refuse_unclear(suspects, index, words if counts_rows else summaries)
    return list({row.number: row for row in found}.values())


def _refuse_unclear(rows: Sequence[Row], index: int, labels: set[str]) -> None:
    for row in rows:
        if row.cell(index) in labels:
            cause = message(
                "Row %(row)s is labelled “%(label)s”, so it may not be a reading. Remove the row, or the label.",
                row=row.number,
                label=quote(row.cell(index)),
            )
            raise invalid(cause, address(row.number, index))
