"""The editable table. It is no formset, which takes seconds to draw a few hundred lines."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, fields, replace
from decimal import Decimal
from functools import cache
from itertools import zip_longest

from django import forms
from django.core.exceptions import ValidationError
from django.http import QueryDict
from django.utils.translation import gettext as _

from labcal.instruments.units import convertible, interchangeable
from labcal.tables.numbers import is_number, typed_number
from labcal.traceability.models import Row
from labcal.ui.forms import NumberField

MOST_LINES = 1000
YES = "yes"
SETTINGS = ("function", "states", "unit", "figure_unit", "k", "dof")
"""What is asked once for the whole table. A line's own cell, where it is filled, goes before it."""


@dataclass(frozen=True)
class Line:
    """Texts as they stand in their boxes."""

    function: str = ""
    piece: str = ""
    full_scale: str = ""
    nominal: str = ""
    unit: str = ""
    states: str = ""
    figure: str = ""
    figure_unit: str = ""
    expanded: str = ""
    k: str = ""
    dof: str = ""
    lower: str = ""
    upper: str = ""
    before_adjustment: str = ""
    imported: str = ""
    """It came from the source whose columns are on the page, and goes when they are picked anew."""

    def completed(self, settings: Mapping[str, str]) -> "Line":
        return replace(self, **{name: getattr(self, name) or settings.get(name, "") for name in SETTINGS})


def check_length(count: int) -> None:
    if count > MOST_LINES:
        raise ValidationError(_("A table has at most %(limit)s lines. Leave some out.") % {"limit": MOST_LINES})


def posted_lines(data: QueryDict) -> list[Line]:
    columns = [data.getlist(f"line-{each.name}") for each in fields(Line)]
    lines = (Line(*(cell.strip() for cell in cells)) for cells in zip_longest(*columns, fillvalue=""))
    return [line for line in lines if replace(line, imported="") != Line()]


def gather_settings(lines: Sequence[Line]) -> tuple[list[Line], dict[str, str]]:
    """Move what all lines agree on into the settings. Where they differ, the setting is emptied: it fits no gap."""
    stated = {name: {getattr(line, name) for line in lines} for name in SETTINGS}
    agreed = {name: next(iter(texts)) for name, texts in stated.items() if len(texts) == 1 and any(texts)}
    differing = {name: "" for name, texts in stated.items() if len(texts) > 1}
    return [replace(line, **dict.fromkeys(agreed, "")) for line in lines], agreed | differing


@cache
def _field(name: str) -> forms.Field:
    if name in ("lower", "upper"):
        return NumberField(required=False)
    field: forms.Field = forms.fields_for_model(Row, [name])[name]
    field.required = name not in ("function", "piece", "full_scale", "figure_unit", "dof", "before_adjustment")
    return field


def row_of(line: Line) -> Row:
    """Refuses with the reasons by cell."""
    cleaned, errors = {}, {}
    texts = asdict(line) | {"dof": "" if line.dof.lower() in ("∞", "inf") else line.dof}
    del texts["imported"]
    for name, text in texts.items():
        try:
            cleaned[name] = _field(name).clean(text)
        except ValidationError as error:
            errors[name] = error
    if errors:
        raise ValidationError(errors)
    limits = [float(text) if text else None for text in (cleaned.pop("lower"), cleaned.pop("upper"))]
    row = Row(**cleaned, limits=limits if limits != [None, None] else [])
    size = row.expanded.removeprefix("±").strip()
    row.expanded = typed_number(size) if is_number(size) else re.sub(r"(?<=\d),(?=\d)", ".", size)
    row.clean_fields(exclude=["calibration"])
    row.clean()
    _check_sense(row)
    return row


def _check_sense(row: Row) -> None:
    units = row.figure_unit, row.unit
    if row.states == Row.States.VALUE and convertible(*units) and not interchangeable(*units):
        message = _("A value in %(figure_unit)s is not a value in %(unit)s. Give both on one temperature scale.")
        raise ValidationError({"figure_unit": message % {"figure_unit": row.figure_unit, "unit": row.unit}})
    if row.expanded_uncertainty() <= 0:
        raise ValidationError({"expanded": _("Enter a number greater than zero.")})
    if row.full_scale and Decimal(row.full_scale) <= 0:
        raise ValidationError({"full_scale": _("Enter a number greater than zero.")})
    if row.limits and None not in row.limits and row.limits[0] > row.limits[1]:
        raise ValidationError({"upper": _("The upper limit is below the lower one.")})
