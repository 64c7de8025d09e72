"""A table of results as a picture: error against point, with its uncertainty, its limits and the fitted curve."""

import math
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from django.utils.translation import gettext as _

from labcal.runs.curves import FittedCurve
from labcal.runs.results import Line
from labcal.runs.tables import Table
from labcal.ui.figures import figure
from labcal.ui.plots import ACCENT, BAD, LINE, MUTED, Plot, draw, legend_below

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SIZE = (8.4, 2.9)
MOST_LABELLED = 14
MOST_WITH_CAPS = 60
WIDEST_RATIO_OF_LIMITS = 25


def error_plot(table: Table, url: str = "") -> Plot | None:
    """With the `url` that serves it, nothing is drawn yet."""
    if not has_plot(table):
        return None
    alt = _("%(title)s: the result at each point, with its expanded uncertainty") % {"title": table.title}
    return Plot(url, alt, SIZE) if url else draw(partial(paint_errors, table=table), alt=alt, size=SIZE)


def has_plot(table: Table) -> bool:
    """The table says a single point better."""
    return len(table.rows) > 1


def paint_errors(axes: "Axes", table: Table) -> None:
    lines = sorted((line for line, _cells in table.rows), key=lambda line: _abscissa(line, table))
    x, in_turn = _place(axes, lines, table)
    axes.grid(axis="y", color=LINE, linewidth=0.5)
    if lines[0].origin is not None:
        axes.axhline(0, color=MUTED, linewidth=0.6)
    percents = _percents_a_unit(lines) if table.shows_verdict and not table.curve else None
    scales = percents or [1.0] * len(lines)
    _paint_results(axes, x, lines, scales)
    if table.shows_verdict:
        _paint_limits(axes, x, lines, scales, apart=in_turn or _has_few_of_several_ranges(lines))
    if table.curve:
        _paint_curve(axes, x, lines, table.curve)
    shown = table.columns[1 if lines[0].origin is None else 2]
    function = lines[0].function
    across = _("Indication") if table.curve and function.indication else _("Nominal value")
    axes.set_xlabel(_with_unit(across, function.unit))
    axes.set_ylabel(_with_unit(shown.heading, _("%% of the tolerance") % {} if percents else shown.unit))
    legend_below(axes)


def _with_unit(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def _abscissa(line: Line, table: Table) -> float:
    """A curve is a function of the indication."""
    return float(line.indication if table.curve else line.point.nominal)


def _place(axes: "Axes", lines: Sequence[Line], table: Table) -> tuple[list[float], bool]:
    """The abscissae, and whether they merely count the points: a few that would hide each other stand in turn."""
    x = [_abscissa(line, table) for line in lines]
    if not table.curve and len(x) <= MOST_LABELLED and min(np.diff(x)) <= (x[-1] - x[0]) / 50:
        axes.set_xticks(range(len(x)), [figure(line.point.nominal) for line in lines])
        axes.set_xlim(-0.5, len(x) - 0.5)
        return list(range(len(x))), True
    if x[0] > 0 and x[len(x) // 2] < x[-1] / 20:
        axes.set_xscale("log")
    return x, False


def _percents_a_unit(lines: Sequence[Line]) -> list[float] | None:
    """For a plot in percent of each point's ± limit, where in one unit the widest limits would flatten the rest."""
    limits = [float(upper) for lower, upper in (line.limits for line in lines) if lower and upper and lower == -upper]
    if len(limits) < len(lines) or max(limits) <= WIDEST_RATIO_OF_LIMITS * min(limits):
        return None
    return [100 / limit for limit in limits]


def _paint_results(axes: "Axes", x: Sequence[float], lines: Sequence[Line], scales: Sequence[float]) -> None:
    is_crowded = len(x) > MOST_WITH_CAPS
    lower, upper = np.array([_bar(line) for line in lines]).T * scales
    # An interval from Monte Carlo need not hold the estimate, so each bar is drawn about its own middle.
    width, cap = (0.4, 0) if is_crowded else (1.0, 3)
    axes.errorbar(x, (lower + upper) / 2, (upper - lower) / 2, fmt="none", color=ACCENT, elinewidth=width, capsize=cap)
    y = np.array([float(line.difference or line.reported["value"]) for line in lines]) * scales
    axes.plot(x, y, "o", color=ACCENT, markersize=1.5 if is_crowded else 4, label=_("Result and expanded uncertainty"))


def _bar(line: Line) -> tuple[float, float]:
    origin, reported = float(line.origin or 0), line.reported
    if reported["U"] is None:
        return float(reported["interval"][0]) - origin, float(reported["interval"][1]) - origin
    middle = float(line.difference or reported["value"])
    return middle - float(reported["U"]), middle + float(reported["U"])


def _has_few_of_several_ranges(lines: Sequence[Line]) -> bool:
    """No limit runs from one range to the next, or between two pieces of a set."""
    return len(lines) <= MOST_LABELLED and len({line.range for line in lines}) > 1


def _paint_limits(
    axes: "Axes", x: Sequence[float], lines: Sequence[Line], scales: Sequence[float], *, apart: bool
) -> None:
    label = _("Tolerance")
    for side in zip(*(line.limits for line in lines), strict=True):
        if any(limit is not None for limit in side):
            y = np.array([math.nan if limit is None else float(limit) for limit in side]) * scales
            axes.plot(x, y, "_" if apart else "--", color=BAD, linewidth=0.9, markersize=18, label=label)
            label = ""


def _paint_curve(axes: "Axes", x: Sequence[float], lines: Sequence[Line], curve: FittedCurve) -> None:
    along = (np.geomspace if axes.get_xscale() == "log" else np.linspace)(x[0], x[-1], 100)
    origins = np.interp(along, x, [float(line.origin or 0) for line in lines])
    y = np.array([curve.at(each) for each in along]) - origins
    axes.plot(along, y, color=MUTED, linewidth=1.1, label=_("Fitted curve"))
