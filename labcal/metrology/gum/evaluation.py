"""The GUM's result for one output."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from labcal.language import message
from labcal.metrology.budget import Budget
from labcal.metrology.budget.quantities import EvaluationType
from labcal.metrology.budget.settings import Settings
from labcal.metrology.gum.propagation import Spread, dof_of, has_correlations, spread_of
from labcal.metrology.gum.sensitivities import kragten_moves, linearise, moved, second_order_u
from labcal.metrology.model.program import Array
from labcal.metrology.quantiles import coverage_factor
from labcal.metrology.refusal import Code, Refusal
from labcal.metrology.result import BudgetRow, GumResult


@dataclass(frozen=True)
class GumEvaluation:
    result: GumResult
    spread: Spread
    dof_for_k: float
    shift: float  # of the estimate, by averaging the outputs rather than the inputs
    noise: float
    correlated_dof: list[str]


def evaluate_gum(budget: Budget, output: str) -> GumEvaluation:
    model, settings = budget.model, budget.settings
    sizes = {name: budget.inputs[name].u for name in sorted(model.inputs_of(output))}
    uncertain = {name: size for name, size in sizes.items() if size}
    linear = linearise(model, output, sizes)
    slopes = {name: linear.slopes[name] for name in uncertain}
    shift, set_by_set = _average_outputs(budget, output) if settings.average_outputs else (0.0, {})
    spread = spread_of(budget, slopes, set_by_set)
    type_a, type_b = (spread_of(budget, slopes, set_by_set, only) for only in EvaluationType)
    value, u = linear.value + shift, spread.u
    dof, correlated_dof = dof_of(spread, budget.inputs)
    dof_for_k = _dof_for_k(dof, settings)
    k = settings.k or coverage_factor(settings.probability, dof_for_k)
    if not abs(value) + k * spread.u_uncorrelated < 1e150:
        text = message("%(name)s or its uncertainty is too large to compute with. Check the exponents.", name=output)
        raise Refusal(Code.MODEL_DOMAIN, text, "model")
    is_correlated = has_correlations(budget, spread, uncertain)
    result = GumResult(
        value=value,
        u=u,
        dof=dof,
        k=k,
        U=k * u,
        probability=settings.probability,
        interval=(value - k * u, value + k * u),
        u_a=type_a.u,
        u_b=type_b.u,
        dof_a=dof_of(type_a, budget.inputs)[0],
        dof_b=dof_of(type_b, budget.inputs)[0],
        u_relative=u / abs(value) if value else None,
        U_relative=k * u / abs(value) if value else None,
        u_second_order=None if is_correlated else second_order_u(model, output, uncertain, u),
        u_kragten=_kragten_u(budget, output, uncertain),
        worst_case=_worst_case(budget, slopes),
        correlation_share=_correlation_share(budget, slopes, u) if is_correlated and u else None,
        sensitivities={name: linear.slopes.get(name, 0.0) for name in budget.inputs},
        budget=_rows(budget, linear.slopes, u),
    )
    return GumEvaluation(result, spread, dof_for_k, shift, linear.noise, correlated_dof)


def _dof_for_k(dof: float, settings: Settings) -> float:
    """JCGM 100 G.4.1 note 1 truncates; binary noise must not take 50 down to 49."""
    if settings.k or math.isinf(dof):
        return math.inf
    return float(max(math.floor(dof + 1e-9 * min(max(dof, 10), 1e6)), 1)) if settings.truncate_dof else dof


def _average_outputs(budget: Budget, output: str) -> tuple[float, dict[int, Array]]:
    """JCGM 100 4.1.4, H.2.4: the model on each set of readings. The mean's shift, and each set's new loadings."""
    shift, loadings = 0.0, {}
    for index, joint in enumerate(budget.joints):
        if not joint.is_set:
            continue
        n = joint.loadings.shape[1]
        moves = {name: np.array(budget.inputs[name].deviations) for name in joint.names}
        changes = moved(budget.model, output, moves) + np.zeros(n)
        if not np.isfinite(changes).all():
            text = message(
                "%(output)s has no value for set %(number)s of the readings of %(names)s. Check those readings.",
                output=output,
                number=int(np.argmin(np.isfinite(changes))) + 1,
                names=", ".join(joint.names),
            )
            raise Refusal(Code.MODEL_DOMAIN, text, "model")
        shift += float(changes.mean())
        loadings[index] = (changes - changes.mean()) / math.sqrt(n * (n - 1))
    return shift, loadings


def _kragten_u(budget: Budget, output: str, uncertain: Mapping[str, float]) -> float | None:
    changes = kragten_moves(budget.model, output, uncertain)
    slopes = {name: change / uncertain[name] for name, change in changes.items()}
    return spread_of(budget, slopes, {}).u if all(map(math.isfinite, slopes.values())) else None


def _worst_case(budget: Budget, slopes: Mapping[str, float]) -> float | None:
    bounds = [(slope, part.half_width) for name, slope in slopes.items() for part in budget.inputs[name].components]
    if any(half_width is None for _, half_width in bounds):
        return None
    return math.fsum(abs(slope) * (half_width or 0) for slope, half_width in bounds)


def _correlation_share(budget: Budget, slopes: Mapping[str, float], u: float) -> float:
    """What the rows' shares leave to reach 1; negative where correlation lowers u."""
    ratio = math.hypot(*(slope * budget.inputs[name].u for name, slope in slopes.items())) / u
    return 1 - ratio * ratio


def _rows(budget: Budget, slopes: Mapping[str, float], u: float) -> tuple[BudgetRow, ...]:
    rows = []
    for name, quantity in budget.inputs.items():
        for part in quantity.components if name in slopes else ():
            contribution = abs(slopes[name]) * part.u if part.u else 0.0
            row = BudgetRow(
                input=name,
                component=part.name,
                generated=part.generated,
                source=part.source,
                type=part.type,
                distribution=part.shape.distribution,
                quoted=part.quoted,
                quoted_as=part.quoted_as,
                divisor=part.divisor,
                u=part.u,
                unit=quantity.unit.text,
                sensitivity=slopes[name],
                contribution=contribution,
                dof=part.dof,
                share=(contribution / u) * (contribution / u) if u else None,
            )
            rows.append(row)
    return tuple(rows)
