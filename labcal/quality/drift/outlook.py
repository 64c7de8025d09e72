"""What an instrument's history says about each point, and the calibration interval that suits them all."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from dateutil.relativedelta import relativedelta

from labcal.instruments.models import Instrument
from labcal.metrology.rounding import plain, round_like
from labcal.quality.drift.series import Series, history_of
from labcal.quality.drift.trend import DAYS_A_YEAR, Forecast, Trend, fit_trend, forecast, is_outside
from labcal.ui.figures import exact, limits_text

LONGEST_INTERVAL = 60
# Calibrations closer together than this repeat each other; they say nothing of the months ahead.
SHORTEST_GAP_DAYS = 60


@dataclass(frozen=True)
class Outlook:
    series: Series
    trend: Trend | None
    forecast: Forecast | None

    @property
    def is_out(self) -> bool:
        """Whether the latest result is outside the limits, and no adjustment has followed."""
        last = self.series.observations[-1]
        return last.period == len(self.series.adjustments) and is_outside(self.series.limits, last.value)

    @property
    def slope(self) -> tuple[str, str] | None:
        """The drift a year and its expanded uncertainty, as decimal text that ends at the same place."""
        if self.trend is None:
            return None
        expanded = Decimal(f"{self.trend.expanded_slope or self.trend.slope:.1e}")
        return plain(round_like(self.trend.slope, expanded)), plain(expanded) if self.trend.u_slope else "0"

    @property
    def limits(self) -> str:
        lower, upper = (None if end is None else exact(end) for end in self.series.limits)
        return "" if lower is None and upper is None else limits_text(lower, upper)


@dataclass(frozen=True)
class Suggestion:
    months: int
    """Zero where no interval would keep the instrument in tolerance."""
    limited_by: Series | None
    """None where no point limits it, but only the length of the history."""


def outlooks_of(instrument: Instrument) -> list[Outlook]:
    return [outlook_of(series) for series in history_of(instrument)]


def outlook_of(series: Series) -> Outlook:
    trend = fit_trend(series)
    return Outlook(series, trend, forecast(series, trend) if trend else None)


def suggest_interval(outlooks: Sequence[Outlook]) -> Suggestion | None:
    """The whole months for which every point's line, with its uncertainty, stays within its limits.

    It is at most twice the longest time that the instrument has gone between calibrations.
    """
    candidates, longest_gap = [], 0
    for each in (each for each in outlooks if each.series.is_current):
        gap = max(((b.date - a.date).days for a, b in pairwise(each.series.observations)), default=0)
        if each.is_out:
            return Suggestion(0, each.series)
        if each.forecast and gap >= SHORTEST_GAP_DAYS:
            longest_gap = max(longest_gap, gap)
            if each.forecast.earliest:
                span = relativedelta(each.forecast.earliest, each.forecast.start)
                candidates.append(Suggestion(12 * span.years + span.months, each.series))
    if not longest_gap:
        return None
    ceiling = Suggestion(min(2 * round(12 * longest_gap / DAYS_A_YEAR), LONGEST_INTERVAL), None)
    return min([*candidates, ceiling], key=lambda each: each.months)
