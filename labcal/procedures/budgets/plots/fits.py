"""A fitted curve with its band, above its residuals."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from django.utils.translation import gettext as _
from numpy.polynomial import polynomial

from labcal.metrology.budget.fits import Fit
from labcal.metrology.budget.settings import Settings
from labcal.metrology.model.program import Array
from labcal.metrology.quantiles import coverage_factor
from labcal.procedures.budgets.plots.panel import Panel, Scale, panel
from labcal.procedures.budgets.plots.uncertainty import FILL
from labcal.ui.figures import figure
from labcal.ui.plots import ACCENT, INK, MUTED, legend_below

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def curve_at(fit: Fit, x: Array) -> tuple[Array, Array]:
    """The curve and its standard uncertainty (JCGM 100 H.3.4)."""
    powers = polynomial.polyvander(x - fit.x0, len(fit.curve.coefficients) - 1)
    return powers @ fit.curve.coefficients, np.linalg.norm(powers @ fit.curve.loadings, axis=1)


def fitted_curve(name: str, table: Mapping[str, Any], fit: Fit, settings: Settings) -> Panel:
    x, y, residuals = np.array(table["x"], float), np.array(table["y"], float), np.array(fit.curve.residuals)
    along = np.linspace(x.min(), x.max(), 100)
    line, u = curve_at(fit, along)
    k = settings.k or coverage_factor(settings.probability, fit.curve.dof)
    band = k * u
    across, up = Scale.over(x.min(), x.max()), Scale.over((line - band).min(), (line + band).max())
    off = Scale.over(0, max(np.abs(residuals).max(), band.max()))

    def paint(axes: "Axes") -> None:
        grid = axes.figure.add_gridspec(2, 1, height_ratios=(3, 2))
        axes.set_subplotspec(grid[0])
        axes.fill_between(across(along), up(line - band), up(line + band), color=FILL, label=_("Uncertainty band"))
        axes.plot(across(along), up(line), color=ACCENT, label=_("Fitted curve"))
        axes.plot(across(x), up(y), "o", color=INK, markersize=3.5, label=_("Points"))
        axes.set_ylabel(up.title("y", table.get("y_unit", "")))
        axes.tick_params(labelbottom=False)
        below = axes.figure.add_subplot(grid[1], sharex=axes)
        below.spines[["top", "right"]].set_visible(False)
        below.spines[:].set_color(MUTED)
        below.fill_between(across(along), off(-band), off(band), color=FILL)
        below.axhline(0, color=ACCENT, linewidth=1)
        below.plot(across(x), off(residuals), "o", color=INK, markersize=3.5)
        below.set_ylabel(off.title(_("Residual"), table.get("y_unit", "")))
        below.set_xlabel(across.title("x", table.get("x_unit", "")))
        legend_below(axes)

    note = _("The band is the expanded uncertainty of the curve itself (k = %(k)s), not that of a new observation.")
    return panel(_("Fit %(name)s") % {"name": name}, paint, note % {"k": figure(f"{k:.2f}")}, height=4)
