"""What is known of the inputs, once a budget has been read. Every figure is in its input's unit."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

from labcal.metrology.distributions import BOUNDED, Shape
from labcal.metrology.model.program import Array
from labcal.metrology.statistics import Anova, ReadingsSummary
from labcal.metrology.units import Unit


class EvaluationType(StrEnum):
    A = "A"
    B = "B"


@dataclass(frozen=True)
class Component:
    name: str
    type: EvaluationType
    u: float
    dof: float
    shape: Shape
    quoted: float  # the size before its divisor
    divisor: float
    quoted_as: str | None = None
    source: str | None = None
    generated: bool = False  # the engine named it, so its name can be translated
    joint: bool = False  # it varies with the other members of a set or a fit

    @property
    def half_width(self) -> float | None:
        return self.shape.scale if self.shape.distribution in BOUNDED or self.u == 0 else None


@dataclass(frozen=True)
class Input:
    name: str
    unit: Unit
    value: float
    components: tuple[Component, ...]
    description: str = ""
    off_centre: float = 0.0  # from the estimate to the middle of its bounds (JCGM 100 4.3.8)
    deviations: tuple[float, ...] = ()  # of each reading from their mean
    readings: ReadingsSummary | None = None
    anova: Anova | None = None

    @property
    def u(self) -> float:
        return math.hypot(*(component.u for component in self.components))

    @property
    def dof(self) -> float:
        return effective_dof((component.u, component.dof) for component in self.components)


@dataclass(frozen=True)
class Joint:
    """Type A errors that come from the same data: a `simultaneous` set, or the coefficients and residual of a fit."""

    names: tuple[str, ...]
    loadings: Array  # a row for each name; times its transpose it is their covariance
    dof: float
    is_set: bool
    bayes_factor: float = 1.0  # it widens the GUM's u, and frees it of degrees of freedom


def effective_dof(terms: Iterable[tuple[float, float]], u: float | None = None) -> float:
    """Welch–Satterthwaite (JCGM 100 G.4.1) over pairs of contribution and dof. Infinite when every term is."""
    pairs = list(terms)
    u = math.hypot(*(size for size, _ in pairs)) if u is None else u
    spread = math.fsum((size / u) ** 4 / dof for size, dof in pairs if math.isfinite(dof)) if u else 0
    return 1 / spread if spread else math.inf
