"""Whether the coverage factor suits the result's degrees of freedom and its distribution (JCGM 100 annex G)."""

import math
from collections.abc import Iterator

from labcal.language import message
from labcal.metrology.budget import Budget
from labcal.metrology.distributions import Distribution, Shape
from labcal.metrology.quantiles import coverage_factor
from labcal.metrology.result import GumResult
from labcal.procedures.assessor.finding import Finding

_SHORTFALL = 1.05  # as much as rounding may take from U
_FAR_FROM_NORMAL = 0.7  # excess kurtosis; one rectangle reaches it with three quarters of the variance
_CHOSEN_FOR_A_BOUNDED_SHAPE = 1.9  # a fixed k below this is no normal one, such as 1.65 for a rectangle


def few_dof(budget: Budget, name: str, gum: GumResult) -> Iterator[Finding]:
    k, probability = budget.settings.k, budget.settings.probability
    if k is None or k <= 1 or math.isinf(gum.dof):  # k = 1 states a standard uncertainty, and claims no coverage
        return
    needed = coverage_factor(probability, max(1, math.floor(gum.dof + 1e-9)))
    if needed > _SHORTFALL * max(k, coverage_factor(probability, math.inf)):
        text = message(
            "k is fixed at %(k)s, but %(name)s has only %(dof)s effective degrees of freedom, for which Student's t "
            "asks for %(needed)s. Give a coverage probability in place of k, or take more readings.",
            k=f"{k:g}",
            name=name,
            dof=f"{gum.dof:.1f}",
            needed=f"{needed:.2f}",
        )
        yield Finding("few-dof", text, name)


def dominant_non_normal(budget: Budget, name: str, gum: GumResult) -> Iterator[Finding]:
    """The excess kurtosis of a sum is that of each independent term, times the square of its share of the variance."""
    if not gum.u or (budget.settings.k or math.inf) < _CHOSEN_FOR_A_BOUNDED_SHAPE:
        return
    correlated = {each for cluster in budget.clusters for each in cluster.names}
    terms = [
        (min(1.0, (slope * component.u / gum.u) ** 2), _excess_kurtosis(component.shape), each, component.name)
        for each, slope in gum.sensitivities.items()
        if each not in correlated
        for component in budget.inputs[each].components
    ]
    share, kurtosis, input_name, component_name = max(terms, default=(0.0, 0.0, "", ""))
    if share > 0.5 and kurtosis and abs(sum(part**2 * excess for part, excess, *_ in terms)) >= _FAR_FROM_NORMAL:
        text = message(
            "“%(component)s” of %(input)s gives %(share)s %% of the variance of %(name)s and is far from normal, so "
            'k = %(k)s does not give the stated coverage. Set method = "auto" or "monte-carlo".',
            component=component_name,
            input=input_name,
            share=f"{100 * share:.0f}",
            name=name,
            k=f"{gum.k:.2f}",
        )
        yield Finding("dominant-non-normal", text, name)


def _excess_kurtosis(shape: Shape) -> float:
    """Student's t counts as normal: the degrees of freedom already answer for it."""
    match shape.distribution:
        case Distribution.NORMAL:
            return 0.0
        case Distribution.RECTANGULAR | Distribution.CURVILINEAR:
            return -1.2
        case Distribution.ARCSINE:
            return -1.5
        case Distribution.TWO_POINT:
            return -2.0
        case Distribution.TRIANGULAR | Distribution.TRAPEZOIDAL:  # the sum of two rectangles; a triangle has β = 0
            wide, narrow = (1 + shape.parameter) ** 2, (1 - shape.parameter) ** 2
            return -1.2 * (wide**2 + narrow**2) / (wide + narrow) ** 2
        case Distribution.EXPONENTIAL | Distribution.GAMMA:
            return 6 / shape.parameter
        case Distribution.SAMPLES:
            second, fourth = (math.fsum(each**power for each in shape.samples) for power in (2, 4))
            return len(shape.samples) * fourth / second**2 - 3 if second else 0.0
