"""An instrument's calibrations, turned into one series of results for each point."""

import datetime
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from labcal.instruments.models import Instrument, Range
from labcal.instruments.names import name_key
from labcal.instruments.ranges import of_function, smallest_covering
from labcal.instruments.units import convert, convertible, interchangeable
from labcal.metrology import Refusal
from labcal.traceability.models import Calibration, Row
from labcal.ui.figures import exact, quantity

Limits = tuple[float | None, float | None]


@dataclass(frozen=True)
class Observation:
    """Its figures are in its series' unit."""

    row: Row
    date: datetime.date
    stated: str
    """The value, to the digit where the certificate ends it."""
    expanded: float
    u: float
    period: int
    """How many adjustments came before it."""

    @property
    def value(self) -> float:
        return float(self.stated)


@dataclass(frozen=True)
class Series:
    """One point, oldest result first, with the sign and in the unit of its latest certificate."""

    point: str
    observations: list[Observation]
    limits: Limits
    adjustments: list[datetime.date]
    is_current: bool
    """Whether the latest calibration of its function has this point."""

    @property
    def latest(self) -> Row:
        return self.observations[-1].row

    @property
    def function(self) -> str:
        return self.latest.function

    @property
    def unit(self) -> str:
        return _unit_of(self.latest)

    @property
    def name(self) -> str:
        return f"{self.function}, {self.point}" if self.function else self.point

    @property
    def quantity_name(self) -> str:
        if self.latest.states == Row.States.VALUE and self.latest.has_correction:
            return _("Deviation from the nominal value")
        return self.latest.get_states_display()


def history_of(instrument: Instrument, among: QuerySet[Calibration] | None = None) -> list[Series]:
    """From every calibration that is not void, in the order of the latest certificate."""
    candidates = instrument.calibrations.all() if among is None else among.filter(instrument=instrument)
    calibrations = list(candidates.filter(is_void=False).prefetch_related("rows"))
    ranges = list(instrument.ranges.all())
    rows = [row for calibration in calibrations for row in calibration.rows.all()]
    history = []
    for of_one_function in _by_function(rows):
        adjusted = {row.calibration for row in of_one_function if row.before_adjustment}
        latest = of_one_function[0].calibration
        history += [_series(point, label, adjusted, latest, ranges) for label, point in _by_point(of_one_function)]
    return history


def _by_function(rows: Sequence[Row]) -> list[list[Row]]:
    """A certificate that names no function means the only one that others name in that unit, if there is one."""
    kinds = {(name_key(row.function), row.unit, row.figure_unit, row.has_correction): row for row in rows}
    groups: list[Row] = []
    group_of = {}
    for kind, row in sorted(kinds.items(), key=lambda each: not each[1].function):
        alike = [
            each
            for each in groups
            if interchangeable(each.unit, row.unit)
            and each.has_correction == row.has_correction
            and (convertible if row.has_correction else interchangeable)(each.figure_unit, row.figure_unit)
        ]
        same = [each for each in alike if name_key(each.function) == name_key(row.function)]
        if not same and not row.function and len(alike) == 1:
            same = alike
        group_of[kind] = same[0] if same else row
        groups += [] if same else [row]
    found: dict[Row, list[Row]] = {}
    for row in rows:
        found.setdefault(group_of[name_key(row.function), row.unit, row.figure_unit, row.has_correction], []).append(
            row
        )
    return list(found.values())


def _by_point(rows: Sequence[Row]) -> list[tuple[str, list[Row]]]:
    """The range tells points apart only where it must: older certificates may not state it."""
    unit = rows[0].unit
    places: dict[tuple[str, Decimal], list[Row]] = {}
    for row in rows:
        places.setdefault((row.piece.casefold(), row.nominal_in(unit)), []).append(row)
    points = []
    for place in places.values():
        scales = {row: convert(Decimal(row.full_scale), row.unit, unit) for row in place if row.full_scale}
        several = len(set(scales.values())) > 1
        # A point that one certificate has twice, as when going up and coming down, makes two series.
        seen: Counter[object] = Counter()
        found: dict[tuple[Decimal | None, int], list[Row]] = {}
        for row in place:
            scale = scales.get(row) if several else None
            occasion = (row.calibration_id, row.before_adjustment, scale)
            seen[occasion] += 1
            found.setdefault((scale, seen[occasion]), []).append(row)
        points += [(_label(point[0], scale is not None, repeat), point) for (scale, repeat), point in found.items()]
    return points


def _label(row: Row, with_range: bool, repeat: int) -> str:
    label = quantity(row.nominal, row.unit)
    if with_range:
        label = _("%(point)s on the %(range)s range") % {"point": label, "range": quantity(row.full_scale, row.unit)}
    return " ".join(filter(None, [label, row.piece, f"({repeat})" if repeat > 1 else ""]))


def _series(rows: list[Row], label: str, adjusted: set[Calibration], last: Calibration, ranges: list[Range]) -> Series:
    def order(calibration: Calibration) -> tuple[datetime.date, int]:
        return calibration.date, calibration.pk

    rows = sorted(rows, key=lambda row: (order(row.calibration), not row.before_adjustment))
    latest = rows[-1]
    observations = []
    for row in rows:
        period = sum(order(each) <= order(row.calibration) for each in adjusted) - row.before_adjustment
        value = f"{_plotted(row, Decimal(row.figure), latest):zf}"
        expanded = float(convert(exact(row.expanded_uncertainty()), row.figure_unit, _unit_of(latest)))
        observations.append(Observation(row, row.calibration.date, value, expanded, expanded / float(row.k), period))
    dates = sorted(each.date for each in adjusted)
    return Series(label, observations, _limits(rows, ranges), dates, latest.calibration == last)


def _unit_of(row: Row) -> str:
    """That of U where it has its own, so that a weight drifts in milligrams and not in millionths of a gram."""
    own = re.fullmatch(r"[\d.]+ (\S+)", row.expanded)
    return own[1] if own and row.has_correction and convertible(row.figure_unit, own[1]) else row.figure_unit


def _sign(row: Row, latest: Row) -> int:
    return 1 if (row.states == Row.States.ERROR) == (latest.states == Row.States.ERROR) else -1


def _plotted(row: Row, figure: Decimal, latest: Row) -> Decimal:
    """A figure, or a limit of it, as a difference from the nominal value wherever there is such a thing."""
    if row.states == Row.States.VALUE and row.has_correction:
        figure -= row.nominal_in(row.figure_unit).normalize()
    return _sign(row, latest) * figure * convert(Decimal(1), row.figure_unit, _unit_of(latest)).normalize()


def _limits(rows: list[Row], ranges: list[Range]) -> Limits:
    """Those of the latest certificate that had any, or else the range's specification."""
    latest = rows[-1]
    for row in reversed(rows):
        if row.limits:
            lower, upper = (None if end is None else float(_plotted(row, exact(end), latest)) for end in row.limits)
            return (lower, upper) if _sign(row, latest) > 0 else (upper, lower)
    nominal = Decimal(latest.nominal)
    serving = of_function(ranges, latest.function, latest.unit)
    scale = Decimal(latest.full_scale) if latest.full_scale else None
    stated = [each for each in serving if convert(each.full_scale, each.unit, latest.unit) == scale]
    on = smallest_covering(stated or serving, nominal, latest.unit)
    if not (on and on.specification and latest.has_correction):
        return None, None
    try:
        limit = float(convert(exact(on.limit(on.specification, nominal, latest.unit)), on.unit, _unit_of(latest)))
    except Refusal:
        return None, None
    return -limit, limit
