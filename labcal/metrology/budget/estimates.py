"""The sources of an input's estimate, and the component that each of them adds."""

import math
from dataclasses import replace

from labcal.language import Message, message
from labcal.metrology.budget.amounts import Amounts
from labcal.metrology.budget.components import bounded_shape
from labcal.metrology.budget.quantities import Component, EvaluationType, Input
from labcal.metrology.budget.table import COUNT, NOT_NEGATIVE, POSITIVE, Bounds, Table
from labcal.metrology.distributions import BOUNDED, Distribution, Shape, half_width_divisor
from labcal.metrology.refusal import Code, Refusal
from labcal.metrology.statistics import exact_sum, grouped_mean, scatter_of, summarise

_EVENTS = Bounds(message("a whole number, zero or more"), 0, 1e15, whole=True)


def read_estimate(table: Table, amounts: Amounts) -> Input:
    """The input as its source alone gives it: without its correction and its listed components."""
    blank = Input(amounts.name, amounts.owner.unit, 0.0, ())
    bound = "lower" if "lower" in table else "upper"
    source = table.one_of(bound if bound in table else "value", "readings", "groups", "group_means", "count", "samples")
    match source:
        case "value":
            return _value(blank, table, amounts)
        case "lower" | "upper":
            return _bounds(blank, table, amounts)
        case "readings":
            return _readings(blank, table)
        case "groups" | "group_means":
            return _groups(blank, table)
        case "count":
            events = table["count"].number(_EVENTS) + 1  # JCGM 101 6.4.11
            shape = Shape(Distribution.GAMMA, math.sqrt(events), events)
            return replace(blank, value=events, components=(generated(message("Counting"), shape),))
        case "samples":
            scatter = scatter_of(table["samples"].numbers(2))
            draws = tuple(sorted(deviation / (scatter.s or 1) for deviation in scatter.deviations))
            shape = Shape(Distribution.SAMPLES, scatter.s, samples=draws)
            return replace(blank, value=scatter.mean, components=(generated(message("Samples"), shape),))
    text = message(
        "Input %(name)s has no estimate. Give it value, readings, groups, lower and upper, count or samples, "
        "or supply its readings in a file.",
        name=amounts.name,
    )
    raise Refusal(Code.INVALID_BUDGET, text, table.where)


def generated(name: Message, shape: Shape, divisor: float = 1.0) -> Component:
    u = shape.scale / divisor
    return Component(str(name), EvaluationType.B, u, math.inf, shape, shape.scale, divisor, generated=True)


def type_a(name: Message, u: float, dof: float, divisor: float = 1.0) -> Component:
    component = generated(name, Shape(Distribution.NORMAL, u, dof=dof))
    return replace(component, type=EvaluationType.A, dof=dof, quoted=u * divisor, divisor=divisor)


def _value(blank: Input, table: Table, amounts: Amounts) -> Input:
    value = amounts.position(table["value"])
    if "distribution" not in table or table["distribution"].text() != "exponential":
        if "distribution" in table:
            wanted = message('"exponential" beside a value alone; other shapes go on a component, or with bounds')
            raise table["distribution"].wrong(wanted)
        return replace(blank, value=value)
    shape = Shape(Distribution.EXPONENTIAL, table["value"].within(value, POSITIVE), 1.0)  # JCGM 101 6.4.10
    return replace(blank, value=value, components=(generated(message("Exponential distribution"), shape),))


def _bounds(blank: Input, table: Table, amounts: Amounts) -> Input:
    given = table.get("value")
    value = amounts.position(given) if given else None
    if value is not None:
        amounts.refer_to(value)
    lower, upper = amounts.position(table["lower"]), amounts.position(table["upper"])
    if upper < lower:
        raise table["upper"].wrong(message("at least lower, %(lower)s", lower=table["lower"].value))
    if given and value is not None and not lower <= value <= upper:
        limits = {"lower": table["lower"].value, "upper": table["upper"].value}
        raise given.wrong(message("between lower, %(lower)s, and upper, %(upper)s", **limits))
    middle, half_width = exact_sum(lower, upper) / 2, exact_sum(upper, -lower) / 2
    value = middle if value is None else value
    amounts.refer_to(value)
    distribution = table.get_or("distribution", "rectangular").choice(BOUNDED)
    inexact = amounts.size(table["inexact"], NOT_NEGATIVE) if distribution is Distribution.CURVILINEAR else 0.0
    shape = bounded_shape(table, distribution, half_width, inexact)
    component = generated(message("Bounds"), shape, half_width_divisor(distribution, shape.parameter))
    return replace(blank, value=value, components=(component,), off_centre=exact_sum(middle, -value))


def _readings(blank: Input, table: Table) -> Input:
    readings = table["readings"].numbers()
    scatter = scatter_of(readings)
    n = scatter.n
    estimate = replace(blank, value=scatter.mean, deviations=scatter.deviations, readings=summarise(readings, scatter))
    rule = table.get_or("type_a", "classical").choice(("classical", "bayes", "none"))
    if rule == "bayes" and n < 4:
        raise table["readings"].wrong(message('a list of at least 4 where type_a is "bayes"'))
    if rule == "none" or n == 1:
        return estimate
    component = type_a(message("Repeatability"), scatter.s / math.sqrt(n), n - 1, math.sqrt(n))
    if rule == "bayes":
        factor = math.sqrt((n - 1) / (n - 3))  # the standard deviation of the t that Monte Carlo draws
        component = replace(component, u=component.u * factor, divisor=component.divisor / factor, dof=math.inf)
    return replace(estimate, components=(component,))


def _groups(blank: Input, table: Table) -> Input:
    if "groups" in table:
        groups = [scatter_of(group.numbers()) for group in table["groups"].items(2)]
        means, deviations, counts = [g.mean for g in groups], [g.s for g in groups], [g.n for g in groups]
    else:
        means = table["group_means"].numbers(2)
        deviations = [field.number(NOT_NEGATIVE) for field in table["group_s"].one_each(len(means))]
        counts = [int(field.number(COUNT)) for field in table["group_n"].one_each(len(means))]
    between_groups = table.get_or("between_groups", True).flag()
    result = grouped_mean(means, deviations, counts, between_groups=between_groups)
    name = message("Scatter between groups") if between_groups else message("Scatter of all readings")
    component = type_a(name, result.u, result.dof, math.sqrt(result.dof + 1))
    return replace(blank, value=result.mean, components=(component,), anova=result.anova)
