"""A worksheet that is written from top to bottom. Only a `Formula` is ever a formula."""

import math
from dataclasses import dataclass

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter, quote_sheetname

INFINITE = "∞"
_BOLD, _BLUE = Font(name="Calibri", size=11, bold=True), Font(name="Calibri", size=11, color="0000FF")
_SHADE, _RIGHT = PatternFill("solid", fgColor="E8F0F8"), Alignment(horizontal="right", indent=1)


@dataclass(frozen=True)
class Formula:
    """In `text`, # stands for the number of its own row."""

    text: str
    style: str = "General"


@dataclass(frozen=True)
class Given:
    """A figure that formulas start from, and that a reader may change."""

    value: float | None


Cell = Formula | Given | str | float | None


class Sheet:
    def __init__(self, workbook: Workbook, title: str, widths: tuple[int, ...]) -> None:
        self._sheet = workbook.create_sheet(title)
        self._sheet.page_setup.orientation = "landscape"
        self._sheet.page_setup.fitToHeight = 0
        self._sheet.sheet_properties.pageSetUpPr.fitToPage = True
        for column, width in enumerate(widths, start=1):
            self._sheet.column_dimensions[get_column_letter(column)].width = width
        self.prefix = quote_sheetname(self._sheet.title) + "!"
        self.last = 0

    def add(self, *cells: Cell) -> int:
        """Returns the row's number."""
        self.last += 1
        for column, content in enumerate(cells, start=1):
            self.put(self.last, column, content)
        return self.last

    def title(self, text: str) -> None:
        self.last += bool(self.last)
        self._sheet.cell(self.add(text), 1).font = _BOLD

    def heading(self, *labels: str) -> None:
        row = self.add(*labels)
        self._sheet.row_dimensions[row].height = 32
        for column in range(1, len(labels) + 1):
            cell = self._sheet.cell(row, column)
            cell.font, cell.fill, cell.alignment = _BOLD, _SHADE, Alignment(wrap_text=True, horizontal="center")

    def put(self, row: int, column: int, content: Cell) -> None:
        cell = self._sheet.cell(row, column)
        if isinstance(content, Formula):
            cell.value = "=" + content.text.replace("#", str(row))
            cell.number_format, cell.alignment = content.style, _RIGHT
        elif isinstance(content, Given):
            self.put(row, column, content.value)
            cell.font = _BLUE
        elif isinstance(content, str):
            cell.value = ILLEGAL_CHARACTERS_RE.sub("", content).replace("\ufffe", "").replace("\uffff", "")
            # The prefix keeps it text even after somebody edits the cell.
            cell.data_type, cell.quotePrefix = "s", True
        elif content is not None:
            cell.value, cell.alignment = INFINITE if math.isinf(content) else float(content), _RIGHT
