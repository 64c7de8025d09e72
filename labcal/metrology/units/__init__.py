"""Units: their spellings, their algebra and the factors between them."""

from labcal.language import Message, message
from labcal.metrology.refusal import Code, Refusal
from labcal.metrology.units.spelling import parse_label, parse_unit
from labcal.metrology.units.unit import ONE, RADIAN, TEMPERATURE, Scale, Unit

__all__ = [
    "ONE",
    "RADIAN",
    "TEMPERATURE",
    "Scale",
    "Unit",
    "conversion_factor",
    "described",
    "parse_label",
    "parse_unit",
    "same_scale",
]


def conversion_factor(from_unit: str, to_unit: str) -> float:
    """What a number in `from_unit` is multiplied by to be in `to_unit`. There is never an offset."""
    source, target = parse_label(from_unit), parse_label(to_unit)
    if not source.converts_to(target):
        text = message(
            "The unit %(source)s does not convert to %(target)s. Use a unit of the same kind of quantity.",
            source=source,
            target=target,
        )
        raise Refusal(Code.UNIT_MISMATCH, text, "")
    return float(source.factor / target.factor)


def described(unit: Unit) -> Message | str:
    """For a message, where "1" would puzzle."""
    return message("a plain number") if str(unit) == "1" else str(unit)


def same_scale(a: str, b: str) -> bool:
    """False for two temperatures whose zeros differ, so that a factor alone would not turn one into the other."""
    scales = {parse_label(text).temperature_scale for text in (a, b)}
    return len(scales - {None}) < 2
