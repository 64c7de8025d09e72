"""The normal and Student distributions. Infinite degrees of freedom mean the normal one."""

import math

from scipy import special


def coverage_factor(probability: float, dof: float = math.inf) -> float:
    """The half-width, in standard uncertainties, of the central interval that holds `probability` (JCGM 100 G.3)."""
    tail = (1 - probability) / 2
    return -float(special.ndtri(tail) if math.isinf(dof) else special.stdtrit(dof, tail))


def share_below(t: float, dof: float = math.inf) -> float:
    return float(special.ndtr(t) if math.isinf(dof) else special.stdtr(dof, t))


def normal_coverage(k: float) -> float:
    return math.erf(k / math.sqrt(2))
