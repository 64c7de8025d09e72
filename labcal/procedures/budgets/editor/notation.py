"""How each kind of value is shown in a box, and read from what was typed there."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.formats import get_format
from django.utils.translation import gettext as _

from labcal.tables.faults import quote
from labcal.tables.numbers import is_number, lone_mark, spell, typed_number
from labcal.ui.figures import with_decimal_mark
from labcal.ui.refusals import engine_refusals

_CELLS = re.compile(r"[\n\t;]|,(?:\s|$)")
_PLAIN_NUMBER = re.compile(r"[+-]?\d+([.,]\d+)?([eE][+-]?\d+)?")


@dataclass(frozen=True)
class Notation:
    read: Callable[[str], Any]
    separators: tuple[str, ...] = ()
    """Between the items of a list, from the outside in."""
    lines: int = 1

    def show(self, value: Any, depth: int = 0) -> str:
        if isinstance(value, list) and depth < len(self.separators):
            return self.separators[depth].join(self.show(item, depth + 1) for item in value)
        if isinstance(value, Decimal):
            return with_decimal_mark(number_text(value))
        return str(value).lower() if isinstance(value, bool) else str(value)

    def value(self, text: str) -> tuple[Any, str]:
        """With the fault, if any. What cannot be read stays text, which can be saved and which the engine refuses."""
        try:
            return self.read(text), ""
        except ValidationError as fault:
            return text, fault.messages[0]

    def holds(self, value: Any) -> bool:
        """Whether a box gives this value back with its meaning."""
        text = self.show(value)
        if not text.strip():
            return self.read is str and value == ""
        if re.search(r"[\0\r]", text):
            return False
        if self.read is _amount and isinstance(value, str) and _PLAIN_NUMBER.fullmatch(value):
            return True
        back = self.value(text)[0]
        return bool(back == value or (back == "inf" and value == Decimal("inf")))


def number_text(number: Decimal) -> str:
    return str(number).lower().replace("infinity", "inf")


def _number(text: str) -> Any:
    if text.strip() in ("inf", "∞"):
        return "inf"
    with engine_refusals():
        digits = typed_number(text)
    return Decimal(digits) if "." in digits or len(digits) > 40 else int(digits)


def _fraction(text: str) -> Any:
    percent = text.strip().removesuffix("%")
    return Decimal(_number(percent)).scaleb(-2) if "%" in text and is_number(percent.strip()) else _number(text)


def _amount(text: str) -> Any:
    return _number(text) if is_number(text.strip()) else text


def _trials(text: str) -> Any:
    return text if text == "adaptive" else _number(text)


def _flag(text: str) -> Any:
    return {"true": True, "false": False}.get(text, text)


def _cells(text: str) -> list[str]:
    return [cell.strip() for cell in _CELLS.split(text) if cell.strip()]


def _split(cell: str) -> list[str]:
    """Spaces part numbers, and so do bare commas between numbers that each have a point."""
    if all("." in part for part in cell.split(",")):
        cell = cell.replace(",", " ")
    parts = [part for part in cell.split(" ") if part]
    if len(parts) > 1 and is_number(cell):
        if all(map(is_number, parts)):
            raise _unclear(cell)
        return [cell]
    return parts


def _unclear(cell: str) -> ValidationError:
    return ValidationError(
        _(
            "“%(text)s” can be read in two ways. Use one decimal mark and no digit grouping, "
            "and put semicolons or new lines between the numbers."
        )
        % {"text": quote(cell)}
    )


def _numbers(text: str) -> list[Any]:
    words = [word for cell in _cells(text) for word in _split(cell)]
    numbers = [_number(word) for word in words]
    marks = {lone_mark(word) for word in words if re.search("[.,]", word)}
    # Beside 999, a 1,001 with the other language's mark is likely a thousand and one.
    may_group = marks != {get_format("DECIMAL_SEPARATOR")} and any(re.fullmatch(r"-?\d{3}", word) for word in words)
    for word in words:
        spelling = spell(word)
        if len(re.findall("[.,]", word)) > 1 or (spelling and not spelling.certain and (len(marks) > 1 or may_group)):
            raise _unclear(word)
    return numbers


def _one_or_each(text: str) -> Any:
    with suppress(ValidationError):
        numbers = _numbers(text)
        return numbers[0] if len(numbers) == 1 else numbers
    sizes = [_amount(cell) for cell in _cells(text)] if re.search(r"[^\d\s.,;+-]", text) else _numbers(text)
    return sizes[0] if len(sizes) == 1 else sizes


def _names(text: str) -> list[str]:
    return re.findall(r"[^\s,;]+", text)


def _by_line(read: Callable[[str], Any]) -> Callable[[str], list[Any]]:
    return lambda text: [read(line) for line in text.split("\n") if line.strip()]


TEXT = Notation(str)
PARAGRAPH = Notation(str, lines=2)
NUMBER = Notation(_number)
FRACTION = Notation(_fraction)
AMOUNT = Notation(_amount)
TRIALS = Notation(_trials)
FLAG = Notation(_flag)
NUMBERS = Notation(_numbers, ("; ",), lines=2)
ONE_OR_EACH = Notation(_one_or_each, ("; ",), lines=2)
GROUPS = Notation(_by_line(_numbers), ("\n", "; "), lines=3)
NAMES = Notation(_names, (", ",))
SETS = Notation(_by_line(_names), ("\n", ", "), lines=2)
LINES = Notation(_by_line(str), ("\n",), lines=2)
