"""Tests on one series of repeats. Every variance has the rounding's step²/12 added, so ties raise no alarm."""

import math
from collections.abc import Sequence
from statistics import fmean, linear_regression, variance

from scipy.special import stdtrit

RISK = 0.002
"""Of a false alarm, for each test on one normal series. A run has dozens of series."""
NOISIER = 3
"""How many times noisier than its neighbours a point may be by nature."""


def _critical(dof: int, risk: float) -> float:
    return float(stdtrit(dof, 1 - risk / 2))


def outlier(values: Sequence[float], step: float, neighbours: Sequence[Sequence[float]] = ()) -> int | None:
    """The index of a value that fails Grubbs's test, in its form as Student's t against the other values.

    Three or four values say little of their own scatter, so they are also judged by that of the `neighbours`.
    """
    n = len(values)
    if n < 3:
        return None
    centre = fmean(values)
    index = max(range(n), key=lambda each: abs(values[each] - centre))
    others = [*values[:index], *values[index + 1 :]]
    distance = abs(values[index] - fmean(others)) / math.sqrt(n / (n - 1))
    own, rounding = variance(others), step**2 / 12
    limit = _critical(n - 2, RISK / n) * math.sqrt(own + rounding)
    if dof := sum(len(each) - 1 for each in neighbours if len(each) > 1):
        pooled = sum(variance(each) * (len(each) - 1) for each in neighbours if len(each) > 1) / dof
        limit = min(limit, NOISIER * _critical(dof + n - 2, RISK / n) * math.sqrt(max(own, pooled) + rounding))
    return index if distance > max(limit, 3 * step) else None


def trend(repeats: Sequence[int], values: Sequence[float], step: float) -> float | None:
    """The change from the first repeat to the last, where a fitted line's slope fails Student's test."""
    n = len(values)
    if n < 4:
        return None
    slope, intercept = linear_regression(repeats, values)
    residual = sum((y - intercept - slope * x) ** 2 for x, y in zip(repeats, values, strict=True)) / (n - 2)
    u = math.sqrt((residual + step**2 / 12) / (variance(repeats) * (n - 1)))
    change = slope * (repeats[-1] - repeats[0])
    return change if abs(slope) > _critical(n - 2, RISK) * u and abs(change) > 3 * step else None


def factor(value: float, expected: float, step: float) -> int | None:
    """The power of ten, other than 0, by which `value` misses. Near zero a ratio means nothing."""
    if not value or abs(expected) < 20 * step:
        return None
    exponent = math.log10(abs(value)) - math.log10(abs(expected))
    return round(exponent) if round(exponent) and abs(exponent - round(exponent)) < 0.04 else None


def has_wrong_sign(value: float, expected: float, step: float) -> bool:
    return abs(expected) >= 20 * step and abs(value + expected) < 0.1 * abs(expected)
