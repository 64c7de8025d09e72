"""A compiled model: a flat list of arithmetic steps, free of units, that runs on numbers and on arrays alike."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Values: TypeAlias = Any  # one number, or an array of them: NumPy's arithmetic serves both

UFUNCS: Mapping[str, np.ufunc] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
    "negative": np.negative,
    "square": np.square,
    "sqrt": np.sqrt,
    "cbrt": np.cbrt,
    "abs": np.absolute,
    "exp": np.exp,
    "ln": np.log,
    "log10": np.log10,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
    "atan2": np.arctan2,
    "sinh": np.sinh,
    "cosh": np.cosh,
    "tanh": np.tanh,
    "hypot": np.hypot,
    "min": np.minimum,
    "max": np.maximum,
}
_MAX_ITERATIONS = 60


@dataclass(frozen=True)
class Step:
    """One operation on the results of earlier steps. `input`, `number` and `solve` are not in UFUNCS."""

    operation: str
    arguments: tuple[int, ...]
    value: np.float64  # at the estimates
    name: str  # of the input, or of the line that the step came from
    root: "Root | None" = None


@dataclass(frozen=True)
class Program:
    steps: list[Step] = field(default_factory=list)

    def leading_to(self, results: Iterable[int]) -> list[int]:
        """The steps that those results depend on, in the order of computing."""
        reached, pending = set(), list(results)
        while pending:
            index = pending.pop()
            if index not in reached:
                reached.add(index)
                pending.extend(self.steps[index].arguments)
        return sorted(reached)

    def run(self, result: int, given: Mapping[int, Values], path: Iterable[int] | None = None) -> Values:
        """A step's value when the `given` input steps leave their estimates."""
        order = list(path or self.leading_to([result]))
        last_use = {argument: index for index in order for argument in self.steps[index].arguments}
        values = dict(given)
        for index in order:
            step = self.steps[index]
            if any(argument in values for argument in step.arguments):
                values[index] = apply(step, [values.get(each, self.steps[each].value) for each in step.arguments])
                for argument in step.arguments:
                    if last_use[argument] == index:
                        values.pop(argument, None)
        return values.get(result, self.steps[result].value)


@dataclass(frozen=True)
class Root:
    """The solution of an implicit line. The first steps of `residual` are the arguments, and then the unknown."""

    residual: Program
    result: int
    unknown: int
    slope: float  # of the residual along the unknown, at the estimates
    noise: float  # how far rounding alone moves the solution

    def solve(self, arguments: list[Values]) -> Values:
        """The secant method, from the solution at the estimates. NaN where it finds none."""
        start = self.residual.steps[self.unknown].value
        given = dict(enumerate(arguments))
        path = self.residual.leading_to([self.result])
        previous = self.residual.run(self.result, given | {self.unknown: start}, path)
        move = -previous / self.slope
        root = start + move
        moving = np.ones(np.shape(root), dtype=bool)
        for _ in range(_MAX_ITERATIONS):
            moving &= np.abs(move) > 4 * (self.noise + np.spacing(np.abs(root))) + 1e-12 * np.abs(root - start)
            if not moving.any():
                break
            current = self.residual.run(self.result, given | {self.unknown: root}, path)
            move = np.where(moving & (current != 0), move * current / (previous - current), 0.0)
            root, previous = root + move, current
        return np.where(moving, np.nan, root)


def at_estimates(operation: str, arguments: list[np.float64]) -> np.float64:
    """As `compute`, but a right angle is taken as exact: its cosine is 0 and it has no tangent."""
    if operation == "tan":
        return at_estimates("sin", arguments) / at_estimates("cos", arguments)
    value = np.float64(compute(operation, arguments))
    is_rounding = operation in ("sin", "cos") and abs(value) <= 2 * np.spacing(abs(arguments[0])) < 1e-9
    return np.float64(0) if is_rounding else value


def apply(step: Step, arguments: list[Values]) -> Values:
    return step.root.solve(arguments) if step.root else compute(step.operation, arguments)


def compute(operation: str, arguments: list[Values]) -> Values:
    """`min` and `max` take any number of arguments, so that a tie among several is seen as one kink."""
    result = UFUNCS[operation](*arguments[:2])
    for argument in arguments[2:]:
        result = UFUNCS[operation](result, argument)
    return result
