"""The result as a certificate states it (JCGM 100 7.2, JCGM 101 5.5), and as conformity is judged on it."""

import math
from dataclasses import dataclass, replace
from decimal import Decimal

from labcal.language import Message, message
from labcal.metrology.budget.outputs import Output
from labcal.metrology.budget.settings import Method, Settings
from labcal.metrology.conformity import Measurement
from labcal.metrology.gum.evaluation import GumEvaluation
from labcal.metrology.montecarlo.tally import Simulation
from labcal.metrology.quantiles import share_below
from labcal.metrology.result import Assumption, Interval, Reported
from labcal.metrology.rounding import is_below, last_place, plain, round_like, round_outward, round_uncertainty


@dataclass(frozen=True)
class _Outcome:
    """The chosen method's result, after the CMC floor and before rounding."""

    measured: Measurement
    assumption: Assumption
    k: float | None
    dof: float = math.inf
    lopsided: Interval | None = None


def report(
    output: Output, settings: Settings, gum: GumEvaluation, simulation: Simulation | None
) -> tuple[Reported, Measurement]:
    is_validated = simulation is not None and simulation.validation.validated
    if settings.method is Method.GUM or (settings.method is Method.AUTO and is_validated):
        simulation = None
    cmc = output.cmc(simulation.result.value if simulation else gum.result.value) if output.cmc else 0.0
    if simulation and simulation.has_spread and simulation.half_length:
        outcome, own_U = _from_monte_carlo(simulation, gum, cmc), simulation.half_length
    else:
        outcome, own_U = _from_gum(gum, cmc), gum.result.U
    measured = outcome.measured
    U = round_uncertainty(measured.U, settings.digits, settings.rounding, settings.ties)
    rounded_under = is_below(U, cmc)
    if rounded_under:
        U = round_uncertainty(cmc, settings.digits, "up")
    ends = round_outward(*outcome.lopsided, U) if outcome.lopsided else None
    reported = Reported(
        method=(Method.MONTE_CARLO if simulation else Method.GUM).value,
        value=plain(round_like(measured.value, U, settings.ties)),
        U=None if ends else plain(U),
        k=None if ends or outcome.k is None else plain(round_like(outcome.k, Decimal("0.01"), settings.ties)),
        interval=(plain(ends[0]), plain(ends[1])) if ends else None,
        statement=Message(""),
        concise=None if ends else _concise(measured, settings),
        distribution=outcome.assumption,
        probability=settings.probability,
        dof=outcome.dof,
        cmc=cmc if output.cmc else None,
        cmc_floor=rounded_under or own_U < cmc * (1 - 1e-10),
        U_unrounded=measured.U,
    )
    return replace(reported, statement=_statement(output, reported, settings)), measured


def _from_gum(gum: GumEvaluation, cmc: float) -> _Outcome:
    result, dof = gum.result, gum.dof_for_k
    u, U = (cmc / result.k, cmc) if cmc > result.U else (result.u, result.U)

    def share_between(low: float, high: float) -> float:
        if low > 0:  # the upper tail, mirrored, keeps its digits
            low, high = -high, -low
        return share_below(high / u, dof) - share_below(low / u, dof)

    assumption = Assumption.NORMAL if math.isinf(dof) else Assumption.STUDENT
    return _Outcome(Measurement(result.value, u, U, share_between, gum.noise), assumption, result.k, dof)


def _from_monte_carlo(simulation: Simulation, gum: GumEvaluation, cmc: float) -> _Outcome:
    """A CMC floor stretches the whole distribution about its value."""
    value, (low, high) = simulation.result.value, simulation.result.interval
    half_length = simulation.half_length
    U = max(half_length, cmc)
    stretch = U / half_length

    def share_between(below: float, above: float) -> float:
        return simulation.sample.share_between(value + below / stretch, value + above / stretch)

    u = simulation.result.u or gum.result.u or half_length / gum.result.k
    is_balanced = abs((high - value) - (value - low)) < half_length / 10
    stretched = (low + (low - value) * (stretch - 1), high + (high - value) * (stretch - 1))
    return _Outcome(
        Measurement(value, u * stretch, U, share_between, gum.noise),
        Assumption.MONTE_CARLO,
        k=half_length / gum.result.u if gum.result.u > 1e-15 * half_length else None,
        lopsided=None if is_balanced else stretched,
    )


def _concise(measured: Measurement, settings: Settings) -> str:
    """JCGM 100 7.2.2, form 2: the standard uncertainty in units of the value's last digit."""
    u = round_uncertainty(measured.u, settings.digits, settings.rounding, settings.ties)
    digits = "".join(map(str, u.as_tuple().digits)) + "0" * max(last_place(u), 0)
    return f"{plain(round_like(measured.value, u, settings.ties))}({digits})"


def _statement(output: Output, reported: Reported, settings: Settings) -> Message:
    unit = output.unit.text
    # SI Brochure 5.4.3: a space before every unit but the signs of plane angle.
    spaced = "" if unit in ("", "1") else unit if unit in ("°", "′", "″") else f" {unit}"
    parts = {
        "name": output.name,
        "value": reported.value,
        "unit": spaced,
        "probability": _percent(reported.probability),
    }
    if reported.interval:
        return message(
            "%(name)s = %(value)s%(unit)s, with the %(kind)s coverage interval [%(low)s, %(high)s]%(unit)s for a "
            "coverage probability of %(probability)s %%, from the Monte Carlo distribution",
            kind=message("shortest") if settings.shortest else message("probabilistically symmetric"),
            low=reported.interval[0],
            high=reported.interval[1],
            **parts,
        )
    if reported.distribution is Assumption.STUDENT:
        dof = f"{reported.dof:.0f}" if reported.dof.is_integer() else f"{reported.dof:.1f}"
        assumption = message("Student's t-distribution with ν_eff = %(dof)s", dof=dof)
    elif reported.distribution is Assumption.NORMAL:
        assumption = message("normal distribution")
    else:
        assumption = message("Monte Carlo distribution")
    return message(
        "%(name)s = (%(value)s ± %(U)s)%(unit)s, %(k)scoverage probability %(probability)s %%, %(assumption)s",
        U=reported.U,
        k=f"k = {reported.k}, " if reported.k else "",
        assumption=assumption,
        **parts,
    )


def _percent(probability: float) -> str:
    """Two decimals, or as many as keep 99.9999 from reading as 100."""
    decimals = max(2, 1 - math.floor(math.log10(max(100 * (1 - probability), 1e-12))))
    return f"{100 * probability:.{decimals}f}".rstrip("0").rstrip(".")
