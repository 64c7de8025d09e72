"""A budget as a document for an assessor."""

import json
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from django.utils.translation import get_language

from labcal.procedures.budgets.display import MOST_PAIRS, BudgetView, correlated_pairs, fit_rows, input_rows
from labcal.procedures.budgets.editor.phrasing import worded_notices
from labcal.procedures.budgets.plots import budget_panels
from labcal.procedures.budgets.plots.panel import Panel
from labcal.ui.pdf import render_pdf


@lru_cache(maxsize=32)
def _drawn(evaluated: str, _language: str) -> list[Panel]:
    """Drawing is most of a page's cost, and the same figures give the same plots in one language."""
    return budget_panels(*json.loads(evaluated))


def illustrations(budget: Mapping[str, Any], result: Mapping[str, Any]) -> dict[str, Any]:
    """What a page and the report both show beyond the budget tables."""
    return {
        "panels": _drawn(json.dumps([budget, result]), get_language()),
        "fits": fit_rows(budget, result),
        "pairs": correlated_pairs(budget, result),
        "most_pairs": MOST_PAIRS,
    }


def budget_report(budget: Mapping[str, Any], result: Mapping[str, Any], *, title: str) -> bytes:
    context = {
        "title": title,
        "budget": budget,
        "engine": result["engine"],
        "views": [BudgetView(budget, result, name) for name in result["outputs"]],
        "inputs": input_rows(budget, result),
        "notices": worded_notices(result),
        "simulated": next(iter(result["outputs"].values()))["monte_carlo"],
    }
    return render_pdf("budgets/report.html", context | illustrations(budget, result))
