"""What an evaluation gives. Here infinite dof and a missing limit are infinite; in the JSON they are null."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields, is_dataclass
from enum import Enum, StrEnum
from typing import Any

from labcal.language import Message
from labcal.metrology.conformity import Conformity
from labcal.metrology.refusal import Notice
from labcal.metrology.statistics import Anova, ReadingsSummary

Interval = tuple[float, float]


@dataclass(frozen=True)
class BudgetRow:
    input: str
    component: str
    generated: bool
    source: str | None
    type: str
    distribution: str
    quoted: float
    quoted_as: str | None
    divisor: float
    u: float
    unit: str
    sensitivity: float
    contribution: float
    dof: float
    share: float | None


@dataclass(frozen=True)
class GumResult:
    value: float
    u: float
    dof: float
    k: float
    U: float
    probability: float
    interval: Interval
    u_a: float
    u_b: float
    dof_a: float
    dof_b: float
    u_relative: float | None
    U_relative: float | None
    u_second_order: float | None
    u_kragten: float | None
    worst_case: float | None
    correlation_share: float | None
    sensitivities: Mapping[str, float]
    budget: tuple[BudgetRow, ...]


@dataclass(frozen=True)
class Histogram:
    edges: tuple[float, ...]
    counts: tuple[int, ...]
    below: int  # trials in the far tails, which the bins leave out
    above: int


@dataclass(frozen=True)
class Accuracy:
    """Twice the standard error of each figure, beside the tolerance that it should meet (JCGM 101 7.9.4)."""

    value: float | None
    u: float | None
    low: float | None
    high: float | None
    tolerance: float


@dataclass(frozen=True)
class MonteCarloResult:
    value: float
    u: float | None
    median: float
    mode: float
    interval: Interval
    symmetric: Interval
    shortest: Interval
    trials: int
    invalid_trials: int
    seed: int
    generator: str
    histogram: Histogram
    accuracy: Accuracy
    converged: bool | None  # None where the number of trials was fixed
    contributions: Mapping[str, float | None] | None = None


@dataclass(frozen=True)
class Validation:
    tolerance: float
    d_low: float
    d_high: float
    validated: bool | None
    second_order_validated: bool | None
    coverage: float


class Assumption(StrEnum):
    NORMAL = "normal"
    STUDENT = "student"
    MONTE_CARLO = "monte-carlo"


@dataclass(frozen=True)
class Reported:
    method: str
    value: str
    U: str | None
    k: str | None
    interval: tuple[str, str] | None
    statement: Message
    concise: str | None
    distribution: Assumption
    probability: float
    dof: float
    cmc: float | None
    cmc_floor: bool
    U_unrounded: float

    @property
    def text(self) -> str:
        return str(self.statement)


@dataclass(frozen=True)
class OutputResult:
    unit: str
    description: str
    gum: GumResult
    monte_carlo: MonteCarloResult | None
    validation: Validation | None
    reported: Reported
    conformity: Conformity | None


@dataclass(frozen=True)
class InputResult:
    value: float
    u: float
    dof: float
    unit: str
    description: str
    readings: ReadingsSummary | None
    anova: Anova | None


@dataclass(frozen=True)
class FitResult:
    s: float | None
    dof: float
    r: float | None
    chi2: float | None
    residuals: tuple[float, ...]


@dataclass(frozen=True)
class Engine:
    version: str
    numpy: str


@dataclass(frozen=True)
class Result:
    title: str
    outputs: Mapping[str, OutputResult]
    inputs: Mapping[str, InputResult]
    fits: Mapping[str, FitResult]
    correlations: Mapping[str, Mapping[str, float | None]]
    covariance: Mapping[str, Mapping[str, float]]
    warnings: tuple[Notice, ...]
    engine: Engine

    def to_dict(self, language: str = "en") -> dict[str, Any]:
        """Strict JSON. Each text comes with its template, so that a stored result can be shown in any language."""
        return dict(_plain(self, language))


def _plain(value: Any, language: str) -> Any:
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, Enum):
        return value.value
    if isinstance(value, Mapping):
        return {key: _plain(item, language) for key, item in value.items()}
    if isinstance(value, tuple):
        return [_plain(item, language) for item in value]
    if isinstance(value, Notice):
        return value.to_dict(language)
    if isinstance(value, Message):
        return value.to_dict()
    if is_dataclass(value):
        text = {"text": value.statement.render(language)} if isinstance(value, Reported) else {}
        return {field.name: _plain(getattr(value, field.name), language) for field in fields(value)} | text
    return value
