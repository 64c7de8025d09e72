"""The figures that the next link of the chain takes from a line, whether from its record or from its DCC."""

from decimal import Decimal

from labcal.instruments.units import convert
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
    monte_carlo = line.output["monte_carlo"]
    half_length = (monte_carlo["interval"][1] - monte_carlo["interval"][0]) / 2
    return expanded, f"{half_length / monte_carlo['u']:.2f}" if monte_carlo["u"] else "2.00"


def dof(line: Line) -> str:
    """Empty where they are as good as infinite."""
    found = None if line.is_monte_carlo else line.output["gum"]["dof"]
    return "" if found is None or found >= 10_000 else significant(found, 4)
