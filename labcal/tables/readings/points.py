"""Calibration points, and how a table's rows are gathered into them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from labcal.language import Message, message
from labcal.tables.faults import invalid, quote
from labcal.tables.grid import Row
from labcal.tables.readings.columns import Columns, Key
from labcal.tables.table import Table

_FAILED_FORMULA = re.compile(r"#[^\W\d][\w/.]*[!?]|#N/[AD]|#+|=.*|Err:\d+|[+-]?(?:nan|inf|infinity)|n/a", re.IGNORECASE)

Cells = Mapping[int, Sequence[str | None]]
"""The readings of each column, row by row."""


@dataclass(frozen=True)
class Point:
    """`readings` are exact decimal texts in each input's own unit; `unit` is that of the `point` column."""

    point: str | None
    readings: Mapping[str, tuple[str, ...]]
    function: str | None = None
    range: str | None = None
    unit: str | None = None

    def budget(self, budget: Mapping[str, Any]) -> dict[str, Any]:
        """A copy of the budget, with this point's readings in place of the sample figures."""
        filled = deepcopy(dict(budget))
        for name, readings in self.readings.items():
            if not readings:
                raise invalid(no_readings(name, self.point))
            fields = {key: value for key, value in filled["inputs"][name].items() if key != "value"}
            filled["inputs"][name] = {**fields, "readings": [float(reading) for reading in readings]}
        return filled


@dataclass(frozen=True)
class Gathered:
    """The keys of one point, and the positions of its rows in the table."""

    keys: Mapping[Key, str | None]
    positions: list[int] = field(default_factory=list)


def no_readings(name: str, point: str | None) -> Message:
    if point is None:
        return message("The file has no reading of %(name)s. Fill in its column.", name=name)
    return message(
        "Point %(point)s has no reading of %(name)s. Fill one in, or remove the point.", point=quote(point), name=name
    )


def gather(table: Table, columns: Columns, nominals: Sequence[str | None]) -> list[Gathered]:
    """In the order of first appearance. `nominals` are the point column's numbers, row by row."""
    points: dict[tuple[object, ...], Gathered] = {}
    for position, keys, nominal in _keyed_rows(table, columns, nominals):
        # 10 and 10.0 are one point.
        identity = tuple(Decimal(nominal) if nominal and key is Key.POINT else text for key, text in keys.items())
        if identity not in points:
            points[identity] = Gathered(dict(keys))
        points[identity].positions.append(position)
    return list(points.values())


def _keyed_rows(
    table: Table, columns: Columns, nominals: Sequence[str | None]
) -> Iterator[tuple[int, Mapping[Key, str | None], str | None]]:
    keys: dict[Key, str | None] = dict.fromkeys(columns.keys)
    nominal = None
    point = columns.keys.get(Key.POINT)
    has_points = point is not None and any(row.cells[point] for row in table.rows)
    used = columns.used
    for position, row in enumerate(table.rows):
        if not any(row.cells[index] for index in used):
            continue
        for key, index in columns.keys.items():
            if row.cells[index] and key is Key.POINT:
                nominal = nominals[position]
                keys[key] = _point_text(table, row, index, nominal)
            elif row.cells[index]:
                keys[key] = str(row.cells[index])
        if point is not None and has_points and keys[Key.POINT] is None:
            raise table.refusal(row, point, message("the cell is empty, and no point stands above it. Fill it in."))
        yield position, keys, nominal


def _point_text(table: Table, row: Row, index: int, nominal: str | None) -> str:
    text = str(row.cells[index])
    if nominal is None:
        if _FAILED_FORMULA.fullmatch(text):
            raise table.refusal(row, index, message("“%(value)s” names no point. Correct it.", value=quote(text)))
        return text
    if text.isascii() and text.isdigit():
        return text
    # An exponent format pads every mantissa alike, so its zeros say nothing.
    return nominal.rstrip("0").rstrip(".") if "e" in text.lower() and "." in nominal else nominal
