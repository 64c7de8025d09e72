"""Matching the points of a readings file with the points of a run."""

from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import Decimal, InvalidOperation
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from labcal.instruments.units import convert, interchangeable
from labcal.procedures.definition import Function
from labcal.runs.models import Point
from labcal.runs.planning import settable
from labcal.tables import normalise
from labcal.tables.readings import read_readings
from labcal.ui.refusals import say

Readings = Mapping[str, Sequence[str]]


def readings_by_point(
    content: bytes, function: Function, points: Sequence[Point]
) -> tuple[dict[Point, Readings], list[str]]:
    """The readings for each point that the file has, and the reader's warnings."""
    sheet = read_readings(content, _with_shown_headings(function), inputs=list(function.readings))
    found: dict[Point, Readings] = {}
    for row in sheet.points:
        if row.function and row.function.casefold() != function.name.casefold():
            raise ValidationError(
                _("The file has readings of “%(theirs)s”, and this table is “%(ours)s”.")
                % {"theirs": row.function, "ours": function.name}
            )
        point = _match(row, function, points)
        if point in found:
            raise ValidationError(_("The file has the point %(point)s twice.") % {"point": point})
        for name, column in row.readings.items():
            if len(column) > function.readings[name].repeats:
                raise ValidationError(
                    _(
                        "The file has %(count)s readings of “%(input)s” at %(point)s, "
                        "and the procedure takes %(needed)s."
                    )
                    % {
                        "count": len(column),
                        "input": function.description_of(name),
                        "point": point,
                        "needed": function.readings[name].repeats,
                    }
                )
        found[point] = row.readings
    return found, [say(warning.message) for warning in sheet.warnings]


def _with_shown_headings(function: Function) -> dict[str, Any]:
    """The budget, in which a column may also be headed as the bench heads it, unless that could mean another input."""
    inputs = dict(function.parsed_budget["inputs"])
    shown = {name: function.description_of(name) for name in function.readings}
    names = [*shown.values(), *inputs, *(alias for each in inputs.values() for alias in each.get("columns", ()))]
    uses = Counter(map(normalise, names))
    for name, heading in shown.items():
        if uses[normalise(heading)] == 1:
            inputs[name] = {**inputs[name], "columns": [*inputs[name].get("columns", ()), heading]}
    return {**function.parsed_budget, "inputs": inputs}


def _match(row: Any, function: Function, points: Sequence[Point]) -> Point:
    matches = [point for point in points if row.point is None or _is_at(point, row.point, row.unit or function.unit)]
    if row.range:
        matches = [point for point in matches if _is_on(point, row.range)]
    if len(matches) == 1:
        return matches[0]
    if row.point is None:
        raise ValidationError(_("The run has several points, so the file needs a column “point”."))
    if matches:
        raise ValidationError(
            _("The run has the point %(point)s on several ranges. Give the file a column “range” with each full scale.")
            % {"point": matches[0]}
        )
    raise ValidationError(
        _("The file has the point “%(point)s”, which this table does not. Its points are: %(points)s.")
        % {"point": " · ".join(filter(None, [row.point, row.range])), "points": "; ".join(map(str, points))}
    )


def _is_at(point: Point, text: str, unit: str) -> bool:
    """A point that comes from another unit, such as 30 psi in bar, was cut short when the run was planned."""
    amount = _amount(text, unit, point.function.unit)
    return amount is not None and Decimal(point.nominal) in (amount, *(settable(amount, inward=way) for way in (1, -1)))


def _is_on(point: Point, text: str) -> bool:
    on = point.range
    return _amount(text.removeprefix("±"), point.function.unit, on.unit) == on.full_scale


def _amount(text: str, usual_unit: str, unit: str) -> Decimal | None:
    """A cell such as `10` or `100 mV`, in `unit`."""
    number, _space, own_unit = text.strip().partition(" ")
    try:
        amount = Decimal(number.replace(",", "."))
    except InvalidOperation:
        return None
    own_unit = own_unit.strip() or usual_unit
    return convert(amount, own_unit, unit) if amount.is_finite() and interchangeable(own_unit, unit) else None
