"""The threads of one evaluation. NumPy releases the interpreter's lock, so they do run side by side."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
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
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    count = threads or min(cores, _MOST_BY_DEFAULT)
    pool = ThreadPoolExecutor(count, "monte-carlo") if count > 1 else None
    try:
        yield Workers(pool)
    finally:
        if pool:
            pool.shutdown(cancel_futures=True)
