"""Rows of cells as a file holds them, before anything is known of their meaning."""

import unicodedata
from dataclasses import dataclass
from enum import Enum

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u202a\u202c\u2060\u00ad"))


class StoredNumber(str):
    """The text of a number that a workbook stores as one, so its decimal mark is not in doubt: 1.001, or 0.5%."""

    __slots__ = ()


class PaddedNumber(StoredNumber):
    """A whole number that its cell's format fills with zeros, as codes and serials are: 42 is `shown` as 00042."""

    __slots__ = ("shown",)
    shown: str


class Layout(Enum):
    """What sets cells apart. The value of a one-character layout is its separator."""

    TAB = "\t"
    SEMICOLON = ";"
    PIPE = "|"
    COMMA = ","
    WIDE_SPACES = "wide spaces"
    SPACES = "spaces"
    WORKBOOK = "workbook"

    @property
    def spaced(self) -> bool:
        return self in (Layout.WIDE_SPACES, Layout.SPACES)


@dataclass(frozen=True, slots=True)
class Row:
    """`number` counts from 1, as a spreadsheet does. `spans` tell where cells stand in a line set out with spaces."""

    number: int
    cells: tuple[str, ...]
    spans: tuple[tuple[int, int], ...] = ()

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @property
    def extent(self) -> int:
        """The number of cells up to the last one that is filled."""
        extent = len(self.cells)
        while extent and not self.cells[extent - 1]:
            extent -= 1
        return extent

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Grid:
    """The rows that are not empty, of one sheet or of a text cut in one way."""

    rows: tuple[Row, ...]
    layout: Layout
    sheet: str | None = None


def trim(cell: str) -> str:
    # A Mac may write an accent apart from its letter, which looks the same and compares differently.
    return (cell if cell.isascii() else unicodedata.normalize("NFC", cell.translate(_INVISIBLE))).strip()
