"""Solving an implicit line, `0 = expression`, at the estimates."""

import math
from dataclasses import replace

import numpy as np

from labcal.metrology.model.derivatives import adjoints, rounding_noise
from labcal.metrology.model.program import Program, Root, compute

_MAX_STEPS = 200
_MAX_HALVINGS = 60


def find_root(residual: Program, result: int, unknown: int) -> Root | None:
    """Newton's method from the guess, each step halved until it brings the residual down. None without a solution."""
    path = residual.leading_to([result])
    for _ in range(_MAX_STEPS):
        here, size = residual.steps[unknown].value, residual.steps[result].value
        found = adjoints(residual, path, {})
        slope = found[unknown].value if unknown in found else np.float64(0)
        noise = rounding_noise(residual, found)
        # On a flat or vertical spot Newton has no direction, so it steps aside and looks again.
        stuck = slope == 0 or not math.isfinite(slope)
        if size == 0 or not math.isfinite(size):
            break
        if stuck:
            residual = _moved(residual, unknown, here + 1e-3 * (abs(here) or 1))
            continue
        move = -size / slope
        for _ in range(_MAX_HALVINGS):
            if abs(residual.run(result, {unknown: here + move}, path)) < abs(size):
                break
            move /= 2
        else:
            break
        residual = _moved(residual, unknown, here + move)
    if not (math.isfinite(size) and abs(size) <= 16 * noise):
        return None
    return Root(residual, result, unknown, float(slope), float(noise / np.abs(slope)))


def _moved(program: Program, unknown: int, value: np.float64) -> Program:
    steps = list(program.steps)
    steps[unknown] = replace(steps[unknown], value=value)
    for index, step in enumerate(steps):
        if step.arguments:
            steps[index] = replace(step, value=compute(step.operation, [steps[each].value for each in step.arguments]))
    return Program(steps)
