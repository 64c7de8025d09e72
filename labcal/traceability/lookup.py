"""Reading a calibration's table at a point: exactly, between rows, on a fitted curve, or as a sum of pieces."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise

import numpy as np
from django.utils.translation import gettext as _

from labcal.instruments.models import Instrument, range_text
from labcal.instruments.ranges import of_function
from labcal.instruments.units import convert
from labcal.metrology.fitting import fit_curve
from labcal.traceability.effects import Effect, Name, combine
from labcal.traceability.models import Row
from labcal.traceability.pieces import combination
from labcal.ui.figures import decimal_text, exact

Lookup = Instrument.Lookup


class NoValue(Exception):
    """The table gives nothing at that point. The text says why, as the end of a sentence."""


@dataclass(frozen=True)
class Place:
    """Where a standard is used."""

    function: str
    value: Decimal
    unit: str


@dataclass(frozen=True)
class Found:
    """A figure of the table, in `unit`: the correction, or the value where the rows have no correction."""

    unit: str
    weights: Mapping[Row, float]
    """The figure is the sum of each row's figure times its weight."""
    nearest: Mapping[Row, float]
    """The rows whose uncertainty it inherits, with positive weights."""
    effects: Sequence[Effect] = field(default_factory=list)
    """What the lookup itself adds."""

    @property
    def figure(self) -> float:
        return math.fsum(weight * figure_of(row, self.unit) for row, weight in self.weights.items())

    @property
    def expanded(self) -> float:
        return sum(weight * self._expanded(row) for row, weight in self.nearest.items())

    def _expanded(self, row: Row) -> float:
        return float(convert(exact(row.expanded_uncertainty()), row.figure_unit, self.unit))

    def inherited(self) -> Effect:
        """Rows of one certificate share most of their errors, so their uncertainties add up and never average out."""
        parts = {row: weight * self._expanded(row) / float(row.k) for row, weight in self.nearest.items()}
        return Effect(
            Name.CALIBRATION,
            sum(parts.values()),
            combine((u, row.shares or {f"row:{row.pk}": 1.0}) for row, u in parts.items()),
            dof=min(float(row.dof or "inf") for row in parts),
            k=float(next(iter(parts)).k) if len(parts) == 1 else None,
        )


def figure_of(row: Row, unit: str) -> float:
    return float(convert(row.correction() if row.has_correction else row.value(), row.figure_unit, unit))


def as_left(rows: Iterable[Row]) -> list[Row]:
    return [row for row in rows if not row.before_adjustment]


def as_found(rows: Iterable[Row]) -> list[Row]:
    """For each function, the rows from before its adjustment, or all where it was not adjusted."""
    rows = list(rows)
    adjusted = {row.function for row in rows if row.before_adjustment}
    return [row for row in rows if row.before_adjustment or row.function not in adjusted]


def look_up(rows: Iterable[Row], place: Place, lookup: str, degree: int = 1) -> Found:
    table = of_function(rows, place.function, place.unit)
    if not table:
        raise NoValue(_("it has no lines for “%(function)s” in %(unit)s.") % vars(place))
    if lookup == Lookup.SET:
        return _sum_of_pieces(table, place)
    table = sorted(_of_one_range(table, place), key=lambda row: row.nominal_in(place.unit))
    xs, unit = [row.nominal_in(place.unit) for row in table], table[0].figure_unit
    if len({row.has_correction for row in table}) > 1 or (lookup != Lookup.FIT and len(set(xs)) < len(xs)):
        raise NoValue(_("it has two lines for one point. Record it with each line's function or range."))
    if not xs[0] <= place.value <= xs[-1]:
        span = range_text(decimal_text(xs[0]), decimal_text(xs[-1]), place.unit)
        raise NoValue(_("it covers %(span)s, and labcal does not extrapolate.") % {"span": span})
    if lookup == Lookup.EXACT and place.value not in xs:
        raise NoValue(_("that is not one of its points, and the standard is set up to be used only at those."))
    nearest = _neighbours(table, xs, place.value)
    offsets = [float(x - place.value) for x in xs]
    if lookup == Lookup.FIT:
        return _on_curve(table, offsets, nearest, degree)
    return Found(unit, nearest, nearest, _curvature(table, offsets, nearest) if len(nearest) > 1 else [])


