"""How far a standard may have moved since its calibration."""

import datetime
from collections.abc import Sequence
from itertools import pairwise

from labcal.instruments.units import convert, convertible
from labcal.traceability.effects import Effect, Name
from labcal.traceability.lookup import Found, Lookup, NoValue, Place, as_found, as_left, look_up
from labcal.traceability.models import Calibration
from labcal.ui.figures import exact

SHORTEST_HISTORY = datetime.timedelta(days=90)
"""Calibrations nearer than this differ by their scatter, which must not be taken for a rate."""


def drift(history: Sequence[Calibration], place: Place, found: Found, day: datetime.date) -> Effect:
    """A rectangular component. `history` is newest first, and `found` comes from its first calibration.

    Its half-width is the largest change at that point from one calibration, as left, to the next, as found. It grows
    in proportion once the present calibration is older than the longest of those intervals. With no such pair of
    calibrations, it is the expanded uncertainty of the present one.
    """
    changes, intervals = [], []
    for later, earlier in pairwise(history):
        change = _change(earlier, later, place, found.unit)
        if change is not None and later.date > earlier.date:
            changes.append(abs(change))
            intervals.append(later.date - earlier.date)
    direction = {f"drift:{row.pk}": weight for row, weight in found.nearest.items()}
    if max(intervals, default=datetime.timedelta()) < SHORTEST_HISTORY:
        half_width = max([found.expanded, *changes])
        return Effect.within(Name.ASSUMED_DRIFT, half_width, direction)
    growth = max(1.0, (day - history[0].date) / max(intervals))
    return Effect.within(Name.DRIFT, max(changes) * growth, direction)


def _change(earlier: Calibration, later: Calibration, place: Place, unit: str) -> float | None:
    instrument = later.instrument
    # Two fitted curves cross somewhere, where they would show no drift at all.
    lookup = Lookup.INTERPOLATE if instrument.lookup == Lookup.FIT else instrument.lookup
    try:
        before = look_up(as_left(earlier.rows.all()), place, lookup)
        after = look_up(as_found(later.rows.all()), place, lookup)
    except NoValue:
        return None
    if not (convertible(before.unit, unit) and convertible(after.unit, unit)):
        return None
    return float(convert(exact(after.figure), after.unit, unit) - convert(exact(before.figure), before.unit, unit))
