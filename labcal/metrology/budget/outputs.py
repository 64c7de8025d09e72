"""The `[outputs]` of a budget, with their tolerances and CMCs."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from labcal.language import message
from labcal.metrology.budget.amounts import Amounts, Context
from labcal.metrology.budget.table import NOT_NEGATIVE, POSITIVE, PROBABILITY, Field, Table
from labcal.metrology.conformity import Population, Rule, Tolerance
from labcal.metrology.statistics import exact_sum
from labcal.metrology.units import Unit

_KEYS = ("description", "unit", "tolerance", "cmc", "range", "step", "guess")
_COMPANIONS = {
    "nominal": "limit",
    "guard": 'rule = "guard-band", "non-binary"',
    "risk": 'rule = "specific-risk", "global-risk"',
}
_TOLERANCE_KEYS = ("lower", "upper", "limit", "rule", "in_tolerance", "process", *_COMPANIONS)


@dataclass(frozen=True)
class Output:
    name: str
    unit: Unit
    description: str
    guess: float | None
    tolerance: Tolerance | None
    cmc: Callable[[float], float] | None  # of the reported value, to which a CMC may be relative


def read_output(name: str, field: Field, context: Context) -> Output:
    table = Table(field, _KEYS)
    amounts = Amounts(name, context.unit(table.get_or("unit", "")), context)
    amounts.read_scales(table)
    guess = amounts.position(given) if (given := table.get("guess")) else None
    tolerance = _read_tolerance(given, amounts) if (given := table.get("tolerance")) else None
    cmc = _read_cmc(given, amounts) if (given := table.get("cmc")) else None
    amounts.finish()
    return Output(name, amounts.owner.unit, table.get_or("description", "").text(), guess, tolerance, cmc)


def _read_cmc(field: Field, amounts: Amounts) -> Callable[[float], float]:
    def cmc_at(value: float) -> float:
        amounts.refer_to(value)
        return amounts.size(field, NOT_NEGATIVE)

    amounts.check(field)
    return cmc_at


def _read_tolerance(field: Field, amounts: Amounts) -> Tolerance:
    table = Table(field, _TOLERANCE_KEYS)
    lower, upper = _read_limits(table, amounts)
    rule_field = table.get_or("rule", "simple")
    rule = rule_field.choice(list(Rule))
    has_two_limits = math.isfinite(lower) and math.isfinite(upper)
    if rule in (Rule.RSS, Rule.DOBBERT) and not has_two_limits:
        raise rule_field.wrong(message("another rule where the tolerance has only one limit"))
    population = None
    source = (table.needs_one_of if rule is Rule.GLOBAL_RISK else table.one_of)("in_tolerance", "process")
    if source == "process":
        population = _read_process(table["process"], amounts)
    elif source and not (has_two_limits and lower < upper):
        raise table[source].wrong(message("replaced by process where the tolerance has only one limit"))
    elif source:
        population = Population.within(lower, upper, table[source].number(PROBABILITY))
    guard = table.get_or("guard", 1).number() if rule in (Rule.GUARD_BAND, Rule.NON_BINARY) else 1.0
    risk = table["risk"].number(PROBABILITY) if rule in (Rule.SPECIFIC_RISK, Rule.GLOBAL_RISK) else 0.0
    table.finish(_COMPANIONS)
    return Tolerance(lower, upper, rule, guard, risk, population)


def _read_limits(table: Table, amounts: Amounts) -> tuple[float, float]:
    given = table.peek("nominal")
    nominal = amounts.position(given) if given else 0.0
    # A share of a nominal value that nobody gave would silently be zero, so it is left undefined and refused.
    amounts.refer_to(nominal if given else math.nan)
    bounds = ("lower",) if "lower" in table else ("lower", "upper")  # the two do not exclude each other
    if table.needs_one_of("limit", *bounds) == "limit":
        table.get("nominal")
        limit = amounts.size(table["limit"], NOT_NEGATIVE)
        return exact_sum(nominal, -limit), exact_sum(nominal, limit)
    lower = _read_limit(table.get("lower"), amounts, -math.inf)
    upper = _read_limit(table.get("upper"), amounts, math.inf)
    if upper < lower:
        raise table["upper"].wrong(message("at least lower, %(lower)s", lower=table["lower"].value))
    if any(
        term.unit and term.unit.is_ratio for key in ("lower", "upper") for term in amounts.terms(table.get_or(key, 0))
    ):
        table.get("nominal")
    return lower, upper


def _read_limit(field: Field | None, amounts: Amounts, missing: float) -> float:
    return amounts.position(field) if field else missing


def _read_process(field: Field, amounts: Amounts) -> Population:
    table = Table(field, ("mean", "u", "distribution"))
    is_gamma = table.get_or("distribution", "normal").choice(("normal", "gamma")) == "gamma"
    mean = amounts.position(table["mean"])
    if is_gamma:
        table["mean"].within(mean, POSITIVE)
    return Population(mean, amounts.size(table["u"], POSITIVE), is_gamma)
