from collections.abc import Mapping
from typing import Any

from django import template

from labcal.procedures.budgets.report import illustrations

register = template.Library()


@register.inclusion_tag("budgets/_plots.html")
def budget_plots(budget: Mapping[str, Any], result: Mapping[str, Any]) -> dict[str, Any]:
    """The plots, with the fits' coefficients and the correlations."""
    return illustrations(budget, result)
