"""The parsed model. A sum or a product is one node however long it is, so a tree is only as deep as its nesting."""

from collections.abc import Iterator
from dataclasses import dataclass


@dataclass(frozen=True)
class Number:
    value: float
    text: str
    unit: str | None = None


@dataclass(frozen=True)
class Pi:
    pass


@dataclass(frozen=True)
class Name:
    name: str


@dataclass(frozen=True)
class Negation:
    operand: "Node"


@dataclass(frozen=True)
class Sum:
    """`operators[i]`, `+` or `-`, stands between `operands[i]` and `operands[i + 1]`."""

    operands: tuple["Node", ...]
    operators: tuple[str, ...]


@dataclass(frozen=True)
class Product:
    """`operators[i]`, `*` or `/`, stands between `operands[i]` and `operands[i + 1]`; they apply from the left."""

    operands: tuple["Node", ...]
    operators: tuple[str, ...]


@dataclass(frozen=True)
class Power:
    base: "Node"
    exponent: "Node"


@dataclass(frozen=True)
class Call:
    function: str
    arguments: tuple["Node", ...]


Node = Number | Pi | Name | Negation | Sum | Product | Power | Call


@dataclass(frozen=True)
class Equation:
    """`name = expression`; the name is None on an implicit line, `0 = expression`."""

    name: str | None
    expression: Node
    line: int
    text: str


def children(node: Node) -> tuple[Node, ...]:
    match node:
        case Sum(operands) | Product(operands) | Call(_, operands):
            return operands
        case Negation(operand):
            return (operand,)
        case Power(base, exponent):
            return (base, exponent)
    return ()


def walk(root: Node) -> Iterator[Node]:
    """Every node, after its children and from left to right, without recursion."""
    order, pending = [], [root]
    while pending:
        node = pending.pop()
        order.append(node)
        pending.extend(children(node))
    return reversed(order)


def names_used(expression: Node) -> tuple[str, ...]:
    """The names in an expression, once each, in the order of writing."""
    return tuple(dict.fromkeys(node.name for node in walk(expression) if isinstance(node, Name)))


def free_names(equations: tuple[Equation, ...]) -> tuple[str, ...]:
    """The names that no line defines: the inputs, and the unknown of an implicit line."""
    defined = {equation.name for equation in equations}
    used = (name for equation in equations for name in names_used(equation.expression))
    return tuple(dict.fromkeys(name for name in used if name not in defined))
