"""A standard's control charts: one for each thing that is checked."""

from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING

from django.utils.translation import gettext as _

from labcal.instruments.models import Instrument
from labcal.quality.models.checks import ACTION_FACTOR, WARNING_FACTOR, Check
from labcal.ui import plots
from labcal.ui.figures import figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes

PLOTTED = 200
MARKS = {
    Check.State.IN_CONTROL: ("o", plots.ACCENT),
    Check.State.WARNING: ("^", plots.WARN),
    Check.State.ACTION: ("s", plots.BAD),
}


@dataclass(frozen=True)
class Chart:
    point: str
    checks: list[Check]
    """Oldest first, without the void ones."""

    @property
    def latest(self) -> Check | None:
        return self.checks[-1] if self.checks else None


def charts_of(standard: Instrument) -> list[Chart]:
    charts: dict[str, Chart] = {}
    for check in standard.checks.all():
        chart = charts.setdefault(check.point, Chart(check.point, []))
        if not check.is_void:
            chart.checks.append(check)
    return list(charts.values())


def control_plot(chart: Chart) -> plots.Plot:
    alt = _("Control chart of %(point)s, with warning and action limits. The table of checks has the figures.")
    return plots.draw(partial(_paint, chart.checks[-PLOTTED:]), alt=alt % {"point": chart.point})


def _paint(checks: list[Check], axes: "Axes") -> None:
    x = plots.days([check.date for check in checks])
    plots.date_axis(axes, checks[0].date, checks[-1].date)
    left, right = axes.get_xlim()
    # Each check has limits of its own, which reach halfway to its neighbours.
    edges = [left, *((a + b) / 2 for a, b in pairwise(x)), right]
    for factor, label, colour, line in (
        (WARNING_FACTOR, _("Warning limits (±%(factor)s u)"), plots.WARN, "--"),
        (ACTION_FACTOR, _("Action limits (±%(factor)s u)"), plots.BAD, "-"),
    ):
        for side, name in ((1, label % {"factor": figure(str(factor))}), (-1, None)):
            limits = [side * float(factor) * float(check.uncertainty) for check in checks]
            axes.stairs(limits, edges, baseline=None, color=colour, linestyle=line, linewidth=1.2, label=name)
    axes.axhline(0, color=plots.MUTED, linewidth=0.8)
    y = [float(check.deviation) for check in checks]
    axes.plot(x, y, color=plots.ACCENT, linewidth=0.8)
    for state, (marker, colour) in MARKS.items():
        if points := [(day, value) for day, value, check in zip(x, y, checks, strict=True) if check.state == state]:
            axes.plot(*zip(*points, strict=True), marker, color=colour)
    axes.margins(y=0.1)
    axes.set_ylabel(_("Deviation from the reference (%(unit)s)") % {"unit": checks[-1].unit})
    plots.legend_below(axes)
