"""A calibration's table as its page shows it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from labcal.tables.numbers import is_number
from labcal.traceability.models import Row
from labcal.ui import figures


@dataclass(frozen=True)
class ShownColumn:
    label: str
    cells: Sequence[object]
    unit: str = ""
    is_number: bool = True


@dataclass(frozen=True)
class Section:
    function: str
    before_adjustment: bool
    after_adjustment: bool
    columns: Sequence[ShownColumn]

    @property
    def rows(self) -> list[list[tuple[object, bool]]]:
        cells = ([(cell, column.is_number) for cell in column.cells] for column in self.columns)
        return [list(row) for row in zip(*cells, strict=True)]


def sections(rows: Iterable[Row]) -> list[Section]:
    """One for each function, and for each side of an adjustment."""
    groups: dict[tuple[str, bool, str], list[Row]] = {}
    for row in rows:
        groups.setdefault((row.function, row.before_adjustment, row.states), []).append(row)
    adjusted = {function for function, before, _states in groups if before}
    return [
        Section(function, before, function in adjusted and not before, _columns(group))
        for (function, before, _states), group in groups.items()
    ]


def _columns(rows: Sequence[Row]) -> list[ShownColumn]:
    columns = []
    if any(row.piece for row in rows):
        columns.append(ShownColumn(_("Piece"), [row.piece or figures.ABSENT for row in rows], is_number=False))
    if any(row.full_scale for row in rows):
        columns.append(_numbers(_("Range"), [(row.full_scale, row.unit) for row in rows]))
    columns.append(_numbers(_("Nominal value"), [(row.nominal, row.unit) for row in rows]))
    columns.append(_numbers(rows[0].get_states_display(), [(row.figure, row.figure_unit) for row in rows]))
    columns.append(_numbers("U", [_size(row) for row in rows]))
    columns.append(_numbers("k", [(row.k, "") for row in rows]))
    columns.append(_numbers("ν", [(row.dof or "∞", "") for row in rows]))
    if any(map(_limits, rows)):
        columns.append(ShownColumn(_("Limits"), [_limits(row) or figures.ABSENT for row in rows]))
    return columns


def _size(row: Row) -> tuple[str, str]:
    number, _space, unit = row.expanded.partition(" ")
    return (number, unit or row.figure_unit) if is_number(number) and "+" not in unit else (row.expanded, "")


def _limits(row: Row) -> str:
    limits = [None if limit is None else figures.exact(float(limit)) for limit in row.limits]
    return f"{figures.limits_text(*limits)}\u00a0{row.figure_unit}" if set(limits) - {None} else ""


def _numbers(label: str, quantities: Sequence[tuple[str, str]]) -> ShownColumn:
    """The unit goes into the heading where the whole column has one."""
    units = {unit for number, unit in quantities if number}
    if len(units) == 1:
        return ShownColumn(label, figures.align([number for number, _unit in quantities]), units.pop())
    return ShownColumn(label, [figures.quantity(number, unit) for number, unit in quantities])
