"""From equations to a program. Units are settled here, once, so that no trial pays for them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from labcal.language import message
from labcal.metrology.model import tree
from labcal.metrology.model.arithmetic import Arithmetic, Quantity
from labcal.metrology.model.implicit import find_root
from labcal.metrology.model.ordering import Definition, order_definitions
from labcal.metrology.model.program import Program, Step
from labcal.metrology.refusal import Code, Refusal, quoted
from labcal.metrology.units import ONE, Unit, described, parse_unit


@dataclass(frozen=True)
class Estimate:
    value: float
    unit: Unit
    exact: bool


@dataclass(frozen=True)
class Measurand:
    unit: Unit
    guess: float | None


@dataclass(frozen=True)
class Model:
    program: Program
    inputs: Mapping[str, int]  # the step of each input
    outputs: Mapping[str, int]
    paths: Mapping[str, list[int]]  # for each output, the steps that lead to it

    def inputs_of(self, output: str) -> set[str]:
        steps = (self.program.steps[index] for index in self.paths[output])
        return {step.name for step in steps if step.operation == "input"}


def compile_model(
    equations: Sequence[tree.Equation],
    inputs: Mapping[str, Estimate],
    outputs: Mapping[str, Measurand],
    *,
    labels: bool,
) -> Model:
    """Call it with NumPy's floating-point warnings off: an undefined step is found by its value."""
    guessed = [name for name, output in outputs.items() if output.guess is not None]
    definitions = order_definitions(equations, inputs, outputs, guessed)
    scope = _Scope(outputs, labels=labels)
    # Inputs go in by name, so that the figures do not depend on the order in which a database hands back their keys.
    for name, estimate in sorted(inputs.items()):
        scope.names[name] = scope.arithmetic.input(name, estimate.value, estimate.unit, exact=estimate.exact)
    for definition in definitions:
        scope.define(definition)
    program = scope.arithmetic.program
    results = {name: scope.names[name].step for name in outputs}
    lines = {definition.name: definition.equation for definition in definitions}
    for index in program.leading_to(results.values()):
        step = program.steps[index]
        if not math.isfinite(step.value):
            raise _undefined(step, [program.steps[each] for each in step.arguments], lines[step.name])
    paths = {name: program.leading_to([step]) for name, step in results.items()}
    return Model(program, {name: scope.names[name].step for name in inputs}, results, paths)


class _Scope:
    def __init__(self, outputs: Mapping[str, Measurand], *, labels: bool) -> None:
        self.outputs = outputs
        self.arithmetic = Arithmetic(labels=labels)
        self.names: dict[str, Quantity] = {}

    def define(self, definition: Definition) -> None:
        name = self.arithmetic.line = definition.name
        if definition.equation.name is None:
            self.names[name] = self._solve(definition)
            return
        quantity = self._expression(definition.equation.expression)
        if name in self.outputs and not self.arithmetic.labels:
            unit = self.outputs[name].unit
            if not quantity.unit.converts_to(unit):
                text = message(
                    "The model gives %(name)s as %(found)s, which does not convert to its unit, %(unit)s. "
                    "Correct the output's unit or the equation.",
                    name=name,
                    found=described(quantity.unit),
                    unit=described(unit),
                )
                raise Refusal(Code.UNIT_MISMATCH, text, f"outputs.{name}.unit")
            quantity = self.arithmetic.convert(quantity, unit)
        self.names[name] = quantity

    def _solve(self, definition: Definition) -> Quantity:
        name, output = definition.name, self.outputs[definition.name]
        arguments = [self.names[need] for need in definition.needs]
        inner = _Scope(self.outputs, labels=self.arithmetic.labels)
        for need, argument in zip(definition.needs, arguments, strict=True):
            value = self.arithmetic.value(argument)
            inner.names[need] = inner.arithmetic.input(need, value, argument.unit, exact=argument.exact)
        unknown = inner.names[name] = inner.arithmetic.input(name, output.guess or 0.0, output.unit, exact=False)
        for each in definition.inner:
            inner.define(each)
        inner.arithmetic.line = name
        residual = inner._expression(definition.equation.expression)
        root = find_root(inner.arithmetic.program, residual.step, unknown.step)
        if root is None:
            text = message(
                "No value of %(name)s that solves %(text)s is found from the guess %(guess)s. "
                "Give a nearer guess, or check the estimates.",
                name=name,
                text=quoted(definition.equation.text),
                guess=f"{output.guess:.15g}",
            )
            raise Refusal(Code.MODEL_DOMAIN, text, f"outputs.{name}.guess")
        step = Step(
            "solve", tuple(each.step for each in arguments), root.residual.steps[unknown.step].value, name, root
        )
        return self.arithmetic.append(step, unknown.unit, exact=all(each.exact for each in arguments))

    def _expression(self, expression: tree.Node) -> Quantity:
        stack: list[Quantity] = []
        for node in tree.walk(expression):
            start = len(stack) - len(tree.children(node))
            stack[start:] = [self._node(node, stack[start:])]
        return stack[0]

    def _node(self, node: tree.Node, operands: list[Quantity]) -> Quantity:
        arithmetic = self.arithmetic
        match node:
            case tree.Number(value, _, unit):
                return arithmetic.number(value, parse_unit(unit, "model") if unit and not arithmetic.labels else ONE)
            case tree.Pi():
                return arithmetic.number(math.pi)
            case tree.Name(name):
                return self.names[name]
            case tree.Negation():
                return arithmetic.emit("negative", operands[0].unit, operands[0])
            case tree.Power():
                return arithmetic.power(*operands)
            case tree.Call(function):
                return arithmetic.call(function, operands)
        combine = arithmetic.add if isinstance(node, tree.Sum) else arithmetic.multiply
        result = operands[0]
        for operator, operand in zip(node.operators, operands[1:], strict=True):
            result = combine(operator, result, operand)
        return result


def _undefined(step: Step, arguments: list[Step], equation: tree.Equation) -> Refusal:
    figures = [f"{argument.value:.6g}" for argument in arguments]
    is_operator = not step.operation.isalnum()
    text = message(
        "%(name)s has no value at the estimates: %(text)s comes to %(operation)s. Check the estimates and the line.",
        name=step.name,
        text=quoted(equation.text),
        operation=f" {step.operation} ".join(figures) if is_operator else f"{step.operation}({', '.join(figures)})",
    )
    return Refusal(Code.MODEL_DOMAIN, text, "model")
