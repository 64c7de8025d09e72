"""A measurement model as MathML, drawn from the tree that the engine evaluates."""

import re

from django.utils.html import escape, format_html
from django.utils.safestring import SafeString, mark_safe

from labcal.metrology import Refusal
from labcal.metrology.model import Call, Equation, Name, Negation, Node, Number, Power, Product, Sum, parse, walk
from labcal.ui.figures import figure

_SIGNS = {"+": "<mo>+</mo>", "-": "<mo>−</mo>"}
_TIMES = "<mo>·</mo>"
_SPELLED = "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi rho sigma tau phi chi psi omega"
_GREEK = dict(zip(_SPELLED.split(), "αβγδεζηθκλμνξρστφχψω", strict=True))
_GREEK |= {
    word.title(): _GREEK[word].upper() for word in ("gamma", "delta", "theta", "lambda", "sigma", "phi", "omega")
}


def formula_html(model_text: str) -> SafeString:
    """One formula a line. A model that cannot be read is shown as it was typed."""
    try:
        equations = parse(model_text)
    except Refusal:
        return format_html("<pre>{}</pre>", model_text)
    return mark_safe("".join(map(_equation, equations)))


def symbol_html(name: str) -> SafeString:
    return mark_safe(f"<math>{_symbol(name)}</math>")


def _equation(equation: Equation) -> str:
    drawn: dict[int, str] = {}
    for node in walk(equation.expression):
        drawn[id(node)] = _draw(node, drawn)
    left = _symbol(equation.name) if equation.name else "<mn>0</mn>"
    return (
        f'<div class="scroll"><math displaystyle="true">{left}<mo>=</mo>{drawn[id(equation.expression)]}</math></div>'
    )


def _symbol(name: str) -> str:
    base, _, index = name.partition("_")
    if not (base and index) and (numbered := re.fullmatch(r"([^\W\d_]+)(\d+)", name)):
        base, index = numbered.groups()
    if base and index:
        lowered = ",".join(_GREEK.get(word, word) for word in index.split("_"))
        return f"<msub><mi>{escape(_GREEK.get(base, base))}</mi><mtext>{escape(lowered)}</mtext></msub>"
    return f"<mi>{escape(_GREEK.get(name, name))}</mi>"


def _row(*parts: str) -> str:
    return f"<mrow>{''.join(parts)}</mrow>"


def _fenced(inner: str, left: str = "(", right: str = ")") -> str:
    return _row(f"<mo>{left}</mo>", inner, f"<mo>{right}</mo>")


def _draw(node: Node, drawn: dict[int, str]) -> str:
    """`drawn` already holds the node's children."""

    def part(child: Node, *loose: type) -> str:
        return _fenced(drawn[id(child)]) if isinstance(child, loose) else drawn[id(child)]

    match node:
        case Name(name):
            return _symbol(name)
        case Number():
            return _number(node)
        case Negation(operand):
            return _row(_SIGNS["-"], part(operand, Sum, Negation))
        case Sum((first, *others), operators):
            rest = (_SIGNS[sign] + part(term, Sum, Negation) for sign, term in zip(operators, others, strict=True))
            return _row(part(first, Sum), *rest)
        case Product(operands, operators):
            signed = list(zip(("*", *operators), operands, strict=True))
            sides = [[factor for sign, factor in signed if sign == side] for side in "*/"]
            above, below = (
                part(side[0]) if len(side) == 1 else _row(_TIMES.join(part(each, Sum, Negation) for each in side))
                for side in sides
            )
            return f"<mfrac>{above}{below}</mfrac>" if sides[1] else above
        case Power(base, exponent):
            is_plain = isinstance(base, Number) and not base.unit and "e" not in base.text.lower()
            raised = part(base) if is_plain else part(base, Sum, Product, Negation, Power, Number)
            return f"<msup>{raised}{part(exponent)}</msup>"
        case Call(function, arguments):
            return _call(function, "<mo>;</mo>".join(map(part, arguments)))
    return '<mi mathvariant="normal">π</mi>'


def _number(number: Number) -> str:
    digits, _, exponent = number.text.lower().replace("−", "-").partition("e")
    parts = [f"<mn>{figure(digits)}</mn>"]
    if exponent:
        parts.append(f"<mo>×</mo><msup><mn>10</mn><mn>{figure(exponent.lstrip('+'))}</mn></msup>")
    if number.unit:
        parts.append(f"<mtext>\u00a0{escape(number.unit)}</mtext>")
    return _row(*parts)


def _call(function: str, inner: str) -> str:
    if function == "sqrt":
        return f"<msqrt>{inner}</msqrt>"
    if function == "cbrt":
        return f"<mroot>{inner}<mn>3</mn></mroot>"
    return _fenced(inner, "|", "|") if function == "abs" else _row(f"<mi>{function}</mi>", _fenced(inner))
