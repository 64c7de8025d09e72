"""The checks that an assessor makes of a budget (docs/review.md). They need neither Django nor a database."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from labcal.metrology import Result
from labcal.metrology.budget import Budget, understand
from labcal.metrology.budget.settings import Method
from labcal.procedures.assessor.coverage import dominant_non_normal, few_dof
from labcal.procedures.assessor.fields import FIELDS, usual_in_field
from labcal.procedures.assessor.finding import Finding
from labcal.procedures.assessor.inventory import take_inventory
from labcal.procedures.assessor.omissions import omissions
from labcal.procedures.assessor.overlaps import overlaps
from labcal.procedures.assessor.sharing import shared_standards
from labcal.procedures.previews import by_gum_alone

if TYPE_CHECKING:
    from labcal.procedures.definition import Function

__all__ = ["FIELDS", "Finding", "assess"]

_ANSWERED_BY_MONTE_CARLO = ("gum-too-narrow", "zero-sensitivity", "correlated-dof")


def assess(
    budget: Mapping[str, Any],
    *,
    function: "Function | None" = None,
    field: str | None = None,
    result: Result | None = None,
) -> list[Finding]:
    """The findings on a budget, each with a key of its own, or `Refusal` if it does not evaluate.

    With `function`, the budget is read as a run will fill it, and only the reported output is judged. `result` is the
    budget's own evaluation. Without it the GUM alone is used, which is quick and has none of Monte Carlo's warnings.
    """
    result = result or by_gum_alone(budget)
    with np.errstate(all="ignore"):
        understood = understand(budget, trials="adaptive")
    inventory, field = take_inventory(budget, understood, function), field or "other"
    outputs = [function.output] if function and function.output in result.outputs else list(result.outputs)
    findings = [
        *omissions(inventory, is_calibration=field != "other"),
        *usual_in_field(inventory, field),
        *overlaps(inventory),
        *shared_standards(inventory, budget.get("correlations", [])),
        *_about_results(understood, result, outputs),
    ]
    return list({finding.key: finding for finding in findings}.values())


def _about_results(budget: Budget, result: Result, outputs: list[str]) -> Iterator[Finding]:
    trusts_gum = budget.settings.method is Method.GUM
    for name in outputs if trusts_gum else ():
        yield from few_dof(budget, name, result.outputs[name].gum)
        yield from dominant_non_normal(budget, name, result.outputs[name].gum)
    for notice in result.warnings:
        is_answered = not trusts_gum and notice.code in _ANSWERED_BY_MONTE_CARLO
        if notice.level == "warning" and not is_answered and notice.output in (None, *outputs):
            # A warning without an output is about names and texts of the budget, which are its parameters.
            subject = notice.output or ", ".join(map(str, notice.message.parameters.values()))
            yield Finding(notice.code, notice.message, subject)
