"""Which points a procedure asks of an instrument."""

from collections.abc import Iterator, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from labcal.instruments.models import Range
from labcal.instruments.ranges import of_function, smallest_covering
from labcal.instruments.units import convert, interchangeable
from labcal.procedures.definition import Definition, Function
from labcal.runs.models import Point
from labcal.ui.figures import decimal_text


def ranges_for(function: Function, definition: Definition, ranges: Sequence[Range]) -> list[Range]:
    """A range named otherwise, such as "VDC", serves too, unless another function could claim it."""
    rivals = [each for each in definition.functions if interchangeable(each.unit, function.unit)]
    return of_function(ranges, function.name, function.unit, or_only_one=len(rivals) == 1)


def planned_points(definition: Definition, ranges: Sequence[Range]) -> list[Point]:
    """Functions that the instrument lacks, and fixed points beyond its ranges, are left out."""
    return [
        Point(function_index=index, range=on, nominal=nominal)
        for index, function in enumerate(definition.functions)
        for on, nominal in dict.fromkeys(_points(function, ranges_for(function, definition, ranges)))
    ]


def _points(function: Function, ranges: Sequence[Range]) -> Iterator[tuple[Range, str]]:
    for nominal in function.points:
        if on := smallest_covering(ranges, nominal, function.unit):
            yield on, format(nominal, "f")
    percents = function.percent_of_range or (() if function.points else (Decimal(100),))
    for on in ranges:
        lower, upper = Decimal(on.lower), Decimal(on.upper)
        start = Decimal(0) if lower == -upper else lower
        for percent in percents:
            value = start + (upper - start) * percent / 100
            if lower <= value <= upper:
                yield (
                    on,
                    decimal_text(settable(convert(value, on.unit, function.unit), inward=1 if value == lower else -1)),
                )


def settable(value: Decimal, *, inward: int) -> Decimal:
    """Between units such as psi and bar a point gets endless digits. It is cut to nine, staying on its range."""
    return Context(prec=9, rounding=ROUND_CEILING if inward > 0 else ROUND_FLOOR).plus(value)
