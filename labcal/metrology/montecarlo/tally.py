"""One output's trials as they accumulate: whether they suffice, and what they say."""

import math
from dataclasses import dataclass

import numpy as np

from labcal.language import message
from labcal.metrology.budget.settings import Settings
from labcal.metrology.gum.evaluation import GumEvaluation
from labcal.metrology.model.program import Array
from labcal.metrology.montecarlo.batches import LEAST_BATCHES, Batches, batch_size
from labcal.metrology.montecarlo.sample import Sample
from labcal.metrology.montecarlo.stream import GENERATOR
from labcal.metrology.montecarlo.validation import differences, numerical_tolerance, verdict
from labcal.metrology.montecarlo.workers import Workers
from labcal.metrology.refusal import Code, Refusal
from labcal.metrology.result import Accuracy, Interval, MonteCarloResult, Validation

_MOST_INVALID = 0.001
_LONGEST_VERDICT = 2_000_000


@dataclass(frozen=True)
class Simulation:
    result: MonteCarloResult
    validation: Validation
    sample: Sample
    has_spread: bool  # beyond binary noise

    @property
    def half_length(self) -> float:
        return (self.result.interval[1] - self.result.interval[0]) / 2


class Tally:
    def __init__(self, name: str, gum: GumEvaluation, least_dof: float, settings: Settings, workers: Workers) -> None:
        self._name = name
        self._gum = gum
        self._least_dof = least_dof
        self._settings = settings
        self._workers = workers
        self._batches = Batches(batch_size(settings.probability), settings.probability, shortest=settings.shortest)
        self._noise = 4 * gum.noise
        self._invalid = 0

    def count_invalid(self, more: int, reached: int, planned: int) -> None:
        """Refuse as soon as the planned trials are sure to hold too many without a value."""
        self._invalid += more
        if self._invalid > _MOST_INVALID * planned:
            text = message(
                "%(name)s has no value in %(share)s %% of the Monte Carlo trials, and the limit is 0.1 %%: the inputs' "
                "distributions reach outside the model's domain. Narrow them, or rewrite the model.",
                name=self._name,
                share=f"{100 * self._invalid / reached:.3g}",
            )
            raise Refusal(Code.MODEL_DOMAIN, text, "model")

    def update(self, trials: Array) -> None:
        """`trials` are all that have been drawn so far."""
        settings = self._settings
        self._trials = len(trials)
        self._sample = Sample(trials[np.isfinite(trials)] if self._invalid else trials, self._workers)
        # A fixed run only reports its accuracy, so its first batches are enough to estimate it.
        surveyed = trials if settings.trials is None else trials[: LEAST_BATCHES * self._batches.size]
        self._batches.extend(surveyed)
        self._errors = self._batches.standard_errors(self._trials)
        chosen = self._sample.shortest if settings.shortest else self._sample.symmetric
        self._interval: Interval = chosen(settings.probability)
        half_length = (self._interval[1] - self._interval[0]) / 2
        if not (half_length < 1e150 and (self._least_dof <= 2 or self._sample.u < 1e150)):
            text = message(
                "%(name)s or its uncertainty is too large to compute with. Check the exponents.", name=self._name
            )
            raise Refusal(Code.MODEL_DOMAIN, text, "model")
        self._spread = self._sample.u if self._least_dof > 2 else half_length
        self._tolerance = self._delta(self._sample.u if self._least_dof > 4 else half_length)
        self._validation_tolerance = self._delta(self._gum.result.u or self._spread)

    def trials_wanted(self) -> float:
        """How many the adaptive procedure should reach next; no more than there are, once it may stop."""
        if not self._has_converged():
            return self._trials * self._growth(self._largest_error(), self._tolerance)
        of_ends = max(self._errors.low, self._errors.high)
        is_open = self._verdict(self._gum.result.u) is None and 2 * of_ends > self._validation_tolerance / 5
        return min(2 * self._trials, _LONGEST_VERDICT) if is_open else self._trials

    def simulation(self) -> Simulation:
        sample, settings, gum = self._sample, self._settings, self._gum.result
        has_variance, errors, median = self._least_dof > 2, self._errors, sample.median()
        result = MonteCarloResult(
            value=sample.mean if has_variance else median,
            u=sample.u if has_variance else None,
            median=median,
            mode=sample.mode(),
            interval=self._interval,
            symmetric=sample.symmetric(settings.probability) if settings.shortest else self._interval,
            shortest=self._interval if settings.shortest else sample.shortest(settings.probability),
            trials=self._trials,
            invalid_trials=self._trials - sample.size,
            seed=settings.seed,
            generator=GENERATOR,
            histogram=sample.histogram((1 - settings.probability) / 20),
            accuracy=Accuracy(
                2 * errors.value if has_variance else None,
                2 * errors.u if self._least_dof > 4 else None,
                2 * errors.low,
                2 * errors.high,
                self._tolerance,
            ),
            converged=self._has_converged() if settings.trials is None else None,
        )
        has_spread = self._spread > self._noise
        slack = 0.0 if has_spread else 4 * self._noise
        validation = Validation(
            self._validation_tolerance,
            *differences(gum.value, gum.U, self._interval),
            validated=self._verdict(gum.u),
            second_order_validated=None if gum.u_second_order is None else self._verdict(gum.u_second_order),
            coverage=sample.share_between(gum.interval[0] - slack, gum.interval[1] + slack),
        )
        return Simulation(result, validation, sample, has_spread)

    def _delta(self, u: float) -> float:
        """No figure can be asked to settle more finely than the arithmetic resolves it."""
        return max(numerical_tolerance(u, self._settings.digits), self._noise if u > self._noise else 4 * self._noise)

    def _largest_error(self) -> float:
        """Under a t of 4 dof or fewer, u has no standard error, so only the interval has to settle."""
        errors = self._errors
        return max(errors.low, errors.high, *((errors.value, errors.u) if self._least_dof > 4 else ()))

    def _has_converged(self) -> bool:
        return self._trials >= LEAST_BATCHES * self._batches.size and 2 * self._largest_error() <= self._tolerance

    def _verdict(self, u: float) -> bool | None:
        gum = self._gum.result
        gaps = differences(gum.value, gum.k * u, self._interval)
        return verdict(gaps, self._delta(u or self._spread), self._errors if self._settings.trials is None else None)

    @staticmethod
    def _growth(error: float, tolerance: float) -> float:
        """Standard errors fall as the root of the trials. Ten batches estimate them roughly, hence the bounds."""
        ratio = 2 * error / tolerance if tolerance else math.inf
        return max(1.25, min(4.0, 1.1 * ratio * ratio))
