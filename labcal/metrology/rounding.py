"""Rounding for a certificate (JCGM 100 7.2.6): in decimal, once, and never decided by binary noise."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, ROUND_HALF_UP, Context, Decimal

_TIES = {"even": ROUND_HALF_EVEN, "up": ROUND_HALF_UP}
_NOISE_DIGITS = 9
_EVERY_DOUBLE = 800  # digits enough to hold the largest double at the place of the smallest


def round_uncertainty(U: float, digits: int = 2, rounding: str = "five-percent", ties: str = "even") -> Decimal:
    """U to `digits` significant digits. The result's exponent is the place at which the value must end."""
    if not 0 <= U < math.inf or rounding not in ("five-percent", "nearest", "up"):
        raise ValueError(f"cannot round an uncertainty of {U} by the rule {rounding}")
    if U == 0:
        return Decimal(0)
    exact = _decimal(U)
    place = exact.adjusted() - digits + 1
    rounded = _round(exact, place, ROUND_CEILING if rounding == "up" else _TIES[ties])
    least = _denoised(Context(prec=_EVERY_DOUBLE).multiply(exact, Decimal("0.95")), place)
    if rounding == "five-percent" and rounded < least:
        rounded = _round(exact, place, ROUND_CEILING)
    return _round(rounded, rounded.adjusted() - digits + 1, ROUND_HALF_EVEN)  # 0.0996 carries to 0.10, not 0.100


def round_like(value: float, U: Decimal, ties: str = "even") -> Decimal:
    """`value`, ending at the last digit of the rounded U. Beside a U of zero it keeps all its digits."""
    if U:
        return _round(_decimal(value), last_place(U), _TIES[ties])
    short = Decimal(f"{value:.15g}")
    is_noise = abs(float(short) - value) <= 2 * math.ulp(value)
    return (short if is_noise else _decimal(value)).normalize(Context(prec=17))


def round_outward(low: float, high: float, U: Decimal) -> tuple[Decimal, Decimal]:
    """An interval that ends at the last digit of U and loses none of its coverage (JCGM 101 5.5)."""
    place = last_place(U)
    return _round(_decimal(low), place, ROUND_FLOOR), _round(_decimal(high), place, ROUND_CEILING)


def is_below(rounded: Decimal, floor: float) -> bool:
    """Whether a rounded U lies under `floor` by more than binary noise."""
    return rounded < _denoised(_decimal(floor), last_place(rounded)) if rounded else floor > 0


def plain(number: Decimal) -> str:
    """Positional notation with trailing zeros kept, and no minus on a zero."""
    return format(number if number else number.copy_abs(), "f")


def last_place(number: Decimal) -> int:
    return int(number.as_tuple().exponent)


def _decimal(number: float) -> Decimal:
    """The shortest decimal that gives this double: what was typed, where it was typed."""
    return Decimal(repr(float(number)))


def _denoised(number: Decimal, place: int) -> Decimal:
    """`number`, moved onto the nearest whole or half unit of `place` if only noise keeps it away."""
    context = Context(prec=_EVERY_DOUBLE)
    half_unit = Decimal((0, (5,), place - 1))
    nearest = context.multiply(context.to_integral_value(context.divide(number, half_unit)), half_unit)
    is_noise = context.subtract(number, nearest).copy_abs() < Decimal((0, (1,), place - _NOISE_DIGITS))
    return nearest if is_noise else number


def _round(number: Decimal, place: int, mode: str) -> Decimal:
    return _denoised(number, place).quantize(Decimal((0, (1,), place)), mode, Context(prec=_EVERY_DOUBLE))
