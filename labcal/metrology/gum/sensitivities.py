"""What the GUM needs from the model: exact slopes, higher derivatives, and finite moves."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from labcal.language import message
from labcal.metrology.model.compiler import Model
from labcal.metrology.model.derivatives import adjoints, rounding_noise
from labcal.metrology.model.program import Array, Values
from labcal.metrology.model.series import Series
from labcal.metrology.refusal import Code, Refusal

_CELLS_AT_ONCE = 4_000_000  # steps × directions, which bounds the memory of a sweep


@dataclass(frozen=True)
class Linearisation:
    value: float
    slopes: Mapping[str, float]  # of the inputs that reach the output; not finite only on an exact one
    noise: float  # how far binary rounding may move the value


def linearise(model: Model, output: str, uncertainties: Mapping[str, float]) -> Linearisation:
    """JCGM 100 5.1.3."""
    found = adjoints(model.program, model.paths[output], {})
    slopes = {name: float(found[step].value) + 0.0 for name, step in model.inputs.items() if step in found}
    for name, slope in slopes.items():
        if uncertainties[name] and math.isnan(slope):
            slope = slopes[name] = _slope_as_limit(model, output, name, uncertainties[name])
        if uncertainties[name] and not math.isfinite(slope):
            text = message(
                "%(output)s has no finite slope along %(name)s at the estimates, so the uncertainty of %(name)s cannot "
                "be propagated. Check its estimate and the model.",
                output=output,
                name=name,
            )
            raise Refusal(Code.MODEL_DOMAIN, text, "model")
    value = float(model.program.steps[model.outputs[output]].value) + 0.0
    return Linearisation(value, slopes, rounding_noise(model.program, found))


def moved(model: Model, output: str, moves: Mapping[str, Values]) -> Values:
    """How far the output moves when inputs move from their estimates."""
    steps, result = model.program.steps, model.outputs[output]
    given = {model.inputs[name]: steps[model.inputs[name]].value + move for name, move in moves.items()}
    return model.program.run(result, given, model.paths[output]) - steps[result].value


def kragten_moves(model: Model, output: str, uncertainties: Mapping[str, float]) -> dict[str, float]:
    """The output's move when each input alone moves by +u (JCGM 100 5.1.3 note 2)."""
    moves = np.diag(list(uncertainties.values()))
    changes = moved(model, output, dict(zip(uncertainties, moves, strict=True))) + np.zeros(len(moves))
    return dict(zip(uncertainties, changes.tolist(), strict=True))


def second_order_u(model: Model, output: str, uncertainties: Mapping[str, float], u: float) -> float | None:
    """JCGM 100 5.1.2 note: u² + Σᵢⱼ (½·f_ij² + f_i·f_ijj)·uᵢ²·uⱼ². None where that is undefined or negative."""
    path = model.paths[output]
    names = list(uncertainties)
    width = max(1, _CELLS_AT_ONCE // len(path))
    extra = 0.0
    for start in range(0, len(names), width):
        batch = names[start : start + width]
        directions = np.diag([uncertainties[name] for name in batch])
        given = {
            model.inputs[name]: Series(model.program.steps[model.inputs[name]].value, direction)
            for name, direction in zip(batch, directions, strict=True)
        }
        found = adjoints(model.program, path, given)
        for name, size in uncertainties.items():
            slope = found[model.inputs[name]]  # along direction j: f_i + f_ij·uⱼ·h + ½·f_ijj·uⱼ²·h²
            if not slope.is_constant:
                extra += np.sum((slope.first * size) ** 2 / 2 + 2 * (slope.value * size) * (slope.second * size))
    if not extra:
        return u
    variance = u * u + float(extra)
    return math.sqrt(variance) if 0 <= variance < math.inf else None


def _slope_as_limit(model: Model, output: str, name: str, u: float) -> float:
    """Where the chain rule gives 0·∞, as in √(x² + y²) at the origin: the mean of both sides, unless they diverge."""
    estimate = model.program.steps[model.inputs[name]].value
    wanted = max(1e-5 * u, 1e6 * math.ulp(estimate)) * np.array([1, -1, 100, -100])
    steps: Array = (estimate + wanted) - estimate  # as the arithmetic really takes them
    right, left, far_right, far_left = moved(model, output, {name: steps}) / steps
    if not (abs(right) <= 1.5 * abs(far_right) and abs(left) <= 1.5 * abs(far_left)):
        return math.inf
    near, far = (right + left) / 2, (far_right + far_left) / 2
    slope = float(near - (far - near) / 99)  # extrapolated to a step of zero
    return slope if abs(slope) > 1e-6 * abs(right) else 0.0  # else the sides cancel, but for rounding
