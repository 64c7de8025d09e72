"""The curve through a function's results, where its procedure asks for one (JCGM 100 H.3)."""

from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from labcal.metrology.fitting import fit_curve
from labcal.metrology.rounding import plain, round_like, round_uncertainty
from labcal.runs.results import Section
from labcal.ui.figures import decimal_text, significant

SUPERSCRIPTS = {1: "", 2: "²", 3: "³", 4: "⁴", 5: "⁵"}
NOISE = 1e-6
"""As a share of the results' U."""


@dataclass(frozen=True)
class Coefficient:
    power: int
    value: str
    u: str
    unit: str
    correlations: list[str]


@dataclass(frozen=True)
class FittedCurve:
    """y = Σ aⱼ·(x − x0)ʲ, where x is the indication and y the reported result."""

    x0: str
    x_unit: str
    unit: str
    values: tuple[float, ...]
    coefficients: list[Coefficient]
    s: str
    dof: int

    @property
    def powers(self) -> list[tuple[int, str]]:
        return [(power, SUPERSCRIPTS[power]) for power in range(1, len(self.values))]

    def at(self, x: float) -> float:
        return float(np.polynomial.polynomial.polyval(x - float(self.x0), self.values))


def curve_of(section: Section) -> FittedCurve | None:
    """None where none is asked for, or the points are too few to leave a degree of freedom.

    It is fitted about a round value in the middle of the points, where its coefficients are least correlated, so
    that they can be rounded without harm.
    """
    function, lines = section.function, section.lines
    x = [float(line.indication) for line in lines]
    if not function.curve or len(set(x)) < function.curve + 2:
        return None
    step = Decimal(1).scaleb(Decimal(max(x) - min(x)).adjusted() - 1)
    x0 = Decimal(sum(x) / len(x)).quantize(step)
    curve = fit_curve(x, [line.estimate for line in lines], function.curve + 1, x0=float(x0))
    # Results that lie exactly on the curve leave only binary noise, which is no figure to print.
    noise = NOISE * min(line.evaluated_uncertainty for line in lines)
    scatter = curve.s if curve.s and curve.s > noise else 0.0
    u = np.sqrt(np.diag(curve.covariance)) * bool(scatter)
    coefficients = []
    for power, fitted in enumerate(curve.coefficients):
        value = fitted if abs(fitted) * (max(x) - min(x)) ** power > noise else 0.0
        rounded = round_uncertainty(float(u[power]))
        per = f"/{_bracketed(function.unit)}{SUPERSCRIPTS[power]}" if power else ""
        r = [
            f"{curve.covariance[power, other] / (u[power] * u[other]):z.3f}" if u.all() else ""
            for other in range(len(u))
        ]
        text = plain(round_like(value, rounded)) if rounded else significant(value, 6)
        coefficients.append(Coefficient(power, text, plain(rounded), lines[0].unit + per, r))
    s = plain(round_uncertainty(scatter))
    return FittedCurve(
        decimal_text(x0), function.unit, lines[0].unit, curve.coefficients, coefficients, s, int(curve.dof)
    )


def _bracketed(unit: str) -> str:
    return f"({unit})" if set(unit) & set("/·.^ ") else unit
