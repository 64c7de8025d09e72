"""Signs that a model confuses temperature scales. No offset is applied unasked, so these can only be warnings."""

from collections.abc import Iterator, Mapping

from labcal.language import Message, message
from labcal.metrology.budget import Budget
from labcal.metrology.budget.amounts import ABSOLUTE_TEMPERATURE
from labcal.metrology.model import tree
from labcal.metrology.refusal import Notice
from labcal.metrology.units import Scale


def about_temperature_scales(budget: Budget) -> Iterator[Notice]:
    if not budget.labels:
        yield from (Notice("temperature-scale", text) for text in _doubts(budget))


def _doubts(budget: Budget) -> Iterator[Message]:
    nodes = [node for equation in budget.equations for node in tree.walk(equation.expression)]
    scales = {name: each.unit.temperature_scale for name, each in budget.inputs.items()}
    celsius, fahrenheit = _on(Scale.CELSIUS, scales), _on(Scale.FAHRENHEIT, scales)
    absolute = [
        name
        for name in _on(Scale.KELVIN, scales)
        if budget.inputs[name].value * budget.inputs[name].unit.factor > ABSOLUTE_TEMPERATURE
    ]
    divisors = {name for node in nodes for name in _divisors(node)}
    for name in (name for name in celsius if name in divisors):
        yield message(
            "The model divides by %(name)s, which is in °C and enters with no offset. If it is a temperature and not a "
            "difference, write kelvin(%(name)s).",
            name=name,
        )
    shifts = [node for node in nodes if isinstance(node, tree.Call) and node.function in ("kelvin", "celsius")]
    for call in shifts:
        shifted = call.arguments[0].name if isinstance(call.arguments[0], tree.Name) else None
        if shifted in (absolute if call.function == "kelvin" else celsius + fahrenheit):
            yield message(
                "%(function)s(%(name)s) shifts a temperature that is not on the scale it starts from. kelvin() takes "
                "°C or °F, and celsius() takes K.",
                function=call.function,
                name=shifted,
            )
    if shifts:
        return
    scales |= {name: each.unit.temperature_scale for name, each in budget.outputs.items()}
    metric = _on(Scale.CELSIUS, scales) + _on(Scale.KELVIN, scales)
    for first, second in ((celsius, absolute), (_on(Scale.FAHRENHEIT, scales), metric)):
        if first and second:
            yield message(
                "%(first)s and %(second)s are on different temperature scales, and no offset is applied between them. "
                "If they are temperatures and not differences, use kelvin() or celsius().",
                first=first[0],
                second=second[0],
            )


def _on(scale: Scale, scales: Mapping[str, Scale | None]) -> list[str]:
    return [name for name, its in scales.items() if its is scale]


def _divisors(node: tree.Node) -> Iterator[str]:
    """The names that this node divides by, alone or as a factor or a power, but not inside a sum or a function."""
    pending: list[tree.Node] = []
    if isinstance(node, tree.Product):
        pending = [operand for sign, operand in zip(node.operators, node.operands[1:], strict=True) if sign == "/"]
    elif isinstance(node, tree.Power) and isinstance(node.exponent, tree.Negation):
        pending = [node.base]
    while pending:
        match pending.pop():
            case tree.Name(name):
                yield name
            case tree.Negation(operand) | tree.Power(operand):
                pending.append(operand)
            case tree.Product(operands, operators):
                pending += [each for sign, each in zip(("*", *operators), operands, strict=True) if sign == "*"]
