"""The plots of an evaluated budget, each with the words that say what it shows and what it assumes."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from labcal.metrology.budget import understand
from labcal.procedures.budgets.display import BudgetView
from labcal.procedures.budgets.plots.conformity import against_limits, risks
from labcal.procedures.budgets.plots.fits import fitted_curve
from labcal.procedures.budgets.plots.panel import Panel
from labcal.procedures.budgets.plots.uncertainty import histogram, ranked_contributions

MOST_PLOTTED = 6


def budget_panels(budget: Mapping[str, Any], result: Mapping[str, Any]) -> list[Panel]:
    understood = understand(budget, trials="adaptive")
    panels: list[Panel | None] = []
    for name in list(result["outputs"])[:MOST_PLOTTED]:
        view = BudgetView(budget, result, name)
        panels += [ranked_contributions(view), histogram(view)]
        if tolerance := understood.outputs[name].tolerance:
            panels += [against_limits(view), risks(view, tolerance)]
    for name, fit in list(understood.fits.items())[:MOST_PLOTTED]:
        panels.append(fitted_curve(name, budget["fits"][name], fit, understood.settings))
    if max(len(result["outputs"]), len(understood.fits)) > MOST_PLOTTED:
        note = _("Only the first %(count)s outputs and fits are plotted.") % {"count": MOST_PLOTTED}
        panels.append(Panel(_("Further plots"), None, note))
    return [panel for panel in panels if panel]
