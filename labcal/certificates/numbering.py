"""Certificate numbers. Services run one at a time, so the next one is never given twice."""

import datetime
import re
from itertools import count

from django.core.exceptions import ValidationError
from django.db.models import Max, Value
from django.db.models.functions import Replace
from django.utils.translation import gettext as _

from labcal.certificates.models import Certificate, CertificateSettings

RUNNING_SERIES = 0
"""The series of every pattern that has no year."""

_FIELD = re.compile(r"\{(year|yy|month|number)(?:(?<=number):([1-9]))?\}")


def check_pattern(pattern: str) -> None:
    fixed = _FIELD.sub("0", pattern)
    if unknown := re.search(r"\{[^{}]*\}?|\}", fixed):
        fault = _("%(text)s is not understood. Use {year}, {yy}, {month}, {number} or, for four digits, {number:4}.")
        raise ValidationError({"pattern": fault % {"text": unknown[0]}})
    if [name for name, _width in _FIELD.findall(pattern)].count("number") != 1:
        raise ValidationError({"pattern": _("Put {number} in the pattern, once, so that no two numbers are alike.")})
    if not re.fullmatch(r"[^\W_]( ?[\w./-])*", fixed):
        fault = _(
            "A number also names a file. Start it with a letter or a digit, and use only those, single spaces "
            "and the signs - _ . /"
        )
        raise ValidationError({"pattern": fault})


def next_number(day: datetime.date, pattern: str = "") -> tuple[int, int, str]:
    """The series, the place in it, and the number as printed. An earlier pattern's numbers are passed over."""
    pattern = pattern or CertificateSettings.get().pattern
    series = day.year if "{year}" in pattern or "{yy}" in pattern else RUNNING_SERIES
    last = Certificate.objects.filter(year=series).aggregate(last=Max("sequence"))["last"] or 0
    sequence = next(each for each in count(last + 1) if not _is_taken(_written(pattern, day, each)))
    return series, sequence, _written(pattern, day, sequence)


def _written(pattern: str, day: datetime.date, sequence: int) -> str:
    values = {"year": f"{day:%Y}", "yy": f"{day:%y}", "month": f"{day:%m}", "number": str(sequence)}
    return _FIELD.sub(lambda field: values[field[1]].zfill(int(field[2] or 0)), pattern)


def _is_taken(number: str) -> bool:
    """Two numbers that would name the same file count as one."""
    named = Certificate.objects.annotate(stem=Replace("number", Value("/"), Value("-")))
    return named.filter(stem__iexact=Certificate(number=number).file_stem).exists()
