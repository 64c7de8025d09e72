"""Global risks over a population of items, measured with a normal error (JCGM 106 9.5). A missing limit is infinite."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy import special

from labcal.metrology.model.program import Array
from labcal.metrology.quantiles import coverage_factor

Limits = tuple[float, float]
_STANDARD_STEPS = np.linspace(-8, 8, 33)


@dataclass(frozen=True)
class Population:
    """The true values of the items that come to be measured: normal, or gamma with this mean and u."""

    mean: float
    u: float
    is_gamma: bool = False

    @classmethod
    def within(cls, lower: float, upper: float, share: float) -> "Population":
        """Normal and centred, with `share` of the items in tolerance."""
        return cls((lower + upper) / 2, (upper - lower) / 2 / coverage_factor(share))

    def share_below(self, values: Array) -> Array:
        if self.is_gamma:
            return np.asarray(special.gammainc(self._shape, np.maximum(values, 0) * self._shape / self.mean))
        return np.asarray(special.ndtr((values - self.mean) / self.u))

    def quantile(self, shares: Array) -> Array:
        if self.is_gamma:
            return np.asarray(special.gammaincinv(self._shape, shares) * self.mean / self._shape)
        return np.asarray(self.mean + self.u * special.ndtri(shares))

    @property
    def _shape(self) -> float:
        return (self.mean / self.u) * (self.mean / self.u)


def global_risks(tolerance: Limits, acceptance: Limits | None, u: float, population: Population) -> tuple[float, float]:
    """The joint probabilities of false acceptance and of false rejection (JCGM 106 9.5.2).

    The integral runs over the population's quantiles, which tames a gamma's spike at zero. Its Gauss–Legendre panels
    break at the tolerance, and crowd where acceptance turns into rejection and in the population's tails.
    """
    inside = population.share_below(np.array(tolerance))
    if acceptance is None:
        return 0.0, float(inside[1] - inside[0])
    turning = population.share_below(np.add.outer(acceptance, u * _STANDARD_STEPS).ravel())
    edges = np.unique(np.concatenate([[0, 1], inside, turning, special.ndtr(_STANDARD_STEPS)]))
    nodes, weights = leggauss(12)
    half = np.diff(edges)[:, None] / 2
    middle = edges[:-1, None] + half
    values = population.quantile(np.clip(middle + half * nodes, 1e-300, 1 - 1e-16))
    if u:
        accepted = special.ndtr((acceptance[1] - values) / u) - special.ndtr((acceptance[0] - values) / u)
    else:
        accepted = (acceptance[0] <= values) & (values <= acceptance[1])
    conforming = (inside[0] <= middle) & (middle <= inside[1])
    mass = half * weights
    return float((mass * accepted * ~conforming).sum()), float((mass * (1 - accepted) * conforming).sum())


def guard_for_global_risk(tolerance: Limits, u: float, population: Population, risk: float) -> float:
    """How far both limits move inward for false acceptance to fall to `risk`; zero where it is already lower."""
    lower, upper = tolerance

    def is_safe(guard: float) -> bool:
        return global_risks(tolerance, (lower + guard, upper - guard), u, population)[0] <= risk

    return 0.0 if is_safe(0) else boundary(is_safe, min(10 * u, (upper - lower) / 2), 0.0)


def boundary(holds: Callable[[float], bool], inside: float, outside: float) -> float:
    """By bisection, the last point from `inside` toward `outside` where `holds` is true."""
    precision = 1e-13 * abs(outside - inside)
    while abs(outside - inside) > precision and math.nextafter(inside, outside) != outside:
        middle = (inside + outside) / 2
        inside, outside = (middle, outside) if holds(middle) else (inside, middle)
    return inside