def _of_one_range(table: Sequence[Row], place: Place) -> Sequence[Row]:
    """The rows of the smallest range that was calibrated around the point: each range has errors of its own."""
    by_scale: dict[Decimal, list[Row]] = {}
    for row in table:
        by_scale.setdefault(convert(Decimal(row.full_scale or "Infinity"), row.unit, place.unit), []).append(row)
    holding = [by_scale[scale] for scale in sorted(by_scale) if abs(place.value) <= scale] or [by_scale[max(by_scale)]]

    def spans_the_point(rows: list[Row]) -> bool:
        xs = [row.nominal_in(place.unit) for row in rows]
        return min(xs) <= place.value <= max(xs)

    return next(filter(spans_the_point, holding), holding[0])


def _neighbours(table: Sequence[Row], xs: Sequence[Decimal], x: Decimal) -> dict[Row, float]:
    if x in xs:
        return {table[xs.index(x)]: 1.0}
    index, (below, above) = next((index, pair) for index, pair in enumerate(pairwise(xs)) if x < pair[1])
    share = float((x - below) / (above - below))
    return {table[index]: 1 - share, table[index + 1]: share}


def _curvature(table: Sequence[Row], offsets: Sequence[float], nearest: Mapping[Row, float]) -> list[Effect]:
    """How far the straight line can be off: its distance from the parabola through either next row."""
    unit, first = table[0].figure_unit, table.index(next(iter(nearest)))
    gaps = []
    for start in (start for start in (first - 1, first) if start >= 0 and start + 3 <= len(table)):
        (x0, x1, x2), (y0, y1, y2) = offsets[start : start + 3], (figure_of(row, unit) for row in table[start:][:3])
        second_difference = ((y2 - y1) / (x2 - x1) - (y1 - y0) / (x1 - x0)) / (x2 - x0)
        gaps.append(abs(second_difference * offsets[first] * offsets[first + 1]))
    source = {f"interpolation:{table[first].pk}": 1.0}
    return [Effect.within(Name.INTERPOLATION, max(gaps), source)] if gaps else []


def _on_curve(table: Sequence[Row], offsets: Sequence[float], nearest: Mapping[Row, float], degree: int) -> Found:
    """Least squares with the covariance of its coefficients (JCGM 100 H.3)."""
    if len(table) < degree + 2 or len(set(offsets)) <= degree:
        raise NoValue(
            _("a curve of degree %(degree)s needs %(needed)s points.") % {"degree": degree, "needed": degree + 2}
        )
    unit = table[0].figure_unit
    curve = fit_curve(offsets, [figure_of(row, unit) for row in table], degree + 1)
    # About the point itself the curve's value is its constant term, and this is that term's weight on each row.
    design = np.polynomial.polynomial.polyvander(np.array(offsets) / max(map(abs, offsets)), degree)
    weights = {row: round(float(weight), 12) for row, weight in zip(table, np.linalg.pinv(design)[0], strict=True)}
    scatter = {f"scatter:{row.pk}": weight for row, weight in weights.items()}
    fit = Effect(Name.CURVE, math.sqrt(curve.covariance[0, 0]), scatter, curve.dof)
    return Found(unit, weights, nearest, [fit])


def _sum_of_pieces(table: Sequence[Row], place: Place) -> Found:
    chosen = combination([row.nominal_in(place.unit) for row in table], place.value)
    if chosen is None:
        raise NoValue(_("no combination of its pieces adds up to that."))
    pieces = {table[index]: 1.0 for index in chosen}
    return Found(table[0].figure_unit, pieces, pieces)
