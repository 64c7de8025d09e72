"""From the text of a model to its tree. Nothing here runs the text."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto

from labcal.language import Message, message
from labcal.metrology.model.tree import Call, Equation, Name, Negation, Node, Number, Pi, Power, Product, Sum
from labcal.metrology.refusal import Code, Refusal, quoted, suggestion
from labcal.metrology.source import check_size

MAX_NESTING = 200
PI = ("pi", "π")
# The least and the greatest number of arguments.
FUNCTIONS: dict[str, tuple[int, float]] = {
    **dict.fromkeys(("sqrt", "cbrt", "abs", "exp", "ln", "log", "log10", "sinh", "cosh", "tanh"), (1, 1)),
    **dict.fromkeys(("sin", "cos", "tan", "asin", "acos", "atan", "sind", "cosd", "tand"), (1, 1)),
    **dict.fromkeys(("kelvin", "celsius"), (1, 1)),
    **dict.fromkeys(("min", "max", "hypot"), (2, math.inf)),
    "atan2": (2, 2),
}
_OTHER_NAMES = {"sen": "sin", "tg": "tan"}
_OTHER_SIGNS = {"**": "^", "×": "*", "·": "*", "⋅": "*", "−": "-"}
_TOKEN = re.compile(r"((?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+−-]?[0-9]+)?)|\[([^\[\]]*)\]|(\*\*|[-+*/^(),=×·⋅−])")


class _Kind(Enum):
    NUMBER = auto()
    UNIT = auto()
    SIGN = auto()
    NAME = auto()
    STRAY = auto()
    END = auto()


@dataclass(frozen=True)
class _Token:
    kind: _Kind
    text: str
    column: int


def parse(model: str) -> tuple[Equation, ...]:
    check_size(len(model), "model")
    lines = ((number, line.partition("#")[0].rstrip()) for number, line in enumerate(model.splitlines(), 1))
    return tuple(_Line(number, line).equation() for number, line in lines if line)


def is_name(text: str) -> bool:
    """Unicode counts the middle dot as part of an identifier; here it multiplies."""
    return text.isidentifier() and "·" not in text


def _tokens(line: str) -> Iterator[_Token]:
    start = 0
    while start < len(line):
        end = start + 1
        if match := _TOKEN.match(line, start):
            group, end = match.lastindex or 0, match.end()
            yield _Token((_Kind.NUMBER, _Kind.UNIT, _Kind.SIGN)[group - 1], match[group], start + 1)
        elif is_name(line[start]):
            while end < len(line) and is_name("_" + line[end]):
                end += 1
            yield _Token(_Kind.NAME, line[start:end], start + 1)
        elif not line[start].isspace():
            yield _Token(_Kind.STRAY, line[start], start + 1)
        start = end
    yield _Token(_Kind.END, "", len(line) + 1)


class _Line:
    """Recursive descent that spends at most three frames on a level of nesting, well inside Python's limit."""

    def __init__(self, number: int, text: str) -> None:
        self.number = number
        self.text = text
        self.tokens = _tokens(text)
        self.next = next(self.tokens)
        self.unknown_function: str | None = None

    def equation(self) -> Equation:
        left = self._take()
        is_implicit = left.kind is _Kind.NUMBER and not left.text.strip("0.")
        if not (is_implicit or left.kind is _Kind.NAME) or not self._accept("="):
            raise self._syntax(left, message("a line starts with a name, or with 0, and then ="))
        expression = self._expression(0)
        if self.next.kind is not _Kind.END:
            raise self._unexpected()
        if self.unknown_function:
            text = message(
                "Line %(line)s of the model calls %(name)s, which is no function. To multiply, write *.%(hint)s",
                line=self.number,
                name=self.unknown_function,
                hint=suggestion(self.unknown_function, FUNCTIONS),
            )
            raise Refusal(Code.UNKNOWN_NAME, text, "model")
        return Equation(None if is_implicit else left.text, expression, self.number, self.text.strip())

    def _expression(self, depth: int) -> Node:
        terms: list[Node] = []
        signs: list[str] = []
        while True:
            factors, operators = [self._operand(depth)], []
            while operator := self._accept("*", "/"):
                operators.append(operator)
                factors.append(self._operand(depth))
            terms.append(Product(tuple(factors), tuple(operators)) if operators else factors[0])
            if not (sign := self._accept("+", "-")):
                return Sum(tuple(terms), tuple(signs)) if signs else terms[0]
            signs.append(sign)

    def _operand(self, depth: int) -> Node:
        signs = []
        while sign := self._accept("+", "-"):
            signs.append(sign)
        if depth + max(len(signs) - 1, 0) > MAX_NESTING:
            text = message(
                "Line %(line)s of the model nests more than 200 deep. Give its inner parts lines of their own.",
                line=self.number,
            )
            raise Refusal(Code.TOO_LARGE, text, "model")
        if self._accept("("):
            node = self._expression(depth + 1)
            self._close()
        elif self.next.kind is _Kind.NUMBER:
            node = self._number()
        elif self.next.kind is _Kind.NAME:
            name = self._take()
            node = self._call(name, depth + 1) if self._accept("(") else Pi() if name.text in PI else Name(name.text)
        else:
            raise self._syntax(self.next, message("a number, a name or an opening parenthesis must come here"))
        if self._accept("^"):
            node = Power(node, self._operand(depth + 1))
        return Negation(node) if signs.count("-") % 2 else node

    def _number(self) -> Number:
        token = self._take()
        value = float(token.text.replace("−", "-"))
        if math.isinf(value):
            raise self._syntax(token, message("the number %(number)s is too large", number=quoted(token.text)))
        return Number(value, token.text, self._take().text.strip() if self.next.kind is _Kind.UNIT else None)

    def _call(self, name: _Token, depth: int) -> Call:
        arguments = [self._expression(depth)]
        while self._accept(","):
            arguments.append(self._expression(depth))
        self._close()
        function = _OTHER_NAMES.get(name.text, name.text)
        if function not in FUNCTIONS:
            # A fault of syntax further on says more about such a line than this name does.
            self.unknown_function = self.unknown_function or function
        elif not FUNCTIONS[function][0] <= len(arguments) <= FUNCTIONS[function][1]:
            cause = message(
                "%(name)s has the wrong number of arguments, %(count)s; mind that numbers take a decimal point",
                name=name.text,
                count=len(arguments),
            )
            raise self._syntax(name, cause)
        return Call(function, tuple(arguments))

    def _close(self) -> None:
        if self.next.kind is _Kind.END:
            raise self._syntax(self.next, message("a parenthesis is still open; close it with )"))
        if not self._accept(")"):
            raise self._unexpected()

    def _take(self) -> _Token:
        token, self.next = self.next, next(self.tokens, self.next)
        return token

    def _accept(self, *signs: str) -> str | None:
        sign = _OTHER_SIGNS.get(self.next.text, self.next.text)
        if self.next.kind is _Kind.SIGN and sign in signs:
            self._take()
            return sign
        return None

    def _unexpected(self) -> Refusal:
        token = self.next
        if token.kind is _Kind.UNIT:
            cause = message("a unit in brackets may only follow a number, as in 1.2 [kg/m^3]")
        elif token.text == ",":
            cause = message("a comma only separates arguments; numbers take a decimal point")
        elif token.text == ")":
            cause = message("this parenthesis closes nothing; remove it")
        else:
            cause = message("an operator (+ - * / ^) must come in place of %(found)s", found=quoted(token.text))
        return self._syntax(token, cause)

    def _syntax(self, token: _Token, cause: Message) -> Refusal:
        text = message(
            "Line %(line)s of the model, %(text)s, cannot be read at column %(column)s: %(cause)s.",
            line=self.number,
            text=quoted(self.text.strip()),
            column=token.column,
            cause=cause,
        )
        return Refusal(Code.SYNTAX, text, "model")
