"""The figures that the next link of the chain takes from a line, whether from its record or from its DCC."""

from decimal import Decimal

from labcal.instruments.units import convert
from labcal.metrology.rounding import plain, round_uncertainty
from labcal.runs.results import Line
from labcal.ui.figures import decimal_text, significant


def full_scale(line: Line) -> str:
    lower, upper, unit = line.evaluation.basis["range"]
    scale = convert(max(abs(Decimal(lower)), abs(Decimal(upper))), unit, line.function.unit)
    return decimal_text(scale) if line.function.states.is_about_indication else ""


def uncertainty(line: Line) -> tuple[str, str]:
    """U and k such that U/k is the standard uncertainty that the next link must take.

    The k stated beside a Monte Carlo result is U over the GUM's u, which is the very u that could not be trusted.
    """
    reported = line.reported
    if not line.is_monte_carlo:
        return reported["U"], reported["k"]
    expanded = reported["U"] or decimal_text((Decimal(reported["interval"][1]) - Decimal(reported["interval"][0])) / 2)
    return expanded, f"{_monte_carlo_k(line):.2f}"


def monte_carlo_u(line: Line) -> str | None:
    """That standard uncertainty itself, for a reader of the page. A CMC raises it with U."""
    return (
        plain(round_uncertainty(line.reported["U_unrounded"] / _monte_carlo_k(line))) if line.is_monte_carlo else None
    )


def _monte_carlo_k(line: Line) -> float:
    """Trials from three readings or fewer have no standard deviation."""
    u, half_length = line.output["monte_carlo"]["u"], line.evaluated_uncertainty
    return float(half_length / u) if u and half_length else 2.0


def dof(line: Line) -> str:
    """Empty where they are as good as infinite."""
    found = None if line.is_monte_carlo else line.output["gum"]["dof"]
    return "" if found is None or found >= 10_000 else significant(found, 4)
