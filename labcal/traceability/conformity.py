"""Whether a calibration shows its instrument out of tolerance."""

from collections.abc import Iterable
from decimal import Decimal

from labcal.instruments.models import Range
from labcal.instruments.ranges import of_function, smallest_covering
from labcal.instruments.units import convert
from labcal.traceability.lookup import as_found
from labcal.traceability.models import Calibration, Row
from labcal.ui.figures import exact


def fails(row: Row, ranges: Iterable[Range]) -> bool:
    """By the verdict that was stated; else by the limits that the line has, or the instrument's specification."""
    if row.verdict:
        return row.verdict in ("fail", "conditional-fail")
    if row.limits:
        lower, upper = row.limits
        figure = float(row.figure)
        return (lower is not None and figure < lower) or (upper is not None and figure > upper)
    own = of_function(ranges, row.function, row.unit)
    if row.full_scale:
        own = [each for each in own if convert(each.full_scale, each.unit, row.unit) == Decimal(row.full_scale)] or own
    on = smallest_covering(own, Decimal(row.nominal), row.unit)
    if on is None or not on.specification or not row.has_correction:
        return False
    limit = exact(on.limit(on.specification, Decimal(row.nominal), row.unit))
    return abs(convert(row.correction(), row.figure_unit, on.unit)) > limit


def failures_as_found(calibration: Calibration) -> list[Row]:
    ranges = list(calibration.instrument.ranges.all())
    return [row for row in as_found(calibration.rows.all()) if fails(row, ranges)]
