"""The uncertainties of past runs against the CMC."""

from collections.abc import Sequence
from decimal import Decimal
from functools import partial
from typing import TYPE_CHECKING

from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from labcal.accounts.access import Request, allow
from labcal.accounts.models import STAFF
from labcal.instruments.units import convert, convertible
from labcal.procedures.models import Revision, ScopeLine
from labcal.procedures.scope.views import line_for
from labcal.runs.models import Point, Run
from labcal.runs.results import Line
from labcal.ui import plots
from labcal.ui.figures import exact

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_POINTS = 500


def past_uncertainties(of: ScopeLine) -> list[tuple[float, float]]:
    """The latest approved points of this line's quantity: nominal value and U before any floor, in the line's unit."""
    wanted = Q(pk__in=[])
    for revision in Revision.objects.filter(approved_on__isnull=False):
        for index, function in enumerate(revision.definition.functions):
            if of.is_of(function.scope_quantity, function.unit) and convertible(
                function.unit_of(function.output), of.unit
            ):
                wanted |= Q(run__revision=revision, function_index=index)
    points = Point.objects.filter(wanted, omission="", run__state=Run.State.APPROVED).order_by("-pk")[:MOST_POINTS]
    lines = [
        Line(point, point.evaluation)
        for point in points.select_related("evaluation", "run").prefetch_related("run__revision")
        if point.evaluation
    ]
    return [
        (
            float(convert(Decimal(line.point.nominal), line.function.unit, of.unit)),
            float(convert(exact(line.evaluated_uncertainty), line.unit, of.unit)),
        )
        for line in lines
    ]


def _paint(of: ScopeLine, lines: Sequence[ScopeLine], past: Sequence[tuple[float, float]], axes: "Axes") -> None:
    label: str | None = "CMC"
    sizes = [u for _x, u in past]
    for line in lines:
        lower, upper = line.ends
        values = [lower + (upper - lower) * step / 20 for step in range(21)]
        y = [float(convert(exact(line.cmc_at(value, line.unit)), line.unit, of.unit)) for value in values]
        sizes += y
        for sign in (1, -1) if line.either_sign else (1,):
            x = [float(sign * convert(value, line.unit, of.unit)) for value in values]
            axes.plot(x, y, color=plots.BAD, marker="_" if lower == upper else None, markersize=24, label=label)
            label = None
    if past:
        axes.scatter(*zip(*past, strict=True), color=plots.ACCENT, alpha=0.6, label=_("U of a point"), zorder=3)
    if 0 < 100 * min(sizes) < max(sizes):
        axes.set_yscale("log")
    else:
        axes.set_ylim(0, 1.15 * max(sizes))
    axes.grid(axis="y", color=plots.LINE, linewidth=0.6)
    axes.set(xlabel=f"{of.quantity} ({of.unit})", ylabel=f"U ({of.unit})")
    plots.legend_below(axes)


@allow(*STAFF)
def capability_plot(request: Request, pk: int) -> HttpResponse:
    of = line_for(request, pk)
    lines = [line for line in ScopeLine.objects.in_force() if line.is_of(of.quantity, of.unit)]
    past = past_uncertainties(of)
    plot = plots.draw(partial(_paint, of, lines, past), alt=_("The uncertainties of past runs against the CMC"))
    return render(request, "quality/capability.html", {"line": of, "plot": plot, "count": len(past)})
