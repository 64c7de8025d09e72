"""Automatic differentiation of a program, in reverse mode.

Run on plain numbers, one sweep gives every sensitivity. Run on Taylor series, with a direction for each input, the same
sweep gives the second and third derivatives that JCGM 100 5.1.2 needs, at a cost of steps × inputs.
"""

import sys
from collections.abc import Mapping, Sequence

from labcal.metrology.model.program import Program, Root, Values
from labcal.metrology.model.series import UNITY, Series, plus, slopes, times


def adjoints(program: Program, path: Sequence[int], given: Mapping[int, Series]) -> dict[int, Series]:
    """The derivative of the last step of `path` along each step of it, with the `given` inputs as series."""
    series: dict[int, Series] = {}
    partials: dict[int, list[Series]] = {}
    for index in path:
        step = program.steps[index]
        if not step.arguments:
            series[index] = given.get(index) or Series(step.value)
            continue
        arguments = [series[argument] for argument in step.arguments]
        if step.root:
            partials[index] = _root_slopes(step.root, arguments, step.value)
        else:
            partials[index] = slopes(step.operation, arguments, step.value)
        series[index] = _advance(step.value, arguments, partials[index])
    found = {path[-1]: UNITY}
    for index in reversed(path):
        for argument, partial in zip(program.steps[index].arguments, partials.pop(index, ()), strict=True):
            share = found[index] if partial is UNITY else found[index] * partial
            found[argument] = _gathered(found[argument], share) if argument in found else share
    return found


def rounding_noise(program: Program, found: Mapping[int, Series]) -> float:
    """A bound on how far the rounding of every step can move the result."""
    effects = (abs(float(adjoint.value * program.steps[index].value)) for index, adjoint in found.items())
    return sum(effect * sys.float_info.epsilon / 2 for effect in effects if effect <= sys.float_info.max)


def _gathered(a: Series, b: Series) -> Series:
    """Two paths from one input that cancel, as a shared temperature does in a ratio, leave no slope at all."""
    total = a + b
    is_rounding = abs(total.value) < 4 * sys.float_info.epsilon * abs(a.value)
    return Series(0 * total.value, total.first, total.second) if is_rounding else total


def _advance(value: Values, arguments: Sequence[Series], partials: Sequence[Series]) -> Series:
    """The chain rule, integrated term by term."""
    first: Values = 0.0
    second: Values = 0.0
    for argument, partial in zip(arguments, partials, strict=True):
        if not argument.is_constant:
            first = plus(first, times(partial.value, argument.first))
            bend = times(0.5, times(partial.first, argument.first))
            second = plus(second, plus(times(partial.value, argument.second), bend))
    return Series(value, first, second)


def _root_slopes(root: Root, arguments: list[Series], value: Values) -> list[Series]:
    """The implicit function theorem. Each pass makes one more term of the unknown's series exact."""
    path = root.residual.leading_to([root.result])
    unknown = Series(value)
    for _ in range(3):
        found = adjoints(root.residual, path, dict(enumerate([*arguments, unknown])))
        scale = -found[root.unknown].reciprocal()
        partials = [found[index] * scale if index in found else Series(0.0) for index in range(len(arguments))]
        unknown = _advance(value, arguments, partials)
    return partials
