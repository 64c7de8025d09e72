"""The measuring range that a row of a register gives."""

import re
from decimal import Decimal
from functools import lru_cache

from django.core.exceptions import ValidationError
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from labcal.audit.services import snapshot
from labcal.instruments.models import Range
from labcal.instruments.units import convert, interchangeable
from labcal.quality.importing import cells
from labcal.quality.importing.plan import Change
from labcal.quality.importing.sheet import Sheet
from labcal.tables import Row
from labcal.tables.grid import StoredNumber
from labcal.tables.numbers import decimal_text, spell
from labcal.ui.refusals import engine_refusals

_FIELDS = ("function", "lower", "upper", "unit", "resolution", "specification")


def read_range(sheet: Sheet, row: Row) -> Range | None:
    column = "range" if sheet.text(row, "range") or "upper" not in sheet.places else "upper"
    with sheet.noting(row, column):
        if not sheet.text(row, column):
            if any(sheet.text(row, name) for name in ("lower", "resolution", "specification")):
                raise ValidationError(_("The range is missing, and a resolution or a specification belongs to one."))
            return None
        lower, upper, unit = _limits(sheet, row, column)
        resolution = ""
        with sheet.noting(row, "resolution"):
            if text := sheet.text(row, "resolution"):
                figure, own_unit = cells.quantity(text, sheet.conventions["mark"])
                resolution = _in_unit(figure, own_unit or sheet.unit("resolution"), unit)
        values = (str(sheet.text(row, "function")), lower, upper, unit, resolution, _specification(sheet, row))
        if faults := _faults(values, get_language()):
            raise ValidationError(faults)
        return Range(**dict(zip(_FIELDS, values, strict=True)))
    return None


def _limits(sheet: Sheet, row: Row, column: str) -> tuple[str, str, str]:
    mark, text = sheet.conventions["mark"], sheet.text(row, column)
    first, last = cells.ends(text)
    upper, unit = cells.quantity(last, mark)
    unit = unit or str(sheet.text(row, "unit")) or sheet.unit(column)
    if not unit:
        raise ValidationError(_("The range has no unit. Write it in the cell, in the heading or in a column of units."))
    if start := first or sheet.text(row, "lower"):
        try:
            lower, own_unit = cells.quantity(start, mark)
        except ValidationError as refusal:
            raise ValidationError({column if first else "lower": refusal}) from refusal
        own_unit = own_unit or ("" if first else sheet.unit("lower"))
        with engine_refusals():
            if own_unit not in ("", unit) and not interchangeable(own_unit, unit):
                raise ValidationError(_("The two ends of the range are in units that do not convert."))
        return _in_unit(lower, own_unit, unit), upper, unit
    return sheet.conventions["single"].choose(text, {"capacity": "0", "nominal": upper}) or upper, upper, unit


def _in_unit(figure: str, own_unit: str, unit: str) -> str:
    if own_unit in ("", unit):
        return figure
    with engine_refusals():
        return decimal_text(convert(Decimal(figure), own_unit, unit).normalize())


def _specification(sheet: Sheet, row: Row) -> str:
    """With its figures under the file's decimal mark, and a bare one in the unit of its heading."""
    text = sheet.text(row, "specification")

    def figure(found: re.Match[str]) -> str:
        return cells.quantity(found[0], sheet.conventions["mark"])[0]

    if not isinstance(text, StoredNumber):
        text = re.sub(r"\d+(?:[.,]\d+)+", figure, cells.without_sign(text))
    return f"{text} {sheet.unit('specification').strip('± ')}".strip() if spell(text) else str(text)


@lru_cache(maxsize=1024)
def _faults(values: tuple[str, ...], language: str | None) -> dict[str, list[str]]:
    """A register repeats few ranges many times, and reading a specification is slow."""
    try:
        Range(**dict(zip(_FIELDS, values, strict=True))).full_clean(exclude=["instrument"])
    except ValidationError as refusal:
        return refusal.message_dict
    return {}


def take_range(change: Change, new: Range, sheet: Sheet, row: Row) -> None:
    """A range is known by its function and its ends. None is ever removed, as runs may rest on it."""
    held = next((each for each in change.ranges if _identity(each) == _identity(new)), None)
    filled = {name: getattr(new, name) for name in ("resolution", "specification") if getattr(new, name)}
    for name, value in filled.items():
        if change.given.setdefault(f"{_identity(new)} {name}", value) != value:
            sheet.refuse(row, name, _("An earlier row gives this range another value. Make them agree, or remove one."))
    if held and all(getattr(held, name) == value for name, value in filled.items()):
        return
    if change.ranges_before is None:
        change.ranges_before = [snapshot(each) for each in change.ranges]
    if held:
        vars(held).update(filled)
    else:
        change.ranges.append(new)


def _identity(each: Range) -> tuple[object, ...]:
    return each.function.casefold(), Decimal(each.lower).normalize(), Decimal(each.upper).normalize(), each.unit
