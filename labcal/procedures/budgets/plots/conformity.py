"""A result against its limits, and the risks that a guard band trades (JCGM 106)."""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from django.utils.translation import gettext as _

from labcal.metrology.conformity import Population, Tolerance, global_risks
from labcal.metrology.model.program import Array
from labcal.procedures.budgets.display import BudgetView
from labcal.procedures.budgets.notation import amount, estimate
from labcal.procedures.budgets.plots.panel import Panel, Scale, density, density_axis, panel
from labcal.procedures.budgets.plots.uncertainty import FILL, bin_densities
from labcal.ui.figures import figure, percent_text
from labcal.ui.plots import ACCENT, BAD, GOOD, INK, LINE, legend_below

if TYPE_CHECKING:
    from matplotlib.axes import Axes

ASSUMED_IN_TOLERANCE = 0.95


def _stretch(output: Mapping[str, Any]) -> float | None:
    """How far the CMC widens the Monte Carlo distribution. None where the result does not come from that."""
    if output["reported"]["distribution"] != "monte-carlo":
        return None
    low, high = output["monte_carlo"]["interval"]
    return float(output["reported"]["U_unrounded"] / ((high - low) / 2)) if high > low else None


def judged_u(output: Mapping[str, Any]) -> float:
    """The standard uncertainty on which conformity was judged: the reported method's, raised with U to the CMC."""
    stretch, gum = _stretch(output), output["gum"]
    if stretch and (u := output["monte_carlo"]["u"] or gum["u"]):
        return float(u * stretch)
    return float(output["reported"]["U_unrounded"] / gum["k"])


def against_limits(view: BudgetView) -> Panel:
    output, conformity, stretch = view.output, view.output["conformity"], _stretch(view.output)
    value, u = output["monte_carlo" if stretch else "gum"]["value"], judged_u(output)
    tolerance, acceptance = (
        [end for end in conformity[key] or () if end is not None] for key in ("tolerance", "acceptance")
    )
    reach = max(4 * u, 1.3 * output["reported"]["U_unrounded"])
    ends = [value - reach, value + reach, *tolerance, *acceptance]
    scale = Scale.over(min(ends), max(ends))

    def paint(axes: "Axes") -> None:
        centre, across = float(scale(value)), axes.get_xaxis_transform()
        if stretch:
            edges = centre + stretch * (scale(output["monte_carlo"]["histogram"]["edges"]) - centre)
            axes.stairs(bin_densities(output["monte_carlo"], edges), edges, fill=True, color=FILL)
        elif u:
            t = np.linspace(-1.5 * reach / u, 1.5 * reach / u, 301)
            x = centre + t * Scale(0, scale.exponent)(u)
            axes.fill_between(x, density(t, output["reported"]["dof"]), facecolor=FILL, edgecolor=ACCENT)
        axes.vlines(centre, 0, 1, INK, label=_("Result"), transform=across, linewidth=1.1)
        axes.vlines(scale(tolerance), 0, 1, BAD, label=_("Tolerance"), transform=across)
        if acceptance:
            axes.vlines(scale(acceptance), 0, 1, GOOD, "--", label=_("Acceptance limits"), transform=across)
        axes.set_xlabel(scale.title(view.name, output["unit"]))
        axes.locator_params(axis="x", nbins=7)
        density_axis(axes)
        legend_below(axes)

    note = _("The share of the distribution that lies within the tolerance is %(share)s %%.") % {
        "share": figure(percent_text(conformity["probability"], 2))
    }
    if output["reported"]["cmc_floor"]:
        note += " " + _("The distribution is widened to the CMC.")
    return panel(_("%(name)s against its limits") % {"name": view.name}, paint, note)


def risk_curves(tolerance: Tolerance, population: Population, u: float, bands: Sequence[float]) -> Array:
    """A row for each guard band: false acceptance and false rejection, in per cent."""
    lower, upper = limits = tolerance.lower, tolerance.upper
    zones = [(lower + band, upper - band) if 2 * band <= upper - lower else None for band in bands]
    return np.asarray(100 * np.array([global_risks(limits, zone, u, population) for zone in zones]))


def risks(view: BudgetView, tolerance: Tolerance) -> Panel:
    title = _("Risks of deciding on %(name)s") % {"name": view.name}
    U, u = view.output["reported"]["U_unrounded"], judged_u(view.output)
    population, note = _population(tolerance, view.output["unit"])
    if not U:
        return Panel(title, None, _("The uncertainty is zero, so no decision can be wrong."))
    if population is None:
        return Panel(title, None, note)
    used = None
    if accepted := view.output["conformity"]["acceptance"]:
        used = (accepted[0] - tolerance.lower if accepted[1] is None else tolerance.upper - accepted[1]) / U
    guards = np.linspace(min(-1, (used or 0) - 0.25), max(1.5, (used or 0) + 0.25), 51)
    curves = risk_curves(tolerance, population, u, (guards * U).tolist())

    def paint(axes: "Axes") -> None:
        axes.plot(guards, curves[:, 0], color=BAD, label=_("False acceptance"))
        axes.plot(guards, curves[:, 1], color=ACCENT, linestyle="-.", label=_("False rejection"))
        if used is not None:
            axes.axvline(used, color=GOOD, linestyle="--", label=_("This decision rule"))
        axes.set_xlabel(_("Guard band, in multiples of U (positive is inward)"))
        axes.set_ylabel(_("Share of all items (%(unit)s)") % {"unit": "%"})
        axes.set_ylim(0, max(1.05 * curves.max(), 1e-3))
        axes.grid(axis="y", color=LINE)
        legend_below(axes)

    if tolerance.population is None:
        title = _("Risks of deciding on %(name)s, for an assumed population") % {"name": view.name}
    return panel(title, paint, note + " " + _("The error of measurement is taken as normal."))


def _population(tolerance: Tolerance, unit: str) -> tuple[Population | None, str]:
    if stated := tolerance.population:
        if stated.is_gamma:
            note = _("For the budget's population of items: gamma, with mean %(mean)s and standard deviation %(u)s.")
        else:
            note = _("For the budget's population of items: normal, with mean %(mean)s and standard deviation %(u)s.")
        return stated, note % {"mean": estimate(stated.mean, stated.u, unit), "u": amount(stated.u, unit)}
    if not 0 < tolerance.upper - tolerance.lower < math.inf:
        return None, _(
            "These risks depend on the population of items, which the budget does not state. "
            "Give the tolerance the mean and standard deviation of the process to see them."
        )
    note = _(
        "An illustration only: the budget states no population of items. It is assumed here to be normal and "
        "centred, with %(share)s %% of the items in tolerance. State yours with the tolerance."
    )
    assumed = Population.within(tolerance.lower, tolerance.upper, ASSUMED_IN_TOLERANCE)
    return assumed, note % {"share": round(100 * ASSUMED_IN_TOLERANCE)}
