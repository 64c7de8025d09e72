"""A CMC as scopes write it: a size, a formula of the measured value, or a span."""

import re
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from labcal.metrology import conversion_factor, evaluate, size_of
from labcal.ui.refusals import engine_refusals

_FORMULA = re.compile(r"\((?P<expression>.+)\)\s*(?P<unit>[^\s()]*)")
_SPAN = re.compile(r"(?:from |de )?(?P<first>.+?)\s+(?:to|a|até|–|…)\s+(?P<last>.+)", re.IGNORECASE)
_VARIABLE = re.compile(r"(?<![\w.])(?!(?:pi|π)\b)[^\W\d]\w*\b(?!\s*\()")
_NUMBER = re.compile(r"[\d.,]+")


def capability(text: str, value: Decimal, ends: tuple[Decimal, Decimal], unit: str) -> float:
    """The CMC at `value`, on a line from `ends[0]` to `ends[1]`. All are in `unit`."""
    with engine_refusals():
        if formula := _FORMULA.fullmatch(text):
            return _by_formula(formula["expression"], value) * conversion_factor(formula["unit"] or unit, unit)
        if span := _SPAN.fullmatch(text):
            return _in_span(span["first"], span["last"], value, ends, unit)
        return size_of(text, unit=unit, estimate=float(value), range=float(max(map(abs, ends))) or None)


def _by_formula(expression: str, value: Decimal) -> float:
    expression = re.sub(r"(?<=\d),(?=\d)", ".", expression)
    names = set(_VARIABLE.findall(expression))
    if len(names) > 1:
        raise ValidationError(
            _(
                "A formula has one variable, the measured value, and its unit after the bracket. "
                "This one has: %(names)s."
            )
            % {"names": ", ".join(sorted(names))}
        )
    inputs = {name: {"value": float(value)} for name in names or ["x"]}
    budget = {"model": f"CMC = {expression}", "outputs": {"CMC": {}}, "inputs": inputs}
    return evaluate(budget, trials=0).outputs["CMC"].gum.value


def _in_span(first: str, last: str, value: Decimal, ends: tuple[Decimal, Decimal], unit: str) -> float:
    """A span states no function, so it is taken as linear. In "0.1 to 0.9 °C" the unit is that of both."""
    if _NUMBER.fullmatch(first):
        first = f"{first} {_NUMBER.sub('', last, count=1)}"
    low, high = (size_of(each.strip(), unit=unit, estimate=float(value)) for each in (first, last))
    share = float((value - ends[0]) / (ends[1] - ends[0])) if ends[1] > ends[0] else 1.0
    return low + share * (high - low)
