"""The threads of one evaluation. NumPy releases the interpreter's lock, so they do run side by side."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import cycle
from typing import TypeVar

import numpy as np

_Item = TypeVar("_Item")
_Outcome = TypeVar("_Outcome")
_MOST_BY_DEFAULT = 8  # beyond it, the threads mostly wait for the interpreter's lock


@dataclass(frozen=True)
class Workers:
    pool: ThreadPoolExecutor | None = None

    def map(self, work: Callable[[_Item], _Outcome], items: Iterable[_Item]) -> Iterator[_Outcome]:
        """The outcomes in the order of the items."""

        def quietly(item: _Item) -> _Outcome:
            with np.errstate(all="ignore"):  # an undefined trial is counted, not announced
                return work(item)

        return self.pool.map(quietly, items) if self.pool else map(quietly, items)


@contextmanager
def start_workers(threads: int | None) -> Iterator[Workers]:
    cores = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else set()
    count = threads or min(len(cores) or os.cpu_count() or 1, _MOST_BY_DEFAULT)
    turns = cycle(sorted(cores))

    def spread_out() -> None:
        """Linux may leave new threads on one core for longer than a small model takes. So each moves once."""
        with suppress(OSError):
            os.sched_setaffinity(0, {next(turns)})
            os.sched_setaffinity(0, cores)

    # With cores to spare the scheduler chooses better, since it knows which are idle.
    initializer = spread_out if 1 < len(cores) <= count else None
    pool = ThreadPoolExecutor(count, "monte-carlo", initializer) if count > 1 else None
    try:
        yield Workers(pool)
    finally:
        if pool:
            pool.shutdown(cancel_futures=True)
