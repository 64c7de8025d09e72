"""The accuracy of Monte Carlo's figures, from their scatter between batches of trials (JCGM 101 7.9.4)."""

import math
from dataclasses import dataclass

import numpy as np

from labcal.metrology.model.program import Array
from labcal.metrology.montecarlo.sample import covered_ranks, symmetric_start

LEAST_BATCHES = 10


@dataclass(frozen=True)
class StandardErrors:
    value: float = math.inf
    u: float = math.inf
    low: float = math.inf
    high: float = math.inf


def batch_size(probability: float) -> int:
    """JCGM 101 7.9.4 b)."""
    return max(math.ceil(round(100 / max(1 - probability, 1e-9), 6)), 10_000)


class Batches:
    def __init__(self, size: int, probability: float, *, shortest: bool) -> None:
        self.size = size
        self._probability = probability
        self._shortest = shortest
        self._figures: list[tuple[float, float, float, float]] = []

    def extend(self, trials: Array) -> None:
        """Take in the whole batches of `trials` that are new. Each is too little work to hand to a thread."""
        starts = range(len(self._figures) * self.size, len(trials) - self.size + 1, self.size)
        if starts:
            cuts = self._cuts(trials[:4096])
            with np.errstate(all="ignore"):  # an undefined trial is counted elsewhere
                self._figures += [self._survey(trials[start : start + self.size], cuts) for start in starts]

    def standard_errors(self, trials: int) -> StandardErrors:
        """Of the figures from that many trials."""
        if len(self._figures) < 2:
            return StandardErrors()
        figures = np.array(self._figures)
        return StandardErrors(*((figures - figures[0]).std(axis=0, ddof=1) / math.sqrt(trials / self.size)).tolist())

    def _cuts(self, pilot: Array) -> tuple[float, float]:
        """Values that nearly always leave, beyond them, as much of each tail as the interval needs."""
        ordered = np.sort(pilot[np.isfinite(pilot)])
        expected = (1 - self._probability) * len(ordered) / (1 if self._shortest else 2)
        rank = min(int(expected + 4 * math.sqrt(expected) + 4), len(ordered) - 1)
        return float(ordered[rank]), float(ordered[-1 - rank])

    def _survey(self, batch: Array, cuts: tuple[float, float]) -> tuple[float, float, float, float]:
        deviations = batch - cuts[0]
        if not math.isfinite(total := float(deviations.sum())):
            batch = batch[np.isfinite(batch)]
            deviations = batch - cuts[0]
            total = float(deviations.sum())
        size = len(batch)
        variance = (float(np.einsum("i,i", deviations, deviations)) - total * total / size) / (size - 1)
        span = covered_ranks(size, self._probability)
        needed = size - span if self._shortest else symmetric_start(size, span) + 2
        low, high = np.sort(batch.compress(batch <= cuts[0])), np.sort(batch.compress(batch >= cuts[1]))
        if min(len(low), len(high)) < needed:
            low = high = np.sort(batch)
        first = int(np.argmin(high[-needed:] - low[:needed])) if self._shortest else symmetric_start(size, span)
        return cuts[0] + total / size, math.sqrt(max(variance, 0)), float(low[first]), float(high[first + span - size])
