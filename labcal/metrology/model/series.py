"""Taylor series cut after the square, and the slope of every operation as such a series."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from labcal.metrology.model.program import Values, at_estimates


@dataclass(frozen=True, slots=True)
class Series:
    """value + first·h + second·h². The last two hold one entry for each direction h, or are a plain zero."""

    value: Values
    first: Values = 0.0
    second: Values = 0.0

    def __add__(self, other: "Series") -> "Series":
        return Series(self.value + other.value, plus(self.first, other.first), plus(self.second, other.second))

    def __neg__(self) -> "Series":
        return Series(-self.value, -self.first, -self.second)

    def __mul__(self, other: "Series") -> "Series":
        first = plus(times(self.value, other.first), times(other.value, self.first))
        second = plus(times(self.value, other.second), times(other.value, self.second))
        return Series(self.value * other.value, first, plus(second, times(self.first, other.first)))

    def through(self, value: Values, slope: Values, curvature: Values) -> "Series":
        """f(self), from f, f′ and f″ at this series' value."""
        second = plus(times(slope, self.second), times(curvature / 2, times(self.first, self.first)))
        return Series(value, times(slope, self.first), second)

    def reciprocal(self) -> "Series":
        inverse = 1 / self.value
        return self.through(inverse, -(inverse**2), 2 * inverse**3)

    @property
    def is_constant(self) -> bool:
        return _is_zero(self.first) and _is_zero(self.second)


ZERO, UNITY, HALF, UNDEFINED = (Series(np.float64(number)) for number in (0, 1, 0.5, math.nan))


def _is_zero(values: Values) -> bool:
    return type(values) is float and values == 0


def plus(a: Values, b: Values) -> Values:
    return b if _is_zero(a) else a if _is_zero(b) else a + b


def times(a: Values, b: Values) -> Values:
    """A plain zero marks what cannot vary: it costs no array, and stays zero beside an infinite slope."""
    return 0.0 if _is_zero(a) or _is_zero(b) else a * b


def _arcsine(x: Values) -> tuple[Values, Values, Values]:
    slope = 1 / np.sqrt(1 - x * x)
    return slope, x * slope**3, (1 + 2 * x * x) * slope**5


# The first three derivatives, from the argument x and the result y.
_DERIVATIVES: Mapping[str, Callable[[Values, Values], tuple[Values, ...]]] = {
    "negative": lambda x, y: (np.float64(-1), 0.0, 0.0),
    "square": lambda x, y: (2 * x, 2.0, 0.0),
    "sqrt": lambda x, y: (1 / (2 * y), -1 / (4 * x * y), 3 / (8 * x * x * y)),
    "cbrt": lambda x, y: (1 / (3 * y * y), -2 / (9 * x * y * y), 10 / (27 * x * x * y * y)),
    "abs": lambda x, y: (np.sign(x), 0.0, 0.0),
    "exp": lambda x, y: (y, y, y),
    "ln": lambda x, y: (1 / x, -1 / x**2, 2 / x**3),
    "log10": lambda x, y: tuple(each / math.log(10) for each in (1 / x, -1 / x**2, 2 / x**3)),
    "sin": lambda x, y: (at_estimates("cos", [x]), -y, -at_estimates("cos", [x])),
    "cos": lambda x, y: (-at_estimates("sin", [x]), -y, at_estimates("sin", [x])),
    "tan": lambda x, y: (1 + y * y, 2 * y * (1 + y * y), (2 + 6 * y * y) * (1 + y * y)),
    "asin": lambda x, y: _arcsine(x),
    "acos": lambda x, y: tuple(-each for each in _arcsine(x)),
    "atan": lambda x, y: (1 / (1 + x * x), -2 * x / (1 + x * x) ** 2, (6 * x * x - 2) / (1 + x * x) ** 3),
    "sinh": lambda x, y: (np.cosh(x), y, np.cosh(x)),
    "cosh": lambda x, y: (np.sinh(x), y, np.sinh(x)),
    "tanh": lambda x, y: tuple(each / np.cosh(x) ** 2 for each in (1, -2 * y, 6 * y * y - 2)),
}


def slopes(operation: str, arguments: list[Series], result: Values) -> list[Series]:
    """The partial derivative of an operation along each argument. At a kink it is the mean of both sides."""
    a, b = arguments[0], arguments[-1]
    match operation:
        case "+":
            return [UNITY, UNITY]
        case "-":
            return [UNITY, -UNITY]
        case "*":
            return [b, a]
        case "/":
            inverse = b.reciprocal()
            return [inverse, -(a * inverse * inverse)]
        case "^":
            return _power_slopes(a, b, result)
        case "atan2":
            inverse = (a * a + b * b).reciprocal()
            return [b * inverse, -(a * inverse)] if a.value or b.value else [Series(np.float64(math.inf))] * 2
        case "hypot":
            inverse = (a * a + b * b).through(1 / result, -1 / (2 * result**3), 3 / (4 * result**5))
            return [a * inverse, b * inverse] if result else [ZERO, ZERO]
        case "min" | "max":
            # Among three or more, no weights give the mean of both sides for every model: the caller takes the limit.
            tied = [bool(argument.value == result) for argument in arguments]
            weight = {1: UNITY, 2: HALF}.get(sum(tied), UNDEFINED)
            return [weight if is_tied else ZERO for is_tied in tied]
    return [a.through(*_DERIVATIVES[operation](a.value, result))]


def _power_slopes(base: Series, exponent: Series, result: Values) -> list[Series]:
    x, n = base.value, exponent.value
    logarithm = base.through(np.log(x), 1 / x, -1 / x**2)
    if exponent.is_constant:
        # Falling factorials end a whole power at zero, and need no logarithm of a negative base.
        falling = (np.float64(1), n, n * (n - 1), n * (n - 1) * (n - 2))
        terms = [factor * x ** (n - order) if factor else factor for order, factor in enumerate(falling)]
        return [base.through(*terms[1:]), base.through(*terms[:3]) * logarithm if x or n <= 0 else ZERO]
    power = (exponent * logarithm).through(result, result, result)
    return [exponent * power * base.reciprocal(), power * logarithm]
