"""The straight line through a point's history, and where it meets the limits.

One slope is fitted by weighted least squares, with a level of its own for each period between adjustments: the step
of an adjustment is no drift. Calibrations are taken as independent.
"""

import datetime
import math
from bisect import bisect_left
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from statistics import fmean

from labcal.quality.drift.series import Limits, Series

DAYS_A_YEAR = 365.25
HORIZON_YEARS = 20
BAND_K = 2
# Keeps a wildly mistyped U from leaving the fit with nothing to divide by.
_LEAST_WEIGHT = 1e-12


@dataclass(frozen=True)
class Level:
    """The weighted centre of one period, where the line's height is independent of its slope."""

    day: float
    value: float
    u: float


@dataclass(frozen=True)
class Trend:
    slope: float
    """In the series' unit a year."""
    u_slope: float
    levels: Mapping[int, Level]

    @property
    def expanded_slope(self) -> float:
        return BAND_K * self.u_slope

    @property
    def is_significant(self) -> bool:
        return abs(self.slope) > self.expanded_slope

    def at(self, day: datetime.date, period: int) -> tuple[float, float]:
        """The line's value and its expanded uncertainty."""
        level = self.levels[period]
        years = (day.toordinal() - level.day) / DAYS_A_YEAR
        return level.value + self.slope * years, BAND_K * math.hypot(level.u, self.u_slope * years)


@dataclass(frozen=True)
class Forecast:
    """Each date is the first day out of tolerance, or None if that is beyond the horizon."""

    start: datetime.date
    expected: datetime.date | None
    earliest: datetime.date | None
    """For the line with its expanded uncertainty."""


def fit_trend(series: Series) -> Trend | None:
    """None until two calibrations on different days have no adjustment between them."""
    # A stated U of zero would outweigh all else; where every one is zero, the scatter alone speaks.
    least = min((each.u for each in series.observations if each.u > 0), default=0.0)
    periods: dict[int, list[tuple[int, float, float]]] = {}
    for each in series.observations:
        weight = max((least / each.u) ** 2, _LEAST_WEIGHT) if each.u > 0 else 1.0
        periods.setdefault(each.period, []).append((each.date.toordinal(), each.value, weight))
    if all(points[0][0] == points[-1][0] for points in periods.values()):
        return None
    centres, centred = {}, []
    for period, points in periods.items():
        days, values, weights = zip(*points, strict=True)
        day, value = fmean(days, weights), fmean(values, weights)
        centres[period] = day, value, sum(weights)
        centred += [((t - day) / DAYS_A_YEAR, y - value, w) for t, y, w in points]
    spread = sum(w * t**2 for t, _y, w in centred)
    slope = sum(w * t * y for t, y, w in centred) / spread
    spare = len(centred) - len(periods) - 1
    scatter = math.sqrt(sum(w * (y - slope * t) ** 2 for t, y, w in centred) / spare) if spare else 0.0
    # Results that scatter more than their uncertainties allow widen the fit's, by the Birge ratio.
    u = max(least, scatter)
    levels = {period: Level(day, value, u / math.sqrt(weight)) for period, (day, value, weight) in centres.items()}
    return Trend(slope, u / math.sqrt(spread), levels)


def is_outside(limits: Limits, value: float, margin: float = 0.0) -> bool:
    lower, upper = limits
    return (lower is not None and value - margin < lower) or (upper is not None and value + margin > upper)


def forecast(series: Series, trend: Trend) -> Forecast | None:
    """None without limits, or if the point was not measured after the last adjustment."""
    last = series.observations[-1]
    if series.limits == (None, None) or last.period < len(series.adjustments):
        return None
    if is_outside(series.limits, last.value):
        return Forecast(last.date, last.date, last.date)
    return Forecast(
        last.date,
        _first_day(last.date, lambda day: is_outside(series.limits, trend.at(day, last.period)[0])),
        _first_day(last.date, lambda day: is_outside(series.limits, *trend.at(day, last.period))),
    )


def _first_day(start: datetime.date, is_out: Callable[[datetime.date], bool]) -> datetime.date | None:
    """By bisection: the band's edges curve outwards, so once it has left the limits it stays out."""
    if is_out(start):
        return start
    days = range(start.toordinal(), start.toordinal() + round(HORIZON_YEARS * DAYS_A_YEAR))
    index = bisect_left(days, True, key=lambda day: is_out(datetime.date.fromordinal(day)))
    return datetime.date.fromordinal(days[index]) if index < len(days) else None
