"""One number as people write it. Results are decimal texts, so no digit and no trailing zero is lost."""

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from labcal.language import message
from labcal.tables.faults import invalid, quote
from labcal.tables.grid import StoredNumber, trim

LONGEST_NUMBER = 80
LARGEST_EXPONENT = 99
# What an instrument sends for an overload, and for "not a number" (SCPI).
_OVERLOADS = (9.9e37, 9.91e37)

_PLAIN_FORMS = {
    **dict.fromkeys(map(ord, "−‐‑‒–—﹣"), "-"),
    **dict.fromkeys(map(ord, "\u00a0\u2007\u2008\u2009\u200a\u202f"), " "),
    **dict.fromkeys(map(ord, "’ʼ´"), "'"),
    # Full-width forms only: NFKC would also turn 10³ into 103.
    **{code: unicodedata.normalize("NFKC", chr(code)) for code in range(0xFF01, 0xFF5F)},
}
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_POWER_OF_TEN = re.compile(r" ?[x×*·] ?10(?:\^([+-]?[0-9]+)|([⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+))$")


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    return re.compile(
        rf"""(?P<sign>[+-]?)[ ]?(?=[{mark}]?\d)
        (?P<whole>\d* | [1-9]\d{{0,2}} (?P<group>[ '{other}]) \d{{3}} (?:(?P=group)\d{{3}})*)
        (?:[{mark}] (?P<fraction>\d* | (?:\d{{3}}[ ])+\d{{1,4}}))?
        (?:[ ]?[eE](?P<exponent>[+-]?\d{{1,4}}))?""",
        re.VERBOSE | re.ASCII,
    )


_WITH_POINT = _pattern(".", ",")
_WITH_COMMA = _pattern(",", ".")


@dataclass(frozen=True, slots=True)
class Spelling:
    """What a text means if the decimal mark is a point, and if it is a comma. At least one is a number."""

    with_point: str | None
    with_comma: str | None

    @property
    def certain(self) -> str | None:
        """The number, unless it depends on the mark, as 1,001 does."""
        if self.with_point and self.with_comma and self.with_point != self.with_comma:
            return None
        return self.with_point or self.with_comma

    @property
    def proven_mark(self) -> str | None:
        if self.with_point and self.with_comma:
            return None
        return "." if self.with_point else ","

    def read(self, mark: str) -> str | None:
        return self.with_point if mark == "." else self.with_comma


def spell(text: str) -> Spelling | None:
    """None if the text is a number under neither mark."""
    if isinstance(text, StoredNumber):
        return None if text.endswith("%") else Spelling(str(text), str(text))
    return _spell(text) if len(text) <= LONGEST_NUMBER else None


def is_number(text: str) -> bool:
    return spell(text) is not None


def is_overload(number: str) -> bool:
    return abs(float(number)) in _OVERLOADS


def typed_number(text: str) -> str:
    """One number typed in a form, where a single comma or point is the decimal mark."""
    spelling = spell(trim(text))
    number = spelling and (spelling.certain or spelling.read(lone_mark(text)))
    if not number:
        raise invalid(
            message("“%(value)s” is not a number. Type digits with at most one decimal mark.", value=quote(text))
        )
    return number


def lone_mark(text: str) -> str:
    """The one comma or point of a number that reads both ways."""
    return "," if "," in text.translate(_PLAIN_FORMS) else "."


def decimal_text(number: Decimal) -> str:
    """Without an exponent, and without the sign of a negative zero."""
    return format(number if number else number.copy_abs(), "f")


@lru_cache(maxsize=4096)
def _spell(text: str) -> Spelling | None:
    plain = _POWER_OF_TEN.sub(_as_exponent, text if text.isascii() else text.translate(_PLAIN_FORMS))
    with_point, with_comma = _read(_WITH_POINT, plain), _read(_WITH_COMMA, plain)
    return Spelling(with_point, with_comma) if with_point or with_comma else None


def _as_exponent(power: re.Match[str]) -> str:
    return "e" + (power[1] or power[2].translate(_SUPERSCRIPTS))


def _read(pattern: re.Pattern[str], text: str) -> str | None:
    found = pattern.fullmatch(text)
    if not found:
        return None
    sign, whole, group, fraction, exponent = found.groups("")
    if group:
        # Nobody groups the digits of a mantissa: in 1.234E+03 the point is the decimal mark.
        if exponent and group in ".,":
            return None
        whole = whole.replace(group, "")
    number = Decimal(f"{sign}{whole}.{fraction.replace(' ', '')}e{exponent or 0}")
    return decimal_text(number) if abs(number.adjusted()) <= LARGEST_EXPONENT else None
