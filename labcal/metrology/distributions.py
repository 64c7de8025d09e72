"""The distributions that an error may have (JCGM 101 6.4)."""

import math
from dataclasses import dataclass
from enum import StrEnum


class Distribution(StrEnum):
    NORMAL = "normal"
    RECTANGULAR = "rectangular"
    TRIANGULAR = "triangular"
    ARCSINE = "arcsine"
    TWO_POINT = "two-point"
    TRAPEZOIDAL = "trapezoidal"
    CURVILINEAR = "curvilinear"
    EXPONENTIAL = "exponential"
    GAMMA = "gamma"
    SAMPLES = "samples"


BOUNDED = (
    Distribution.RECTANGULAR,
    Distribution.TRIANGULAR,
    Distribution.ARCSINE,
    Distribution.TWO_POINT,
    Distribution.TRAPEZOIDAL,
    Distribution.CURVILINEAR,
)


@dataclass(frozen=True)
class Shape:
    """What Monte Carlo draws for one error of mean zero. `scale` is the half-width where there is one, else u."""

    distribution: Distribution
    scale: float
    parameter: float = 0.0  # trapezoidal: β; curvilinear: d/a; gamma and exponential: the shape
    dof: float = math.inf  # finite turns a normal into Student's t (JCGM 101 6.4.9)
    samples: tuple[float, ...] = ()  # deviations from their mean, in units of `scale`

    @property
    def is_normal(self) -> bool:
        return self.distribution is Distribution.NORMAL and math.isinf(self.dof)


def half_width_divisor(distribution: Distribution, parameter: float) -> float:
    """The half-width over the standard deviation (JCGM 101 6.4.2 to 6.4.6)."""
    match distribution:
        case Distribution.TRIANGULAR:
            return math.sqrt(6)
        case Distribution.ARCSINE:
            return math.sqrt(2)
        case Distribution.TWO_POINT:
            return 1.0
        case Distribution.TRAPEZOIDAL:
            return math.sqrt(6 / (1 + parameter**2))
        case Distribution.CURVILINEAR:
            return math.sqrt(9 / (3 + parameter**2))
    return math.sqrt(3)
