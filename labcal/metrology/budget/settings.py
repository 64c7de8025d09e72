"""The `[settings]` of a budget."""

import secrets
from dataclasses import dataclass
from enum import StrEnum

from labcal.language import message
from labcal.metrology.budget.table import POSITIVE, PROBABILITY, Bounds, Field, Table
from labcal.metrology.quantiles import normal_coverage
from labcal.metrology.refusal import Code

MAX_TRIALS = 10**8
_KEYS = (
    *("probability", "k", "dof_rule", "digits", "rounding", "ties", "average", "method"),
    *("interval", "trials", "max_trials", "seed", "units", "contributions"),
)
_COMPANIONS = {"dof_rule": "probability, without k", "max_trials": 'trials = "adaptive"'}
_DIGITS = Bounds(message("1 or 2"), 1, 2, whole=True)
_TRIALS = Bounds(message('"adaptive", 0, or a whole number of 2 or more'), 0, whole=True)
_MAX_TRIALS = Bounds(message("a whole number, 2 or more"), 2, whole=True)
_SEED = Bounds(message("a whole number, zero or more"), 0, whole=True)


class Method(StrEnum):
    GUM = "gum"
    MONTE_CARLO = "monte-carlo"
    AUTO = "auto"


@dataclass(frozen=True)
class Settings:
    probability: float
    k: float | None
    truncate_dof: bool
    digits: int
    rounding: str
    ties: str
    average_outputs: bool
    method: Method
    shortest: bool
    trials: int | None  # None runs the adaptive procedure
    max_trials: int
    seed: int
    labels: bool
    contributions: bool


def read_settings(field: Field, trials: int | str | None, seed: int | None) -> Settings:
    """`trials` and `seed` come from the caller, and override the budget's."""
    table = Table(field, _KEYS)
    k = given.number(POSITIVE) if (given := table.get("k")) else None
    probability = table.get_or("probability", 0.9545).number(PROBABILITY)
    own_trials = _read_trials(table.get_or("trials", "adaptive"))
    own_seed = _read_seed(table.get_or("seed", secrets.randbits(53)))
    # With `trials = 0`, the keys of Monte Carlo still have an effect whenever the caller turns it on.
    max_trials = _count(table.get_or("max_trials", 10**7), _MAX_TRIALS) if not own_trials else 10**7
    method = table.get_or("method", "gum")
    settings = Settings(
        probability=normal_coverage(k) if k and "probability" not in table else probability,
        k=k,
        truncate_dof=k is not None or table.get_or("dof_rule", "truncate").choice(("truncate", "exact")) == "truncate",
        digits=int(table.get_or("digits", 2).number(_DIGITS)),
        rounding=table.get_or("rounding", "five-percent").choice(("five-percent", "nearest", "up")),
        ties=table.get_or("ties", "even").choice(("even", "up")),
        average_outputs=table.get_or("average", "inputs").choice(("inputs", "outputs")) == "outputs",
        method=method.choice(list(Method)),
        shortest=table.get_or("interval", "symmetric").choice(("symmetric", "shortest")) == "shortest",
        trials=own_trials if trials is None else _read_trials(Field(trials, "trials")),
        max_trials=max_trials,
        seed=own_seed if seed is None else _read_seed(Field(seed, "seed")),
        labels=table.get_or("units", "convert").choice(("convert", "labels")) == "labels",
        contributions=table.get_or("contributions", False).flag(),
    )
    table.finish(_COMPANIONS)
    if settings.trials == own_trials == 0 and settings.method is not Method.GUM:
        raise method.wrong(message('"gum" where trials is 0, which skips Monte Carlo'))
    return settings


def _read_trials(field: Field) -> int | None:
    if isinstance(field.value, str) and field.value == "adaptive":
        return None
    count = _count(field, _TRIALS)
    if count == 1:
        raise field.wrong(_TRIALS.wanted)
    return count


def _count(field: Field, bounds: Bounds) -> int:
    count = int(field.number(bounds))
    if count > MAX_TRIALS:
        raise field.wrong(message("at most 100000000"), Code.TOO_LARGE)
    return count


def _read_seed(field: Field) -> int:
    rounded = int(field.number(_SEED))
    return field.value if isinstance(field.value, int) else rounded
