"""A list of points in one box."""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from labcal.tables.numbers import is_number, typed_number
from labcal.ui.figures import with_decimal_mark
from labcal.ui.refusals import engine_refusals

MOST_POINTS = 200


class PointsField(forms.Field):
    """Numbers between semicolons. Spaces, or a comma and a space, do too where they can mean nothing else."""

    def __init__(self, *, largest: int | None = None, **options: Any) -> None:
        super().__init__(required=False, **options)
        self.largest = largest

    def prepare_value(self, value: Any) -> Any:
        return "; ".join(with_decimal_mark(format(each, "f")) for each in value) if isinstance(value, tuple) else value

    def to_python(self, value: Any) -> tuple[Decimal, ...]:
        if len(re.findall(r"[^\s;]+", value or "")) > MOST_POINTS:
            raise ValidationError(_("A function takes at most %(limit)s points.") % {"limit": MOST_POINTS})
        with engine_refusals():
            points = [Decimal(typed_number(word)) for word in _words(value or "")]
        for at, point in enumerate(points):
            shown = {"point": with_decimal_mark(format(point, "f")), "limit": self.largest}
            if point in points[:at]:
                raise ValidationError(
                    _("The point %(point)s is there twice. For a falling series, give it an input of its own.") % shown
                )
            if self.largest and abs(point) > self.largest:
                raise ValidationError(_("%(point)s is outside the range. Stay within ±%(limit)s.") % shown)
        return tuple(points)


def _words(text: str) -> Iterator[str]:
    for piece in re.split(r"[;\t\n]|,\s", text):
        words = piece.split()
        if (len(words) > 1 and is_number(piece.strip())) or any(len(re.findall("[.,]", word)) > 1 for word in words):
            raise ValidationError(
                _("“%(text)s” may be one number or several. Put a semicolon between points, and do not group digits.")
                % {"text": piece.strip()[:60]}
            )
        yield from words
