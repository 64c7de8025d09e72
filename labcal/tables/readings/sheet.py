"""From a file's bytes to its calibration points."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from labcal.language import message
from labcal.metrology import Notice, Refusal
from labcal.tables.faults import address, invalid, quote
from labcal.tables.grid import Row
from labcal.tables.locating import Located, locate
from labcal.tables.numbers import is_number, is_overload
from labcal.tables.readings.columns import Columns, InputColumn, Key, Matcher
from labcal.tables.readings.means import check_means
from labcal.tables.readings.needs import Needs
from labcal.tables.readings.notes import split_notes
from labcal.tables.readings.points import Cells, Gathered, Point, gather, no_readings
from labcal.tables.readings.torn import check_torn_numbers
from labcal.tables.readings.units import UnitReader
from labcal.tables.shaping import body_rows
from labcal.tables.table import Table

_MOST_ROWS_NAMED = 10


@dataclass(frozen=True)
class Sheet:
    points: tuple[Point, ...]
    warnings: tuple[Notice, ...]


def read_readings(data: bytes | str, budget: Mapping[str, Any], *, inputs: Collection[str] | None = None) -> Sheet:
    """Read the points of a file.

    With `inputs`, the file must have columns for just those, a point may lack readings, and the columns `function`
    and `range` tell points apart too.
    """
    needs = Needs.of(budget)
    if unknown := sorted(set(inputs or ()) - needs.inputs.keys()):
        raise Refusal("invalid-budget", message("The budget has no input %(name)s.", name=unknown[0]), "inputs")
    matcher = Matcher(needs, inputs)
    found = locate(data, matcher.score)
    if not found:
        raise invalid(matcher.no_header())
    columns = matcher.columns(found.header)
    rows, notes = split_notes(body_rows(found), columns)
    table = Table.of(found, rows, {wanted.unit for wanted in needs.inputs.values()})
    used = columns.used
    unused = [index for index in range(len(table.header)) if index not in used]
    _check_unheaded(table, columns, unused)
    doubts = check_torn_numbers(table, columns)
    cells, nominals = _numbers(table, columns, unused, UnitReader(table, found, needs.converts_units))
    builder = _PointBuilder(table, columns, cells, needs)
    gathered = gather(table, columns, nominals)
    doubts += check_means(table, columns, cells, gathered)
    points = tuple(builder.point(rows, partial=inputs is not None) for rows in gathered)
    if not points:
        cause = message("The file has no readings below its header, in row %(row)s.", row=found.header.number)
        raise invalid(cause, str(found.header.number))
    return Sheet(points, (*doubts, *_warnings(table, unused, notes, found)))


def _check_unheaded(table: Table, columns: Columns, unused: Sequence[int]) -> None:
    """A heading merged across its repeats is saved over the first alone."""
    after_readings = {column.index + 1 for column in columns.inputs}
    for index in after_readings.intersection(unused):
        if not table.header[index] and (row := next((row for row in table.rows if is_number(row.cells[index])), None)):
            cause = message(
                "“%(value)s” is under no heading, and may be a repeat of “%(neighbour)s”. Give its column a heading.",
                value=row.cells[index],
                neighbour=table.title(index - 1),
            )
            raise table.refusal(row, index, cause)


def _numbers(
    table: Table, columns: Columns, unused: Sequence[int], units: UnitReader
) -> tuple[Cells, Sequence[str | None]]:
    """The readings of each column in its input's unit, and the numbers of the point column."""
    conversions = {column.index: units.conversion(column) for column in columns.inputs}
    units.check_unit_columns(unused, list(conversions.values()))
    point = columns.keys.get(Key.POINT)
    labels = [] if point is None or point in conversions else [point]
    indices = [*conversions, *labels]
    numbers = table.numbers(
        indices,
        units={index: conversion.unit for index, conversion in conversions.items()},
        scales={index: float(conversion.factor) for index, conversion in conversions.items()},
        labels=labels,
    )
    written = {index: [row[at] for row in numbers] for at, index in enumerate(indices)}
    for index in conversions:
        for row, number in zip(table.rows, written[index], strict=True):
            if number and is_overload(number):
                cause = message(
                    "“%(value)s” is an instrument's code for an overload. Take the reading again, or empty the cell.",
                    value=row.cells[index],
                )
                raise table.refusal(row, index, cause)
    converted = {
        index: [number and conversion.apply(number) for number in written[index]]
        for index, conversion in conversions.items()
    }
    return converted, [None] * len(table.rows) if point is None else written[point]


class _PointBuilder:
    def __init__(self, table: Table, columns: Columns, cells: Cells, needs: Needs) -> None:
        self.table = table
        self.cells = cells
        self.unit = table.unit(columns.keys[Key.POINT]) if Key.POINT in columns.keys else None
        self.columns: dict[str, list[InputColumn]] = {}
        for column in columns.inputs:
            self.columns.setdefault(column.input.name, []).append(column)
        self.sets = [names for names in needs.simultaneous if self.columns.keys() & names]
        for names in self.sets:
            if absent := [name for name in names if name not in self.columns]:
                raise invalid(
                    message(
                        "%(names)s are read together, but the file has no column for %(name)s. Add it.",
                        names=", ".join(names),
                        name=absent[0],
                    )
                )
            # Readings pair up by repeat number, wherever their columns stand.
            for name in names:
                self.columns[name].sort(key=lambda column: column.heading.repeat or 0)

    def point(self, rows: Gathered, *, partial: bool) -> Point:
        label = rows.keys.get(Key.POINT)
        readings = {
            name: tuple(number for at in rows.positions for column in own if (number := self.cells[column.index][at]))
            for name, own in self.columns.items()
        }
        for name, taken in readings.items():
            if not taken and not partial:
                first = self.table.rows[rows.positions[0]]
                raise invalid(no_readings(name, label), address(first.number, self.columns[name][0].index))
        for names in self.sets:
            for position in rows.positions:
                self._check_set(names, position)
        return Point(label, readings, rows.keys.get(Key.FUNCTION), rows.keys.get(Key.RANGE), self.unit)

    def _check_set(self, names: Sequence[str], position: int) -> None:
        taken = {
            tuple(at for at, column in enumerate(self.columns[name]) if self.cells[column.index][position])
            for name in names
        }
        if len(taken) > 1:
            number = self.table.rows[position].number
            cause = message(
                "%(names)s are read together, but row %(row)s has only some of them. Complete the set, or remove it.",
                names=", ".join(names),
                row=number,
            )
            raise invalid(cause, str(number))


def _warnings(table: Table, unused: Sequence[int], notes: Sequence[Row], found: Located) -> Iterator[Notice]:
    for index in unused:
        if table.header[index] or any(row.cells[index] for row in table.rows):
            name = table.title(index)
            yield Notice(
                "unused-column", message("Column “%(column)s” belongs to no input, and was ignored.", column=name)
            )
    for row in notes[:_MOST_ROWS_NAMED]:
        text = quote(" ".join(row.filled))
        yield Notice(
            "unused-row",
            message("Row %(row)s is not a reading, and was ignored: “%(text)s”.", row=row.number, text=text),
        )
    if rest := [str(row.number) for row in notes[_MOST_ROWS_NAMED:]]:
        yield Notice("unused-row", message("These rows were ignored too: %(rows)s.", rows=quote(", ".join(rest))))
    for sheet in found.rival_sheets:
        yield Notice(
            "unused-sheet",
            message("Sheet “%(read)s” was read, and sheet “%(ignored)s” was ignored.", read=found.sheet, ignored=sheet),
        )
