"""Unit conversion in decimal, so that 100 mV is 0.1 V to the last digit."""

from decimal import Decimal

from labcal.metrology import Refusal, conversion_factor, same_scale
from labcal.ui.figures import exact


def convert(number: Decimal, from_unit: str, to_unit: str) -> Decimal:
    """The size alone changes: no offset between temperature scales is applied."""
    return number if from_unit == to_unit else number * exact(conversion_factor(from_unit, to_unit))


def convertible(from_unit: str, to_unit: str) -> bool:
    """Whether a difference, such as an error or an uncertainty, converts."""
    try:
        conversion_factor(from_unit, to_unit)
    except Refusal:
        return False
    return True


def interchangeable(from_unit: str, to_unit: str) -> bool:
    """Whether a value converts. 20 °C is not 20 K, although a difference of 20 °C is."""
    return convertible(from_unit, to_unit) and same_scale(from_unit, to_unit)
