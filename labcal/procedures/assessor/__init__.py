"""The checks that an assessor makes of a budget (docs/review.md). They need neither Django nor a database."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from labcal.metrology import Result, evaluate
from labcal.procedures.assessor.finding import Finding

if TYPE_CHECKING:
    from labcal.procedures.definition import Function

__all__ = ["Finding", "assess"]


def assess(
    budget: Mapping[str, Any],
    *,
    function: "Function | None" = None,
    field: str | None = None,
    result: Result | None = None,
) -> list[Finding]:
    """The findings on a budget, or `Refusal` if it does not evaluate.

    `result` is the budget's own evaluation, whose warnings become findings. Without it the budget is evaluated by the
    GUM alone, which is quick, and Monte Carlo's warnings are left out.
    """
    result = result or evaluate({**budget, "settings": {**budget.get("settings", {}), "method": "gum"}}, trials=0)
    return [Finding(each.code, each.message) for each in result.warnings]
