"""A table from a user's file: its header, its rows, and its numbers."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

from labcal.language import Message, message
from labcal.metrology import Refusal
from labcal.tables import marks
from labcal.tables.faults import address, column_letter, invalid, quote
from labcal.tables.grid import Layout, Row, StoredNumber
from labcal.tables.headings import split_heading, stated_unit
from labcal.tables.limits import check_rows
from labcal.tables.locating import HeaderTest, Located, locate
from labcal.tables.numbers import Spelling, spell
from labcal.tables.shaping import body_rows, fit, starts_with_units


@dataclass(frozen=True)
class Table:
    """Every row has one trimmed text for each heading. Columns are given by their index, from 0."""

    header: tuple[str, ...]
    units: tuple[str, ...] | None
    rows: tuple[Row, ...]
    layout: Layout

    @classmethod
    def of(cls, found: Located, rows: Sequence[Row], known_units: Collection[str] = ()) -> "Table":
        fitted = fit(rows, found)
        units = fitted.pop(0).cells if starts_with_units(fitted, known_units) else None
        check_rows(len(fitted))
        return cls(found.header.cells[: found.header.extent or None], units, tuple(fitted), found.layout)

    def unit(self, column: int) -> str | None:
        """From the row of units, else from the heading."""
        return self.unit_below(column) or split_heading(self.header[column]).unit

    def unit_below(self, column: int) -> str | None:
        return stated_unit(self.units[column]) if self.units else None

    def title(self, column: int) -> str:
        """What a message calls the column."""
        return quote(self.header[column]) or column_letter(column)

    def numbers(
        self,
        columns: Sequence[int],
        *,
        units: Mapping[int, str] | None = None,
        scales: Mapping[int, float] | None = None,
        labels: Collection[int] = (),
    ) -> list[tuple[str | None, ...]]:
        """For each row, those columns as exact decimal texts, with None for an empty cell.

        Ask for all number columns at once: together they show the decimal mark. A cell may repeat its column's unit,
        which `units` overrides. `scales` bring columns in different units to one size. In the columns among `labels`,
        a cell that is no number gives None instead of a refusal.
        """
        written = {
            column: marks.NumberColumn(
                dict(self._spellings(column, (units or {}).get(column) or self.unit(column), column in labels)),
                (scales or {}).get(column, 1.0),
            )
            for column in columns
        }
        others = (cell for row in self.rows for column, cell in enumerate(row.cells) if column not in written)
        lone = len(self.header) == 1 and self.layout is not Layout.WORKBOOK
        try:
            numbers = marks.settle(written, None if lone else self.layout, others)
        except marks.MixedMarks as mixed:
            raise self._mixed_marks(*mixed.args) from None
        except marks.Ambiguous as ambiguous:
            position, column = ambiguous.args
            raise self._ambiguous(self.rows[position], column, written[column].cells[position][1]) from None
        return [tuple(numbers.get((position, column)) for column in columns) for position in range(len(self.rows))]

    def refusal(self, row: Row, column: int, cause: Message) -> Refusal:
        """A refusal of one cell, which says where it is."""
        return invalid(
            message(
                "Row %(row)s, column “%(column)s”: %(cause)s", row=row.number, column=self.title(column), cause=cause
            ),
            address(row.number, column),
        )

    def _spellings(self, column: int, unit: str | None, label: bool) -> Iterator[tuple[int, tuple[str, Spelling]]]:
        for position, row in enumerate(self.rows):
            text = row.cells[column]
            if not text:
                continue
            spelling = spell(text)
            if not spelling and unit:
                text = _without_unit(text, unit)
                spelling = spell(text)
            if spelling:
                yield position, (text, spelling)
            elif not label:
                raise self.refusal(row, column, _not_a_number(row.cells[column]))

    def _mixed_marks(self, position: int, column: int) -> Refusal:
        row = self.rows[position]
        cause = message(
            "“%(value)s” has another decimal mark than the numbers above it. Use one decimal mark throughout.",
            value=row.cells[column],
        )
        return self.refusal(row, column, cause)

    def _ambiguous(self, row: Row, column: int, spelling: Spelling) -> Refusal:
        cause = message(
            "“%(value)s” is ambiguous: it could be %(one)s or %(other)s, and the rest of the file does not show which. "
            "Use one decimal mark throughout and no thousands separator, or write one more decimal place.",
            value=row.cells[column],
            one=spelling.with_point,
            other=spelling.with_comma,
        )
        return self.refusal(row, column, cause)


def read_table(data: bytes | str, *, is_header: HeaderTest | None = None) -> Table:
    """Read a workbook, a text file or pasted text, whichever the content is.

    The header is the first row that `is_header` accepts; if it answers with counts, the row with the highest.
    """
    found = locate(data, is_header)
    if not found:
        raise invalid(message("No row of the file has the expected headings. Put them in a row above the data."))
    return Table.of(found, body_rows(found))


def _without_unit(text: str, unit: str) -> str:
    # A humidity in %RH is shown with a bare %.
    bare = text.removesuffix("%" if unit.startswith("%") and text.endswith("%") else unit).rstrip()
    return StoredNumber(bare) if isinstance(text, StoredNumber) else bare


def _not_a_number(text: str) -> Message:
    if text.startswith("="):
        return message(
            "the formula “%(value)s” has no result. Open the file in a spreadsheet and save it again.",
            value=quote(text),
        )
    if text.endswith("%"):
        return message(
            "“%(value)s” is a percentage, but the column is not in percent. "
            "Write a plain number, or put (%%) in the heading.",
            value=quote(text),
        )
    return message(
        "“%(value)s” is not a number. Correct it, or leave the cell empty if there is no value.", value=quote(text)
    )
