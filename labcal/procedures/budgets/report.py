"""A budget as a document for an assessor."""

from collections.abc import Mapping
from typing import Any

from labcal.procedures.budgets.display import MOST_PAIRS, BudgetView, correlated_pairs, fit_rows, input_rows, notices
from labcal.procedures.budgets.plots import budget_panels
from labcal.ui.pdf import render_pdf


def illustrations(budget: Mapping[str, Any], result: Mapping[str, Any]) -> dict[str, Any]:
    """What a page and the report both show beyond the budget tables."""
    return {
        "panels": budget_panels(budget, result),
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
        "notices": notices(result),
        "simulated": next(iter(result["outputs"].values()))["monte_carlo"],
    }
    return render_pdf("budgets/report.html", context | illustrations(budget, result))
