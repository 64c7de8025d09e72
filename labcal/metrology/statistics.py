"""Type A evaluation (JCGM 100 4.2, H.5), on the decimal digits as typed, so that a large offset costs nothing."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Context, Decimal, localcontext

from scipy import special


@dataclass(frozen=True)
class Scatter:
    mean: float
    deviations: tuple[float, ...]

    @property
    def n(self) -> int:
        return len(self.deviations)

    @property
    def s(self) -> float:
        """The experimental standard deviation (JCGM 100 4.2.2); zero for a single reading."""
        return math.hypot(*self.deviations) / math.sqrt(max(self.n - 1, 1))


@dataclass(frozen=True)
class ReadingsSummary:
    n: int
    mean: float
    s: float | None
    median: float
    range: float


@dataclass(frozen=True)
class Anova:
    F: float | None
    p: float | None
    s_within: float | None
    s_between: float | None


@dataclass(frozen=True)
class GroupedMean:
    mean: float
    u: float
    dof: int
    anova: Anova


def scatter_of(readings: Sequence[float]) -> Scatter:
    with localcontext(Context(prec=60)):
        exact = [Decimal(repr(reading)) for reading in readings]
        mean = sum(exact, Decimal(0)) / len(exact)
        return Scatter(float(mean), tuple(float(reading - mean) for reading in exact))


def exact_sum(a: float, b: float) -> float:
    """0.1 + 0.2 is 0.3."""
    return float(Context(prec=60).add(Decimal(repr(a)), Decimal(repr(b))))


def summarise(readings: Sequence[float], scatter: Scatter) -> ReadingsSummary:
    ordered, n = sorted(readings), scatter.n
    median = exact_sum(ordered[(n - 1) // 2], ordered[n // 2]) / 2
    return ReadingsSummary(n, scatter.mean, scatter.s if n > 1 else None, median, exact_sum(ordered[-1], -ordered[0]))


def pooled_s(deviations: Sequence[float], counts: Sequence[int]) -> float:
    """From each group's standard deviation and size (JCGM 100 H.3.6 note)."""
    weighted = (s * math.sqrt(n - 1) for s, n in zip(deviations, counts, strict=True))
    return math.hypot(*weighted) / math.sqrt(sum(counts) - len(counts))


def grouped_mean(
    means: Sequence[float], deviations: Sequence[float], counts: Sequence[int], *, between_groups: bool
) -> GroupedMean:
    """One-way analysis of variance (JCGM 100 H.5), for groups of any sizes."""
    groups, total = len(means), sum(counts)
    of_means = scatter_of(means)
    weighted = list(zip(of_means.deviations, counts, strict=True))
    shift = math.fsum(deviation * n for deviation, n in weighted) / total
    between = math.hypot(*((deviation - shift) * math.sqrt(n) for deviation, n in weighted))
    within = pooled_s(deviations, counts) if total > groups else None
    anova = _anova(between / math.sqrt(groups - 1), within, counts)
    if between_groups:
        return GroupedMean(of_means.mean, of_means.s / math.sqrt(groups), groups - 1, anova)
    s_of_all = math.hypot(between, (within or 0) * math.sqrt(total - groups)) / math.sqrt(total - 1)
    return GroupedMean(of_means.mean, s_of_all / math.sqrt(total), total - 1, anova)


def _anova(s_a: float, s_b: float | None, counts: Sequence[int]) -> Anova:
    """`s_a` and `s_b` are the two estimates of the scatter within a group, as JCGM 100 H.5.2.2 names them."""
    if s_b is None:
        return Anova(None, None, None, None)
    groups, total = len(counts), sum(counts)
    effective_count = (total - sum(n * n for n in counts) / total) / (groups - 1)
    s_between = math.sqrt(max(s_a - s_b, 0) * (s_a + s_b) / effective_count)
    if s_b == 0:
        return Anova(None, 0.0 if s_a else None, s_b, s_between)
    ratio = (s_a / s_b) * (s_a / s_b)
    return Anova(ratio, float(special.fdtrc(groups - 1, total - groups, ratio)), s_b, s_between)
