"""Random errors of every shape (JCGM 101 6.4, annex C), from one block's own stream of random bits.

The normal, Student and arcsine variates are shaped in single precision, where NumPy's logarithm and cosine are several
times faster. That rounds an *error* to one part in 10⁷ of itself; estimates and the model stay in double precision.
"""

import math

import numpy as np
from numpy.typing import NDArray

from labcal.metrology.distributions import Distribution, Shape
from labcal.metrology.model.program import Array

GENERATOR = "SFC64"
Singles = NDArray[np.float32]


class Stream:
    def __init__(self, seed: int, key: tuple[int, ...]) -> None:
        self._bits = np.random.SFC64(np.random.SeedSequence(seed, spawn_key=key))
        self.generator = np.random.Generator(self._bits)

    def draw(self, shape: Shape, out: Array) -> None:
        """Fill `out` with errors of this shape."""
        size, scale = len(out), shape.scale
        match shape.distribution:
            case Distribution.NORMAL:
                unit = self.normal(size) if math.isinf(shape.dof) else self._student(size, shape.dof)
                np.multiply(unit, scale, out=out, dtype=np.float64)
            case Distribution.RECTANGULAR:
                self._rectangular(scale, out)
            case Distribution.TRIANGULAR | Distribution.TRAPEZOIDAL:
                self._rectangular(scale * (1 + shape.parameter) / 2, out)
                out += self._integers(size) * (scale * (1 - shape.parameter) * 2.0**-32)
            case Distribution.CURVILINEAR:
                self._rectangular(scale * shape.parameter * 2.0**-31, out)
                out += scale * 2.0**-31
                out *= self._integers(size)
            case Distribution.ARCSINE:
                angle = self._angles(size)
                np.multiply(np.cos(angle, out=angle), scale, out=out, dtype=np.float64)
            case Distribution.TWO_POINT:
                np.copysign(scale, self._integers(size), out=out)
            case Distribution.EXPONENTIAL | Distribution.GAMMA:
                self.generator.standard_gamma(shape.parameter, out=out)
                out -= shape.parameter
                out *= scale / math.sqrt(shape.parameter)
            case Distribution.SAMPLES:
                np.multiply(self.generator.choice(shape.samples, size), scale, out=out)

    def normal(self, size: int) -> Singles:
        """Box–Muller (JCGM 101 C.4). Its 32 bits reach 6.8 standard deviations."""
        half = (size + 1) // 2
        radius, angle = self._logarithms(half), self._angles(half)
        radius *= -2
        np.sqrt(radius, out=radius)
        pairs = np.empty((2, half), np.float32)
        np.cos(angle, out=pairs[0])
        np.sin(angle, out=pairs[1])
        pairs *= radius
        return pairs.reshape(-1)[:size]

    def _student(self, size: int, dof: float) -> Singles | Array:
        """Bailey's polar form of t (Math. Comp. 62, 1994, p. 779), which needs no rejection."""
        if dof > 1e9:
            return self.normal(size)
        logarithms = self._logarithms(size)
        radius = logarithms if dof >= 1 else logarithms.astype(np.float64)  # such tails overflow single precision
        radius *= -2 / dof
        np.expm1(radius, out=radius)
        radius *= dof
        np.sqrt(radius, out=radius)
        angle = self._angles(size)
        radius *= np.cos(angle, out=angle)
        return radius

    def _integers(self, size: int) -> NDArray[np.int32]:
        return self._bits.random_raw((size + 1) // 2).view(np.int32)[:size]

    def _rectangular(self, half_width: float, out: Array) -> None:
        np.multiply(self._integers(len(out)), half_width * 2.0**-31, out=out)

    def _angles(self, size: int) -> Singles:
        return np.multiply(self._integers(size), math.pi * 2.0**-31, dtype=np.float32, casting="unsafe")

    def _logarithms(self, size: int) -> Singles:
        """Of a variate that is rectangular on (0, 1]."""
        unit = np.multiply(self._integers(size).view(np.uint32), 2.0**-32, dtype=np.float32, casting="unsafe")
        unit += 2.0**-33
        return np.log(unit, out=unit)
