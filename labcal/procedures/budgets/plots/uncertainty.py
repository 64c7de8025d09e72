"""Where an output's uncertainty comes from, and how the two methods distribute it."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from django.utils.translation import gettext as _

from labcal.metrology.model.program import Array
from labcal.procedures.budgets.display import BudgetView, component_name
from labcal.procedures.budgets.plots.panel import Panel, Scale, density, density_axis, panel, shortened
from labcal.ui.figures import figure
from labcal.ui.plots import ACCENT, INK, MUTED, legend_below

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_BARS = 12
FILL = "#b9d0e6"


def ranked(view: BudgetView) -> list[tuple[str, float]]:
    """Largest first. Those that find no room share the last bar, in quadrature."""
    rows = sorted(view.output["gum"]["budget"], key=lambda row: -row["contribution"])
    bars = [
        (f"{row['input']}: {component_name(row['component'], generated=row['generated'])}", row["contribution"])
        for row in rows
        if row["contribution"]
    ]
    if len(bars) <= MOST_BARS:
        return bars
    rest = [size for _label, size in bars[MOST_BARS - 1 :]]
    return [*bars[: MOST_BARS - 1], (_("The other %(count)s together") % {"count": len(rest)}, math.hypot(*rest))]


def ranked_contributions(view: BudgetView) -> Panel:
    title, bars, u = _("Contributions to %(name)s") % {"name": view.name}, ranked(view), view.output["gum"]["u"]
    if not bars:
        return Panel(title, None, _("To first order, no component contributes to this result."))
    labels, sizes = zip(*bars, strict=True)
    scale = Scale.over(0, max(u, *sizes))

    def paint(axes: "Axes") -> None:
        drawn = axes.barh(range(len(bars)), scale(sizes), height=0.62, color=ACCENT)
        if u and view.correlation_percent is None:
            axes.bar_label(drawn, [figure(f"{100 * (size / u) ** 2:.1f}") + " %" for size in sizes], padding=3)
        axes.axvline(float(scale(u)), color=MUTED, linestyle="--", linewidth=1, ymin=0, zorder=0)
        axes.set_yticks(range(len(bars)), [shortened(label) for label in labels])
        axes.set_ylim(len(bars) - 0.4, -0.6)
        axes.set_xlim(0, 1.25 * float(scale(max(u, *sizes))))
        axes.locator_params(axis="x", nbins=5)
        axes.set_xlabel(scale.title(_("Contribution"), view.output["unit"]))

    if view.correlation_percent is None:
        note = _("Each bar is |c|·u, with its share of the variance. The dashed line is the combined u.")
    else:
        note = _("Each bar is |c|·u. The dashed line is the combined u, which also holds the inputs' correlations.")
    return panel(title, paint, note, height=max(1.6, 0.9 + 0.25 * len(bars)))


def bin_densities(simulated: Mapping[str, Any], edges: Array) -> Array:
    """Over all trials, those beyond the bins too, so that they compare with a curve of unit area."""
    bins = simulated["histogram"]
    widths, trials = np.diff(edges), sum(bins["counts"]) + bins["below"] + bins["above"]
    return np.asarray(bins["counts"] / np.where(widths > 0, widths, np.inf) / trials)


def histogram(view: BudgetView) -> Panel | None:
    gum, simulated = view.output["gum"], view.output["monte_carlo"]
    if not simulated or len(set(simulated["histogram"]["edges"])) < 2 or len(set(simulated["interval"])) < 2:
        return None
    ends = [*simulated["histogram"]["edges"], *gum["interval"], *simulated["interval"]]
    scale = Scale.over(min(ends), max(ends))
    # A fixed k stands for a normal distribution, whatever the degrees of freedom.
    dof = None if "k" in view.budget.get("settings", {}) else view.output["reported"]["dof"] or gum["dof"]

    def paint(axes: "Axes") -> None:
        edges = scale(simulated["histogram"]["edges"])
        axes.stairs(bin_densities(simulated, edges), edges, fill=True, color=FILL, label="Monte Carlo")
        if u := float(Scale(0, scale.exponent)(gum["u"])):
            centre = float(scale(gum["value"]))
            x = np.union1d(scale(np.linspace(min(ends), max(ends), 200)), centre + u * np.linspace(-3, 3, 61))
            axes.plot(x, density((x - centre) / u, dof) / u, color=INK, linewidth=1.4, label="GUM")
        across = axes.get_xaxis_transform()
        axes.vlines(scale(simulated["interval"]), 0, 1, ACCENT, label=_("Monte Carlo interval"), transform=across)
        axes.vlines(scale(gum["interval"]), 0, 1, INK, "--", label=_("GUM interval"), transform=across)
        axes.set_xlabel(scale.title(view.name, view.output["unit"]))
        axes.locator_params(axis="x", nbins=7)
        density_axis(axes)
        legend_below(axes)

    note = _("Both intervals are for a coverage probability of %(probability)s %%.") % {
        "probability": figure(f"{100 * gum['probability']:.6g}")
    }
    return panel(_("%(name)s by Monte Carlo and by the GUM") % {"name": view.name}, paint, note)
