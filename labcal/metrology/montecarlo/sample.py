"""The trials of one output, and the figures that JCGM 101 7.6 and 7.7 take from them.

Sorting a million trials would cost more than drawing them. One pass puts them into narrow bins instead. The counts
tell which bin holds any rank, so only that bin is sorted, and the order statistics are still exact.
"""

import math

import numpy as np
from numpy.typing import NDArray

from labcal.metrology.model.program import Array
from labcal.metrology.montecarlo.workers import Workers
from labcal.metrology.result import Histogram, Interval

_BINS = 4096  # the first and the last take all that lies beyond the others
_PILOT = 4096
_CHUNK = 125_000
_SHOWN_BINS = 50


class Sample:
    def __init__(self, values: Array, workers: Workers) -> None:
        """`values` are finite, and in random order."""
        self.values = values
        self.size = len(values)
        self._workers = workers
        pilot = np.sort(values[:_PILOT])
        low, centre, high = (float(pilot[int(share * len(pilot))]) for share in (0.002, 0.5, 0.998))
        self._width = max(2 * (high - low) / (_BINS - 2), math.ulp(max(abs(low), abs(high))), 1e-300)
        self._origin = (low + high) / 2 - self._width * _BINS / 2
        self._centre = centre
        self._bins = np.empty(self.size, np.uint16)
        counts, sums, squares = zip(*workers.map(self._survey, range(0, self.size, _CHUNK)), strict=True)
        self._counts: NDArray[np.intp] = np.sum(counts, axis=0)
        self._ends = np.cumsum(self._counts)
        offset = sum(sums) / self.size
        self.mean = centre + offset * self._width
        self.u = self._width * math.sqrt(max(sum(squares) - self.size * offset * offset, 0) / max(self.size - 1, 1))

    def _survey(self, start: int) -> tuple[NDArray[np.intp], float, float]:
        """Sums are taken about the pilot's median, so that a large value does not swallow a small spread."""
        places = self.values[start : start + _CHUNK] - self._centre
        places *= 1 / self._width
        total, squares = float(places.sum()), float(np.einsum("i,i", places, places))
        places += (self._centre - self._origin) / self._width
        bins = self._bins[start : start + _CHUNK]
        np.copyto(bins, places.clip(0, _BINS - 1, out=places), casting="unsafe")
        return np.bincount(bins, minlength=_BINS), total, squares

    def ranked(self, *ranges: tuple[int, int]) -> list[Array]:
        """For each range, the trials of those ranks (from 0, the last included) in increasing order."""

        def select(ranks: tuple[int, int]) -> Array:
            first, last = (int(each) for each in np.searchsorted(self._ends, ranks, side="right"))
            # Unsigned, a bin below the first wraps round to beyond the last.
            inside = self._bins == first if first == last else self._bins - first <= last - first
            before = self._ends[first] - self._counts[first]
            return np.sort(self.values[np.flatnonzero(inside)])[ranks[0] - before : ranks[1] - before + 1]

        return list(self._workers.map(select, ranges))

    def median(self) -> float:
        return float(self.ranked(((self.size - 1) // 2, self.size // 2))[0].mean())

    def symmetric(self, probability: float) -> Interval:
        span = covered_ranks(self.size, probability)
        first = symmetric_start(self.size, span)
        low, high = self.ranked((first, first), (first + span, first + span))
        return float(low[0]), float(high[0])

    def shortest(self, probability: float) -> Interval:
        """JCGM 101 7.7.2. The bins give each start's length to within two bins, which rules most starts out."""
        span = covered_ranks(self.size, probability)
        starts = self._ends - self._counts
        bins = np.flatnonzero((self._counts > 0) & (starts < self.size - span))
        far_bins = np.searchsorted(self._ends, starts[bins] + span, side="right")
        lengths = far_bins - bins
        bounded = lengths[(bins > 0) & (far_bins < _BINS - 1)]
        bins = bins[lengths <= bounded.min(initial=_BINS) + 2]
        first, last = int(starts[bins[0]]), min(int(self._ends[bins[-1]]), self.size - span) - 1
        low, high = self.ranked((first, last), (first + span, last + span))
        best = np.argmin(high - low)
        return float(low[best]), float(high[best])

    def share_between(self, low: float, high: float) -> float:
        def count(start: int) -> int:
            chunk = self.values[start : start + _CHUNK]
            return int(np.count_nonzero(chunk <= high) - np.count_nonzero(chunk < low))

        return sum(self._workers.map(count, range(0, self.size, _CHUNK))) / self.size

    def mode(self) -> float:
        """A trial from the middle of the shortest run of bins that holds a tenth of the trials."""
        starts = self._ends - self._counts
        reach = np.searchsorted(self._ends, starts + max(self.size // 10, 1))
        lengths = np.where(reach < _BINS, reach - np.arange(_BINS), _BINS)
        held = self._ends[np.minimum(reach, _BINS - 1)] - starts
        first = int(np.lexsort((-held, lengths))[0])
        middle = int(np.searchsorted(self._ends, starts[first] + held[first] // 2, side="right"))
        early = self._bins[:_CHUNK] == middle  # so full a bin nearly always shows early
        return float(self.values[np.argmax(early if early.any() else self._bins == middle)])

    def histogram(self, tail: float) -> Histogram:
        """At most 50 bins, over all but `tail` of the trials on each side."""
        ranks = int(tail * self.size), self.size - 1 - int(tail * self.size)
        first, last = np.clip(np.searchsorted(self._ends, ranks, side="right"), 1, _BINS - 2).tolist()
        merged = (last - first) // _SHOWN_BINS + 1
        edges = np.unique(np.minimum(np.arange(first, last + merged + 1, merged), _BINS - 1))
        below = self._ends[edges - 1]
        positions = self._origin + edges * self._width
        return Histogram(
            tuple(positions.tolist()), tuple(np.diff(below).tolist()), int(below[0]), self.size - int(below[-1])
        )


def covered_ranks(size: int, probability: float) -> int:
    """q of JCGM 101 7.7.2: how many ranks apart the ends of a coverage interval lie."""
    return min(int(probability * size + 0.5), size - 1)


def symmetric_start(size: int, span: int) -> int:
    return (size - span + 1) // 2 - 1
