"""An input's error as an increasing function of a standard normal variate, which is what a copula needs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from labcal.metrology.distributions import Distribution, Shape
from labcal.metrology.model.program import Array

GRID = np.linspace(-8, 8, 8193)
# A Korobov lattice, whose generator was picked for an even spread in its first six dimensions.
_LATTICE_POINTS, _LATTICE_GENERATOR = 131_071, 76_693
_DISCRETE = (Distribution.TWO_POINT, Distribution.SAMPLES)


@dataclass(frozen=True, eq=False)
class Marginal:
    """For an error of unit scale. `table` holds the error at each point of GRID."""

    shapes: tuple[Shape, ...]
    table: Array

    @property
    def is_normal(self) -> bool:
        return len(self.shapes) == 1 and self.shapes[0].is_normal

    @property
    def has_variance(self) -> bool:
        return all(shape.dof > 2 for shape in self.shapes)

    def at(self, normal: Array) -> Array:
        if self.is_normal:
            return normal
        if len(self.shapes) == 1 and self.shapes[0].distribution in _DISCRETE:
            return _quantile(self.shapes[0], normal)
        place = (np.clip(normal, GRID[0], GRID[-2]) - GRID[0]) / (GRID[1] - GRID[0])
        index = place.astype(np.intp)
        return np.asarray(self.table[index] + (place - index) * np.diff(self.table)[index])


def unit_shapes(shapes: Sequence[Shape]) -> tuple[float, tuple[Shape, ...]]:
    """A scale, and the shapes over it: inputs that differ only in size then share one marginal."""
    scale = math.hypot(*(shape.scale for shape in shapes))
    return scale, tuple(replace(shape, scale=round(shape.scale / scale, 12)) for shape in shapes)


def marginal_of(shapes: tuple[Shape, ...]) -> Marginal:
    """The sum of several errors has no formula, so its quantiles are read from a lattice of their joint values."""
    if len(shapes) == 1:
        return Marginal(shapes, _quantile(shapes[0], GRID))
    points, middle = np.arange(_LATTICE_POINTS), _LATTICE_POINTS // 2
    normal = special.ndtri((points + 0.5) / _LATTICE_POINTS)
    total = np.zeros(_LATTICE_POINTS)
    for dimension, shape in enumerate(shapes):
        # Counted from the middle, the lattice is its own mirror image, and so is a sum of symmetric errors.
        order = (points - middle) * pow(_LATTICE_GENERATOR, dimension, _LATTICE_POINTS) + middle
        total += np.interp(normal, GRID, _quantile(shape, GRID))[order % _LATTICE_POINTS]
    return Marginal(shapes, np.interp(GRID, normal, np.sort(total)))


def _quantile(shape: Shape, normal: Array) -> Array:
    """Symmetric shapes are worked from the nearer tail, which keeps them exactly symmetric."""
    tail, side, parameter = special.ndtr(-np.abs(normal)), np.sign(normal), shape.parameter
    match shape.distribution:
        case Distribution.NORMAL:
            unit = normal if math.isinf(shape.dof) else -side * special.stdtrit(shape.dof, tail)
        case Distribution.RECTANGULAR:
            unit = side * (1 - 2 * tail)
        case Distribution.TRIANGULAR | Distribution.TRAPEZOIDAL:
            on_slope = tail < (1 - parameter) / (2 * (1 + parameter))
            unit = side * np.where(on_slope, 1 - np.sqrt(2 * tail * (1 - parameter**2)), (0.5 - tail) * (1 + parameter))
        case Distribution.ARCSINE:
            unit = side * np.cos(math.pi * tail)
        case Distribution.TWO_POINT:
            unit = side
        case Distribution.CURVILINEAR:
            unit = side * _curvilinear_quantile(tail, parameter)
        case Distribution.EXPONENTIAL | Distribution.GAMMA:
            gamma = np.where(side < 0, special.gammaincinv(parameter, tail), special.gammainccinv(parameter, tail))
            unit = (gamma - parameter) / math.sqrt(parameter)
        case Distribution.SAMPLES:
            count = len(shape.samples)
            unit = np.take(shape.samples, (special.ndtr(normal) * count).astype(np.intp), mode="clip")
    return np.asarray(shape.scale * unit)


def _curvilinear_quantile(tail: Array, inexact: float) -> Array:
    """The inverse of the integral of the density in JCGM 101 6.4.3.2, for a half-width of 1."""
    if inexact < 1e-6:
        return 1 - 2 * tail
    top = 1 + inexact
    sloping = np.linspace(top, max(1 - inexact, 1e-9), 4097)
    tails = (top - sloping - sloping * np.log(top / sloping)) / (4 * inexact)
    return np.asarray(np.interp(tail, np.append(tails, 0.5), np.append(sloping, 0)))
