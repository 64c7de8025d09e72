"""From an XLSX workbook to rows of cells.

openpyxl does the reading because it tells a formula's error from an empty cell and gives each cell's number format.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime, time
from decimal import Decimal
from typing import Any

from labcal.language import message
from labcal.metrology import Refusal
from labcal.tables.faults import invalid, too_large
from labcal.tables.grid import Grid, Layout, PaddedNumber, Row, StoredNumber, trim
from labcal.tables.limits import HEAD_ROWS, MAX_BYTES, MEGABYTE, check_rows
from labcal.tables.numbers import LARGEST_EXPONENT, decimal_text

# Empty cells count, up to the last one of each row: they take no room in the file, but do in memory.
MAX_CELLS = 5_000_000
LAST_ROW = 1_048_576

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_LITERAL_IN_FORMAT = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')
_PADDING_PART = re.compile(r'"[^"]*"|\\.|[-0/() ]')
_PADDING_FORMAT = re.compile(f"(?:{_PADDING_PART.pattern})+")


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


def sheets(data: bytes) -> list[Grid]:
    """The sheets that the user can see."""
    if data.startswith(_COMPOUND_FILE):
        raise invalid(
            message("The workbook has a password, or the old XLS format. Save it as XLSX or CSV, without a password.")
        )
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")
            return _read(_unpack(data))
    except Refusal:
        raise
    except Exception as problem:
        # A damaged workbook fails in zipfile, zlib, the XML parser or anywhere in openpyxl, with no common error.
        raise invalid(
            message("The file is damaged, or is not an XLSX workbook. Save it again as XLSX or CSV.")
        ) from problem


def _unpack(data: bytes) -> bytes:
    """The same archive without compression, so that nothing later can expand further than was checked here."""
    unpacked = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(unpacked, "w") as copy:
        if sum(part.file_size for part in archive.infolist()) > MAX_BYTES:
            raise too_large(
                message(
                    "The workbook unpacks to more than %(limit)s MB. Save the sheet that holds the table as CSV.",
                    limit=MAX_BYTES // MEGABYTE,
                )
            )
        for part in archive.infolist():
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile(part.filename)
            with archive.open(part) as stream:
                content = stream.read(part.file_size)
            # Entities would expand in the XML parser. No spreadsheet declares any.
            if b"<!ENTITY" in content.replace(b"\x00", b""):
                raise zipfile.BadZipFile(part.filename)
            copy.writestr(part.filename, content)
    return unpacked.getvalue()


def _read(archive: bytes) -> list[Grid]:
    results = _visible_sheets(archive, results=True)
    formulas = _visible_sheets(archive, results=False) if _FORMULA.search(archive) else [None] * len(results)
    grids = []
    cells = 0
    for sheet, formula_sheet in zip(results, formulas, strict=True):
        rows = []
        for number, texts in enumerate(_texts(sheet, formula_sheet), 1):
            cells += len(texts)
            if cells > MAX_CELLS or number > LAST_ROW:
                raise too_large(
                    message(
                        "Sheet “%(sheet)s” has cells far from its table. Copy the table to a new workbook.",
                        sheet=sheet.title,
                    )
                )
            if any(texts):
                check_rows(number, allowance=HEAD_ROWS)
                rows.append(Row(number, texts))
        grids.append(Grid(tuple(rows), Layout.WORKBOOK, sheet.title))
    return grids


def _visible_sheets(archive: bytes, *, results: bool) -> list[Any]:
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(archive), read_only=True, data_only=results, keep_links=False)
    visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    for sheet in visible:
        # Some programs declare a wrong size, which would cut rows off.
        sheet.reset_dimensions()
    return visible


def _texts(sheet: Any, formula_sheet: Any) -> Iterator[tuple[str, ...]]:
    if formula_sheet is None:
        return (tuple(map(_text, row)) for row in sheet.rows)
    return (tuple(map(_text_or_formula, *rows)) for rows in zip(sheet.rows, formula_sheet.rows, strict=True))


def _text_or_formula(result: Any, formula: Any) -> str:
    """A formula that no spreadsheet has calculated has no result, and must not pass for an empty cell."""
    if formula.data_type == "f" and result.value is None and result.data_type != "str":
        return formula.value if isinstance(formula.value, str) else "="
    return _text(result)


def _text(cell: Any) -> str:
    match cell.value:
        case None:
            return ""
        case bool(value):
            return str(value).upper()
        case int(value) | float(value):
            return _number(value, cell.number_format)
        case datetime() as moment if moment.time() == time():
            return moment.date().isoformat()
        case value:
            return trim(str(value))


def _number(value: float, number_format: str) -> str:
    number = Decimal(repr(value))
    if not number.is_finite() or abs(number.adjusted()) > LARGEST_EXPONENT:
        return repr(value)
    # A formula leaves binary noise, as in 0.30000000000000004, which a spreadsheet hides by showing 15 digits.
    shown = Decimal(f"{value:.15g}")
    if len(shown.as_tuple().digits) <= 12:
        number = shown
    if "%" in number_format and "%" in _LITERAL_IN_FORMAT.sub("", number_format):
        return StoredNumber(decimal_text(number.scaleb(2)) + "%")
    text = decimal_text(number)
    if text.isdecimal() and "00" in number_format and _PADDING_FORMAT.fullmatch(number_format):
        return _padded(text, number_format)
    return StoredNumber(text)


def _padded(digits: str, number_format: str) -> PaddedNumber:
    parts = _PADDING_PART.findall(number_format)
    filled = digits.zfill(parts.count("0"))
    surplus = len(filled) - parts.count("0") + 1
    places = iter([filled[:surplus], *filled[surplus:]] if "0" in parts else [])
    number = PaddedNumber(digits)
    number.shown = "".join(next(places) if part == "0" else part.strip('"').removeprefix("\\") for part in parts)
    return number
