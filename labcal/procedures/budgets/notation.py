"""Working figures of a budget, which span many orders of magnitude, and the units beside them."""

import re
from decimal import Decimal

from labcal.ui.figures import ABSENT, GROUP, decimal_text, exact, figure, significant

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_SIMPLE = r"[^\s/·.*^()]+"


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(_RAISED)


def unit_text(unit: str | None) -> str:
    """After a number, the 1 of `1/°C` would read as one more digit."""
    if inverse := re.fullmatch(r"1/((?:[^\W\d²³]|°)+)(?:\^(\d+))?", unit or ""):
        return inverse[1] + f"-{inverse[2] or 1}".translate(_RAISED)
    return "" if unit in (None, "1") else re.sub(r"^1/", "/", unit or "")


def unit_per(above: str, below: str) -> str:
    """The unit of a sensitivity."""
    above, below = ("" if unit == "1" else unit for unit in (above, below))
    if above == below:
        return ""
    if not below:
        return above
    if re.fullmatch(f"1/{_SIMPLE}", below):
        return f"{_grouped(above)}·{below[2:]}" if above else below[2:]
    return f"{_grouped(above) or 1}/{_grouped(below)}"


def _grouped(unit: str) -> str:
    return f"({unit})" if unit and not re.fullmatch(_SIMPLE, unit) else unit


def amount(number: float | None, unit: str | None = "", digits: int = 3) -> str:
    """To a few digits, with a power of ten where zeros would have to be counted."""
    if number is None:
        return ABSENT
    rounded = Decimal(significant(number, digits))
    if not rounded or -4 <= rounded.adjusted() < 6:
        return with_unit(figure(format(rounded, "f")), unit)
    return with_unit(_scientific(Decimal(f"{number:.{digits - 1}e}")), unit)


def estimate(number: float, u: float, unit: str | None = "") -> str:
    """No further than the third digit of its uncertainty, and without zeros that nobody typed."""
    shown = exact(number)
    if u:
        digits = min(max(shown.adjusted() - exact(u).adjusted() + 2, 2), 14)
        shown = Decimal(f"{number:.{digits}e}")
    is_plain = not shown or -4 <= shown.adjusted() < 12
    return with_unit(figure(decimal_text(shown)) if is_plain else _scientific(shown.normalize()), unit)


def with_unit(text: str, unit: str | None) -> str:
    return f"{text}{GROUP}{shown}" if (shown := unit_text(unit)) else text


def _scientific(number: Decimal) -> str:
    exponent = number.adjusted()
    return f"{figure(format(number.scaleb(-exponent), 'f'))}{GROUP}×{GROUP}{power_of_ten(exponent)}"
