"""Trials of a model, in blocks that fit the processor's cache and run on any number of threads.

A block's random stream depends only on the seed and on the number of its first trial, and its size never on the
threads. So the figures are the same however the blocks are shared out.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from queue import Empty, SimpleQueue

import numpy as np

from labcal.metrology.model.compiler import Model
from labcal.metrology.model.program import UFUNCS, Array, Step, Values, apply
from labcal.metrology.montecarlo.sources import Source
from labcal.metrology.montecarlo.stream import Stream
from labcal.metrology.montecarlo.workers import Workers

# Smaller blocks sit nearer the core, but then the threads spend their time handing over the interpreter's lock.
_BLOCK = 125_000
_CELLS = 4_000_000  # buffers × block, for each thread
Operand = int | np.float64  # a buffer's number, or a constant


@dataclass(frozen=True)
class Block:
    reached: int  # the trials up to the end of this block
    invalid: tuple[int, ...]  # in this block, of each output


@dataclass(frozen=True)
class _Draw:
    source: Source
    targets: tuple[int, ...]


@dataclass(frozen=True)
class _Compute:
    step: Step
    operands: tuple[Operand, ...]
    target: int


class Simulator:
    """Each input is drawn just before its first use, and a buffer is reused as soon as its value is dead."""

    def __init__(self, model: Model, outputs: Sequence[str], sources: Mapping[str, Source], seed: int) -> None:
        self._seed = seed
        self._schedule: list[_Draw | _Compute] = []
        self._buffers = 1  # buffer 0 is the sources' spare
        self._free: list[int] = []
        self._results = self._plan(model, [model.outputs[name] for name in outputs], sources)
        self._scratch = sorted(set(range(self._buffers)) - {each for each in self._results if isinstance(each, int)})
        self._block = max(1000, min(_BLOCK, _CELLS // self._buffers))
        self._workspaces: SimpleQueue[Array] = SimpleQueue()

    def fill(self, trials: Sequence[Array], start: int, stop: int, workers: Workers) -> Iterator[Block]:
        """Write trials `start` to `stop` of each output into its array, telling of each block in turn."""
        pairs = math.ceil((stop - start) / (2 * self._block))
        size = math.ceil((stop - start) / (2 * pairs))  # an even number of equal blocks leaves no thread idle

        def run(first: int) -> Block:
            last = min(first + size, stop)
            outs = [each[first:last] for each in trials]
            self._run_block(Stream(self._seed, (first,)), outs)
            return Block(last, tuple(len(out) - int(np.count_nonzero(np.isfinite(out))) for out in outs))

        return workers.map(run, range(start, stop, size))

    def _run_block(self, stream: Stream, outs: Sequence[Array]) -> None:
        try:
            workspace = self._workspaces.get_nowait()
        except Empty:
            workspace = np.empty((len(self._scratch), self._block))
        buffers = dict(zip(self._scratch, workspace[:, : len(outs[0])], strict=True))
        # A result is worked out in its place among the trials, which saves a buffer and a copy.
        buffers |= {result: out for result, out in zip(self._results, outs, strict=True) if isinstance(result, int)}

        def fetch(operand: Operand) -> Values:
            return buffers[operand] if isinstance(operand, int) else operand

        for task in self._schedule:
            if isinstance(task, _Draw):
                task.source.draw(stream, [buffers[target] for target in task.targets], buffers[0])
            elif task.step.root or len(task.operands) > 2:
                np.copyto(buffers[task.target], apply(task.step, list(map(fetch, task.operands))))
            else:
                UFUNCS[task.step.operation](*map(fetch, task.operands), out=buffers[task.target])
        for out, result in zip(outs, self._results, strict=True):
            if fetch(result) is not out:
                np.copyto(out, fetch(result))
        self._workspaces.put(workspace)

    def _plan(self, model: Model, results: list[int], sources: Mapping[str, Source]) -> list[Operand]:
        steps = model.program.steps
        path = _depth_first(steps, results)
        last_use = {argument: index for index in path for argument in steps[index].arguments}
        last_use |= dict.fromkeys(results, len(steps))
        held: dict[int, int] = {}

        def operand(index: int) -> Operand:
            step = steps[index]
            if index not in held and step.operation == "input" and step.name in sources:
                members = {model.inputs[name]: self._take() for name in sources[step.name].names}
                self._schedule.append(_Draw(sources[step.name], tuple(members.values())))
                held.update(members)
            return held.get(index, step.value)

        for index in path:
            operands = tuple(map(operand, steps[index].arguments))
            if any(isinstance(each, int) for each in operands):
                dead = dict.fromkeys(each for each in steps[index].arguments if last_use[each] == index)
                self._free += [held[each] for each in dead if each in held]
                held[index] = self._take()
                self._schedule.append(_Compute(steps[index], operands, held[index]))
        return [operand(result) for result in results]

    def _take(self) -> int:
        if self._free:
            return self._free.pop()
        self._buffers += 1
        return self._buffers - 1


def _depth_first(steps: Sequence[Step], results: Sequence[int]) -> list[int]:
    """Each term of a sum is added before the next is begun, so a sum of any length keeps three buffers alive."""
    order: dict[int, None] = {}
    pending = [(index, False) for index in reversed(results)]
    while pending:
        index, is_ready = pending.pop()
        if is_ready:
            order[index] = None
        elif index not in order:
            pending += [(index, True), *((argument, False) for argument in reversed(steps[index].arguments))]
    return list(order)
