"""Decision rules: from a tolerance and a measurement to acceptance limits and a verdict."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

from labcal.metrology.conformity.risk import Limits, Population, boundary, global_risks, guard_for_global_risk


class Rule(StrEnum):
    SIMPLE = "simple"
    GUARD_BAND = "guard-band"
    NON_BINARY = "non-binary"
    RSS = "rss"
    DOBBERT = "dobbert"
    SPECIFIC_RISK = "specific-risk"
    GLOBAL_RISK = "global-risk"


class Verdict(StrEnum):
    PASS = "pass"
    CONDITIONAL_PASS = "conditional-pass"
    CONDITIONAL_FAIL = "conditional-fail"
    FAIL = "fail"


@dataclass(frozen=True)
class Tolerance:
    lower: float  # a missing limit is infinite
    upper: float
    rule: Rule = Rule.SIMPLE
    guard: float = 1.0
    risk: float = 0.0
    population: Population | None = None


@dataclass(frozen=True)
class Measurement:
    value: float
    u: float
    U: float
    share_between: Callable[[float, float], float]  # the probability that the measurand less `value` lies in between
    noise: float = 0.0  # how far binary rounding may have moved `value`


@dataclass(frozen=True)
class Conformity:
    rule: Rule
    verdict: Verdict
    probability: float
    tolerance: Limits
    acceptance: Limits | None
    tur: float | None
    pfa: float | None
    pfr: float | None


def decide(tolerance: Tolerance, measured: Measurement) -> Conformity:
    limits = lower, upper = tolerance.lower, tolerance.upper
    slack = max(1e-6 * measured.u, min(measured.noise, 1e-2 * measured.u or math.inf))

    def is_within(zone: Limits | None) -> bool:
        return zone is not None and zone[0] - slack <= measured.value <= zone[1] + slack

    acceptance = _acceptance(tolerance, measured, slack)
    if is_within(acceptance):
        verdict = Verdict.PASS
    elif tolerance.rule is Rule.NON_BINARY and is_within(limits):
        verdict = Verdict.CONDITIONAL_PASS
    elif tolerance.rule is Rule.NON_BINARY and is_within(_inward(limits, -tolerance.guard * measured.U, slack)):
        verdict = Verdict.CONDITIONAL_FAIL
    else:
        verdict = Verdict.FAIL
    probability = _conformance(limits, measured, measured.value) if measured.u else float(is_within(limits))
    tur = (upper - lower) / (2 * measured.U) if measured.U and math.isfinite(upper - lower) else None
    population = tolerance.population
    pfa, pfr = global_risks(limits, acceptance, measured.u, population) if population else (None, None)
    return Conformity(tolerance.rule, verdict, probability, limits, acceptance, tur, pfa, pfr)


def _acceptance(tolerance: Tolerance, measured: Measurement, slack: float) -> Limits | None:
    limits = tolerance.lower, tolerance.upper
    half_width, U = (tolerance.upper - tolerance.lower) / 2, measured.U
    if tolerance.rule is Rule.SIMPLE or not U:
        return limits
    match tolerance.rule:
        case Rule.RSS if half_width + slack < U:
            return None
        case Rule.RSS:
            band = half_width - math.sqrt(max(half_width - U, 0) * (half_width + U))
        case Rule.DOBBERT:
            band = U * max(1.04 - math.exp(-0.54) * (half_width / U) ** 0.38, 0)
        case Rule.SPECIFIC_RISK:
            return _specific_risk_limits(limits, measured, tolerance.risk)
        case Rule.GLOBAL_RISK if tolerance.population:
            band = guard_for_global_risk(limits, measured.u, tolerance.population, tolerance.risk)
        case _:
            band = tolerance.guard * U
    return _inward(limits, band, slack)


def _inward(limits: Limits, band: float, slack: float) -> Limits | None:
    lower, upper = limits[0] + band, limits[1] - band
    return (min(lower, upper), max(lower, upper)) if lower <= upper + slack else None


def _conformance(limits: Limits, measured: Measurement, value: float) -> float:
    """JCGM 106 7.4, had the measured value been `value`."""
    return measured.share_between(limits[0] - value, limits[1] - value)


def _specific_risk_limits(limits: Limits, measured: Measurement, risk: float) -> Limits | None:
    """JCGM 106 8.3.2, with both tails counted."""
    lower, upper = limits

    def is_safe(value: float) -> bool:
        return _conformance(limits, measured, value) >= 1 - risk

    def walk(start: float, direction: float, *, until_safe: bool) -> float:
        """Steps that double, because the tails of a t may be very long."""
        step = max(measured.u, math.ulp(start))
        while is_safe(start + direction * step) != until_safe and step < 1e300:
            step *= 2
        return start + direction * step

    if math.isinf(upper - lower):
        safest = walk(upper, -1, until_safe=True) if math.isinf(lower) else walk(lower, 1, until_safe=True)
    elif not is_safe(safest := (lower + upper) / 2):
        # A skewed distribution fits the tolerance best somewhere off its centre.
        candidates = (lower + (upper - lower) * fraction / 64 for fraction in range(-32, 97))
        safest = max(candidates, key=lambda value: _conformance(limits, measured, value))
    if not is_safe(safest):
        return None
    return (
        lower if math.isinf(lower) else boundary(is_safe, safest, walk(safest, -1, until_safe=False)),
        upper if math.isinf(upper) else boundary(is_safe, safest, walk(safest, 1, until_safe=False)),
    )
