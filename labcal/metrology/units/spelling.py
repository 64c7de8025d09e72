"""Units as laboratories type them."""

import re
import unicodedata
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

from labcal.language import message
from labcal.metrology.refusal import Code, Refusal, quoted
from labcal.metrology.units.catalogue import base_unit, known_unit
from labcal.metrology.units.unit import ONE, Unit

_LONGEST = 100
_WIDEST_FACTOR = Fraction(10) ** 100
_SUPERSCRIPT = re.compile("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_TOKEN = re.compile(
    r"""\s*(?:
        (?P<power>(?:\^|\*\*)\s*(?:\(\s*[+-]?\d\d?(?:\.\d{1,3}|/[1-9])?\s*\)|[+-]?\d\d?(?:\.\d{1,3})?)|(?<=\S)-\d\d?)(?!\d)
        |(?P<sign>[*·⋅×./()])
        |(?P<number>\d+(?:\.\d+)?(?:[eE][+-]?\d\d?(?!\d))?)
        |(?P<word>[^\s\d*·⋅×./()^+,;=\[\]-](?:[^\s*·⋅×./()^+,;=\[\]-]|-(?=[^\W\d]))*(?:\(\w+\))?)
    )""",
    re.VERBOSE,
)


def parse_unit(text: str, where: str = "") -> Unit:
    """The unit that `text` spells. An unknown word is a base unit of its own; empty text is the number one."""
    unit = _parse(text.strip())
    if unit is None:
        refusal = message(
            "The unit %(unit)s cannot be read. Write units as in kg/m^3, N·m or W/(m·K).", unit=quoted(text)
        )
        raise Refusal(Code.INVALID_BUDGET, refusal, where)
    return unit


def parse_label(text: str) -> Unit:
    """As `parse_unit`, where units are only printed and so any text will do."""
    return _parse(text.strip()) or replace(base_unit(text.strip()), text=text.strip())


@lru_cache(maxsize=1024)
def _parse(text: str) -> Unit | None:
    if text in ("", "-", "–", "—"):
        return ONE
    if len(text) > _LONGEST:
        return None
    plain = _SUPERSCRIPT.sub(lambda match: "^" + match[0], text).replace("˚", "°").replace("º", "°")
    plain = unicodedata.normalize("NFKC", plain).replace("−", "-").removesuffix(".")
    plain = re.sub(r"(°|\bdeg) +(?=[CFK]\b)|(%) +(?=[^\W\d])", r"\1\2", plain)
    tokens: list[tuple[str | None, str]] = []
    position = 0
    while position < len(plain):
        match = _TOKEN.match(plain, position)
        if not match:
            return None
        tokens.append((match.lastgroup, match[0].strip()))
        position = match.end()
    tokens.reverse()
    unit = _quotient(tokens)
    return None if unit is None or tokens else replace(unit, text=text)


def _quotient(tokens: list[tuple[str | None, str]]) -> Unit | None:
    """All that follows a solidus divides, as laboratories mean it: J/kg·K is J/(kg·K)."""
    result: Unit | None = None
    dividing = False
    while tokens and tokens[-1][1] != ")":
        if tokens[-1][1] == "/":
            tokens.pop()
            result, dividing = result or ONE, True
        elif result and tokens[-1][0] == "sign" and tokens[-1][1] != "(":
            tokens.pop()
        factor = _factor(tokens)
        if factor is None:
            return None
        result = factor if result is None else result / factor if dividing else result * factor
        if not _is_usable(result):
            return None
    return result


def _factor(tokens: list[tuple[str | None, str]]) -> Unit | None:
    kind, text = tokens.pop() if tokens else (None, "")
    unit: Unit | None = None
    if text == "(":
        unit = _quotient(tokens)
        if not tokens or tokens.pop()[1] != ")":
            return None
    elif kind == "number":
        unit = Unit(Fraction(text))
    elif kind == "word":
        unit = _word(text)
    if unit is None or not _is_usable(unit):
        return None
    if tokens and tokens[-1][0] == "power":
        exponent = Fraction(re.sub(r"[\s^*()]", "", tokens.pop()[1]))
        return unit**exponent if exponent.denominator == 1 or abs(exponent) < 3 else None
    return unit


def _word(word: str) -> Unit:
    if unit := known_unit(word):
        return unit
    stem = known_unit(word[:-1]) if word[-1] in "234" else None
    return stem ** int(word[-1]) if stem else base_unit(word)


def _is_usable(unit: Unit) -> bool:
    return 1 / _WIDEST_FACTOR < unit.factor < _WIDEST_FACTOR
