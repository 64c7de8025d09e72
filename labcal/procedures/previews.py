"""Evaluating a budget at once, while a person waits."""

from collections.abc import Mapping
from typing import Any

from labcal.metrology import Result, evaluate


def by_gum_alone(budget: Mapping[str, Any]) -> Result:
    """Monte Carlo is left to jobs, even where the budget reports from it."""
    settings = budget.get("settings")
    if isinstance(settings, Mapping) and settings.get("method") in ("monte-carlo", "auto"):
        budget = {**budget, "settings": {**settings, "method": "gum"}}
    return evaluate(budget, trials=0)
