"""One point's results against time, with their U, the limits and the fitted drift."""

import datetime
from functools import partial
from itertools import groupby
from typing import TYPE_CHECKING

from django.utils.translation import gettext as _

from labcal.quality.drift.outlook import Outlook
from labcal.quality.drift.series import Series
from labcal.quality.drift.trend import Trend
from labcal.ui import plots

if TYPE_CHECKING:
    from matplotlib.axes import Axes

STEPS = 24


def history_plot(outlook: Outlook) -> plots.Plot:
    series = outlook.series
    alt = _("%(quantity)s against time at %(point)s, with uncertainty bars. The table of results has the figures.")
    return plots.draw(partial(_paint, outlook), alt=alt % {"quantity": series.quantity_name, "point": series.name})


def _paint(outlook: Outlook, axes: "Axes") -> None:
    series, end = outlook.series, _end(outlook)
    for before, label, face in ((False, _("Result ± U"), plots.ACCENT), (True, _("Before adjustment"), "white")):
        if shown := [each for each in series.observations if each.row.before_adjustment == before]:
            x, y = plots.days([each.date for each in shown]), [each.value for each in shown]
            bars = [each.expanded for each in shown]
            axes.errorbar(x, y, bars, fmt="o", color=plots.ACCENT, mfc=face, capsize=3, label=label, zorder=3)
    for index, limit in enumerate(each for each in series.limits if each is not None):
        axes.axhline(limit, color=plots.BAD, linewidth=1.2, label=None if index else _("Limits"))
    for day in plots.days(series.adjustments):
        axes.axvline(day, color=plots.MUTED, linewidth=0.8, linestyle=":")
    if outlook.trend:
        _paint_trend(axes, series, outlook.trend, end)
    axes.grid(axis="y", color=plots.LINE, linewidth=0.6)
    axes.set_ylabel(f"{series.quantity_name} ({series.unit})")
    plots.date_axis(axes, series.observations[0].date, end)
    plots.legend_below(axes, columns=5)


def _end(outlook: Outlook) -> datetime.date:
    """As far as the expected crossing, but never further ahead than the history reaches back."""
    first, last = outlook.series.observations[0].date, outlook.series.observations[-1].date
    if not outlook.forecast:
        return last
    reach = last - first
    return last + (
        min(outlook.forecast.expected - last + reach / 20, reach) if outlook.forecast.expected else reach / 2
    )


def _paint_trend(axes: "Axes", series: Series, trend: Trend, end: datetime.date) -> None:
    for index, (period, group) in enumerate(groupby(series.observations, lambda each: each.period)):
        dates = [each.date for each in group]
        line = [trend.at(day, period)[0] for day in dates]
        axes.plot(plots.days(dates), line, color=plots.INK, linewidth=1, label=None if index else _("Fitted drift"))
    last = series.observations[-1]
    if end > last.date:
        ahead = [last.date + (end - last.date) * step / STEPS for step in range(STEPS + 1)]
        x, fitted = plots.days(ahead), [trend.at(day, last.period) for day in ahead]
        axes.plot(x, [value for value, _band in fitted], color=plots.INK, linewidth=1, linestyle="--")
        lower, upper = ([value + side * band for value, band in fitted] for side in (-1, 1))
        axes.fill_between(x, lower, upper, color=plots.ACCENT, alpha=0.13, linewidth=0, label=_("Forecast (k = 2)"))
