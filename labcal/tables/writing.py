"""Tables for spreadsheets. Text stays text: a cell that begins like a formula is never one."""

import csv
import io
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal

Value = str | int | Decimal | date | None

FORMULA_STARTS = ("=", "+", "-", "@")
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def write_csv(rows: Iterable[Sequence[Value]], *, decimal_mark: str = ".") -> bytes:
    """With a byte-order mark, and semicolons beside a decimal comma, as spreadsheets expect."""

    def text(value: Value) -> object:
        if isinstance(value, Decimal):
            return format(value, "f").replace(".", decimal_mark)
        return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(FORMULA_STARTS) else value

    file = io.StringIO()
    csv.writer(file, delimiter=";" if decimal_mark == "," else ",").writerows(map(text, row) for row in rows)
    return file.getvalue().encode("utf-8-sig")


def write_xlsx(rows: Iterable[Sequence[Value]]) -> bytes:
    """The first row is the heading."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    workbook = Workbook(write_only=True)
    sheet = workbook.create_sheet()
    sheet.freeze_panes = "A2"
    for number, row in enumerate(rows):
        cells = []
        for column, value in enumerate(row, start=1):
            cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("", value) if isinstance(value, str) else value)
            if isinstance(value, str):
                cell.data_type = "s"
            elif isinstance(value, Decimal) and (places := -int(value.as_tuple().exponent)) > 0:
                cell.number_format = "0." + "0" * places
            if number == 0:
                cell.font = Font(bold=True)
                sheet.column_dimensions[get_column_letter(column)].width = 22
            cells.append(cell)
        sheet.append(cells)
    file = io.BytesIO()
    workbook.save(file)
    return file.getvalue()
