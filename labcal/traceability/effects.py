"""Uncertainty components that remember their sources of error, from which correlation follows (JCGM 100 F.1.2.3)."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from django.utils.translation import gettext_noop

Loadings = dict[str, float]
"""An error as a sum of independent sources of unit variance: each source's key, and its signed weight."""


class Name(StrEnum):
    """Stored in English, and translated when shown."""

    CALIBRATION = gettext_noop("Calibration of the standard")
    INTERPOLATION = gettext_noop("Interpolation between calibrated points")
    CURVE = gettext_noop("Fitted curve of the standard")
    SPECIFICATION = gettext_noop("Specification of the standard")
    DRIFT = gettext_noop("Drift of the standard, from its history")
    ASSUMED_DRIFT = gettext_noop("Drift of the standard, with no history yet")


def combine(terms: Iterable[tuple[float, Mapping[str, float]]]) -> Loadings:
    """The sum of factor × loadings."""
    total: Loadings = {}
    for factor, loadings in terms:
        for source, weight in loadings.items():
            total[source] = total.get(source, 0.0) + factor * weight
    return {source: weight for source, weight in total.items() if weight}


def size(loadings: Mapping[str, float]) -> float:
    return math.hypot(*loadings.values())


def scaled_to(u: float, loadings: Mapping[str, float]) -> Loadings:
    return combine([(u / size(loadings), loadings)]) if loadings else {}


def correlation(first: Mapping[str, float], second: Mapping[str, float]) -> float:
    covariance = sum(weight * second.get(source, 0.0) for source, weight in first.items())
    return round(covariance / (size(first) * size(second)), 12) if covariance else 0.0


@dataclass(frozen=True)
class Effect:
    """One component that a standard adds to a budget."""

    name: Name
    u: float
    direction: Mapping[str, float]
    """Its sources, at any scale."""
    dof: float = math.inf
    is_rectangular: bool = False
    k: float | None = None
    """Where a certificate states the component as it is."""

    @classmethod
    def within(cls, name: Name, half_width: float, direction: Mapping[str, float]) -> "Effect":
        return cls(name, half_width / math.sqrt(3), direction, is_rectangular=True)

    @property
    def loadings(self) -> Loadings:
        return scaled_to(self.u, self.direction)

    def component(self, source: str) -> dict[str, Any]:
        if self.is_rectangular:
            stated = {"half_width": _tidy(self.u * math.sqrt(3))}
        else:
            stated = {"expanded": _tidy(self.u * self.k), "k": self.k} if self.k else {"u": _tidy(self.u)}
        return {
            "name": self.name.value,
            "source": source,
            **stated,
            **({"dof": self.dof} if self.dof < math.inf else {}),
        }


def _tidy(number: float) -> float:
    """Without binary noise, which would be ugly in a stored budget and could differ between machines."""
    return float(f"{number:.12g}")
