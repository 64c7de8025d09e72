"""The unit of a column of readings, and the factor that brings it to its input's."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Context, Decimal
from itertools import product

from labcal.language import Message, message
from labcal.metrology import Refusal, conversion_factor, same_scale
from labcal.tables.faults import address, quote
from labcal.tables.grid import Row
from labcal.tables.headings import is_common_unit, normalise, split_heading, unbracket
from labcal.tables.locating import Located, has_number
from labcal.tables.numbers import decimal_text
from labcal.tables.readings.columns import InputColumn
from labcal.tables.shaping import UNIT_WORDS
from labcal.tables.table import Table

# Wide enough for the product of the longest number and any factor to be exact.
_EXACT = Context(prec=300)
_LONGEST_SYMBOL = 4
_UNIT_IN_TITLE = re.compile(r"(?i:units?|unidades?) ?[:=] ?(\S+)")


@dataclass(frozen=True)
class Conversion:
    unit: str
    factor: Decimal

    def apply(self, number: str) -> str:
        return number if self.factor == 1 else decimal_text(_EXACT.multiply(Decimal(number), self.factor))


@dataclass(frozen=True)
class UnitReader:
    """Where `converts` is false, the budget's units are mere labels."""

    table: Table
    found: Located
    converts: bool

    def conversion(self, column: InputColumn) -> Conversion:
        target = column.input.unit
        heading = self.table.header[column.index]
        stated = column.heading.unit
        # The budget may list a heading complete with its unit.
        if not stated and (unit := split_heading(heading).unit) and self._factor(unit, target):
            stated = unit
        units = [unit for unit in (stated, self.table.unit_below(column.index)) if unit]
        if not units:
            self._check_titles(column)
            return Conversion(target, Decimal(1))
        factors = [self._required_factor(unit, column) for unit in units]
        if factors[0] != factors[-1]:
            cause = message(
                "Column “%(column)s” is in %(unit)s by its heading, but in %(other)s by the row below. Remove one.",
                column=quote(heading),
                unit=units[0],
                other=units[-1],
            )
            raise self._mismatch(cause, column)
        return Conversion(units[0], factors[0])

    def check_unit_columns(self, unused: Sequence[int], conversions: Sequence[Conversion]) -> None:
        """To ignore a column that says "mV" beside readings taken for volts would be to misread them."""
        for index in unused:
            if normalise(split_heading(self.table.header[index]).name) not in UNIT_WORDS:
                continue
            rows = {row.cells[index]: row for row in reversed(self.table.rows) if row.cells[index]}
            for unit, row in rows.items():
                factors = {self._factor(unit, conversion.unit) for conversion in conversions} - {None}
                if 1 not in factors and (factors or is_common_unit(unit)):
                    cause = message(
                        "Row %(row)s gives the unit %(unit)s in column “%(column)s”, but units are read from the "
                        "headings. Put the unit in the heading of each column of readings, in brackets.",
                        row=row.number,
                        unit=quote(unit),
                        column=self.table.title(index),
                    )
                    raise Refusal("unit-mismatch", cause, address(row.number, index))

    def _check_titles(self, column: InputColumn) -> None:
        for row in self.found.titles:
            unit = _unit_over(row, column.index)
            if unit and self._factor(unit, column.input.unit) not in (None, 1):
                cause = message(
                    "Row %(row)s speaks of %(unit)s, but column “%(column)s” states no unit and would be read in "
                    "%(target)s. Put its unit in the heading, in brackets.",
                    row=row.number,
                    unit=unit,
                    column=self.table.title(column.index),
                    target=column.input.unit,
                )
                raise self._mismatch(cause, column)

    def _required_factor(self, unit: str, column: InputColumn) -> Decimal:
        target = column.input.unit
        names = {"column": self.table.title(column.index), "unit": quote(unit), "name": column.input.name}
        factor = self._factor(unit, target)
        capitals = len(column.heading.name) > 2 and column.heading.name.isupper() and unit.isupper() and unit.isascii()
        if factor is None or (capitals and factor != 1):
            factors = self._factors_in_any_case(unit, target) or {factor} - {None}
            if len(factors) > 1:
                cause = message(
                    "In column “%(column)s”, the letter case of the unit %(unit)s leaves its size in doubt. "
                    "Write the heading with capitals and small letters, as in mV or MV.",
                    column=names["column"],
                    unit=names["unit"],
                )
                raise self._mismatch(cause, column)
            factor = next(iter(factors), None)
        if factor is not None:
            return factor
        if not target:
            cause = message(
                "Column “%(column)s” is in %(unit)s, but input %(name)s has no unit. Give the input its unit, or "
                "take the unit out of the heading.",
                **names,
            )
        else:
            cause = message(
                "Column “%(column)s” is in %(unit)s, which cannot be converted to %(target)s, the unit of input "
                "%(name)s. Correct the heading, or give the readings in %(target)s.",
                target=target,
                **names,
            )
        raise self._mismatch(cause, column)

    def _factors_in_any_case(self, unit: str, target: str) -> set[Decimal | None]:
        """For a header whose letter case was changed as a whole."""
        if unit.casefold() == target.casefold() and (unit.islower() or unit.isupper()):
            return {Decimal(1)}
        if len(unit) > _LONGEST_SYMBOL or not (unit.islower() or unit.isupper()):
            return set()
        spellings = {"".join(letters) for letters in product(*((letter.lower(), letter.upper()) for letter in unit))}
        return {self._factor(spelling, target) for spelling in spellings} - {None}

    def _factor(self, unit: str, target: str) -> Decimal | None:
        if unicodedata.normalize("NFKC", unit) == unicodedata.normalize("NFKC", target):
            return Decimal(1)
        try:
            if not self.converts or not same_scale(unit, target):
                return None
            # Factors between units are short decimals; the last binary digits are noise.
            return Decimal(f"{conversion_factor(unit, target):.15g}").normalize()
        except Refusal:
            return None

    def _mismatch(self, cause: Message, column: InputColumn) -> Refusal:
        return Refusal("unit-mismatch", cause, address(self.found.header.number, column.index))


def _unit_over(row: Row, column: int) -> str | None:
    """The unit named by the title, or the heading of a group of columns, that stands over the column."""
    title = next((cell for cell in reversed(row.cells[: column + 1]) if cell), "")
    if has_number(row):
        return None
    named = _UNIT_IN_TITLE.search(title)
    unit = named[1] if named else split_heading(title).unit or unbracket(title)
    return unit if is_common_unit(unit) else None
