"""Numbers as a metrologist writes them (ISO 80000-1): the language's decimal mark, digits in threes, a true minus."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.utils.formats import get_format
from django.utils.html import format_html

GROUP = "\u00a0"
ABSENT = "—"
_NUMBER = re.compile(r"([+-]?)(\d+)(?:\.(\d+))?")


def decimal_text(number: Decimal) -> str:
    """The shortest plain text of a number that was computed rather than typed."""
    return format(number.normalize() + 0, "f")


def exact(number: float) -> Decimal:
    """A float as the decimal that it stands for, without the noise of its last binary digits."""
    return Decimal(f"{number:.15g}")


def significant(number: float, digits: int = 3) -> str:
    """For working figures. Stated results are rounded by the engine."""
    if number == 0:
        return "0"
    rounded = Decimal(f"{number:.{digits - 1}e}")
    return format(rounded, "f") if -7 <= rounded.adjusted() < 9 else f"{rounded:e}".replace("e+", "e")


def _in_threes(digits: str) -> str:
    return GROUP.join(digits[start : start + 3] for start in range(0, len(digits), 3)) if len(digits) > 4 else digits


def with_decimal_mark(text: str) -> str:
    """Only the decimal mark changes, so the text can be typed back."""
    return re.sub(r"(?<=\d)\.(?=\d)", get_format("DECIMAL_SEPARATOR"), text)


def figure(text: str | None) -> str:
    """Decimal text for reading. No digit is added or lost."""
    if text is None or text == "":
        return ABSENT
    match = _NUMBER.fullmatch(text)
    if not match:
        return re.sub(r"(?<![^\se])-(?=\d)", "−", with_decimal_mark(text))
    sign, whole, fraction = match.groups()
    shown = sign.replace("-", "−") + _in_threes(whole[::-1])[::-1]
    return shown + get_format("DECIMAL_SEPARATOR") + _in_threes(fraction) if fraction else shown


def quantity(text: str | None, unit: str | None) -> str:
    return f"{figure(text)}\u00a0{unit}" if unit and text else figure(text)


@dataclass(frozen=True)
class Aligned:
    """A figure for a right-aligned cell, with the invisible tail that puts its decimal mark under the others'."""

    text: str
    tail: str

    def __str__(self) -> str:
        return format_html('{}<span class="tail" aria-hidden="true">{}</span>', self.text, self.tail)


def align(column: Sequence[str | None]) -> list[Aligned]:
    mark = get_format("DECIMAL_SEPARATOR")
    shown = [figure(text) for text in column]
    fractions = [text[text.index(mark) :] if text.count(mark) == 1 else "" for text in shown]
    longest = max(fractions, key=len, default="")
    return [Aligned(text, _beyond(longest, fraction)) for text, fraction in zip(shown, fractions, strict=True)]


def _beyond(longest: str, fraction: str) -> str:
    """What `longest` has more than `fraction`: whole digits and group spaces, which differ in width."""
    digits = sum(map(str.isdigit, longest)) - sum(map(str.isdigit, fraction))
    groups = longest.count(GROUP) - fraction.count(GROUP)
    return ("" if fraction else longest[:1]) + "0" * digits + GROUP * groups


def align_rows(rows: Sequence[Sequence[str | None]]) -> list[tuple[Aligned, ...]]:
    return list(zip(*(align(column) for column in zip(*rows, strict=True)), strict=True))


def dof_text(dof: float | None) -> str:
    """Whole degrees of freedom, rounded down as for Student's t."""
    if dof is None:
        return "∞"
    return str(int(dof + 1e-9)) if dof < 10_000 else f">{GROUP}9999"


def percent_text(fraction: float, decimals: int = 1) -> str:
    """A probability that never rounds to certainty."""
    step = Decimal(1).scaleb(-decimals)
    percent = (exact(fraction) * 100).quantize(step)
    if percent >= 100:
        return f">{GROUP}{100 - step}"
    return f"<{GROUP}{step}" if percent <= 0 else str(percent)


def limits_text(lower: Decimal | None, upper: Decimal | None) -> str:
    """At least one of the two limits is there."""

    def shown(limit: Decimal) -> str:
        return figure(decimal_text(Decimal(f"{limit:.12g}")))

    if lower is not None and upper is not None:
        return f"±{shown(upper)}" if shown(-lower) == shown(upper) else f"[{shown(lower)}; {shown(upper)}]"
    return f"≥ {shown(lower)}" if lower is not None else f"≤ {shown(upper or Decimal(0))}"
