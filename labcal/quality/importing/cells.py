"""Dates, intervals, codes and ranges, as registers write them."""

import datetime
import re
from collections.abc import Mapping
from decimal import Decimal
from typing import TypeVar

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from labcal.quality.importing.conventions import Convention
from labcal.tables import normalise
from labcal.tables.grid import PaddedNumber, StoredNumber
from labcal.tables.numbers import spell

Meaning = TypeVar("Meaning")

_MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
)
_MONTHS = {
    name[:length]: number
    for names in _MONTH_NAMES
    for number, name in enumerate(names.split(), start=1)
    for length in (3, 4, None)
}
_TIME = re.compile(r"[ t]\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]m)?$")
_NAMED_INTERVALS = {
    **dict.fromkeys(["monthly", "mensal"], 1),
    **dict.fromkeys(["quarterly", "trimestral"], 3),
    **dict.fromkeys(["semiannual", "semi-annual", "half-yearly", "semestral"], 6),
    **dict.fromkeys(["annual", "annually", "yearly", "anual"], 12),
    **dict.fromkeys(["biennial", "bienal"], 24),
    **dict.fromkeys(["triennial", "trienal"], 36),
}
_FIGURE = r"[-+−]? ?[.,]?\d(?:[\d.,]| (?=\d{3}))*(?:[eE][-+]?\d+)?"
_UNIT = r"(?:[^\W\d]|[°%℃'\"′″])[^;]*?"
# A digit in a unit is an exponent or part of a formula, as in m3 and mmH2O. Any other starts a second figure.
_SECOND_FIGURE = re.compile(r"[\s/(x×.,\d]\d")
_QUANTITY = re.compile(rf"(?P<figure>{_FIGURE}) ?(?P<unit>{_UNIT})?")
_SPAN = re.compile(
    rf"(?P<lower>{_FIGURE}(?: ?[^\d\s]+?)??)(?: (?i:to|a|à|até|ate) | ?(?:\.{{2,3}}|[-–—~…]) ?)(?P<upper>.+)"
)
_BRACKETED_SPAN = re.compile(r"[(\[](.+?)[)\]]")
_LONGEST_QUANTITY = 100


def _refusal(text: str, value: str) -> ValidationError:
    return ValidationError(text % {"value": value[:_LONGEST_QUANTITY]})


def identifier(text: str) -> str:
    """A code or a serial as the spreadsheet shows it, with its leading zeros."""
    is_rounded = isinstance(text, StoredNumber) and len(text) > 15
    if is_rounded or re.fullmatch(r"\d(?:[.,]\d+)?E\+\d+", text):
        raise _refusal(_("The spreadsheet has rounded “%(value)s”. Format the column as text and type it again."), text)
    return text.shown if isinstance(text, PaddedNumber) else " ".join(text.split())


def one_of(text: str, meanings: Mapping[str, Meaning]) -> Meaning:
    if normalise(text) not in meanings:
        message = _("“%(value)s” is not understood. Use one of these, or leave the column out: %(words)s.")
        raise ValidationError(message % {"value": text[:_LONGEST_QUANTITY], "words": ", ".join(meanings)})
    return meanings[normalise(text)]


def _date(year: str, month: str | int, day: str) -> datetime.date | None:
    try:
        found = datetime.date(int(year) + (2000 if len(year) == 2 else 0), int(month), int(day))
    except (ValueError, OverflowError):
        return None
    return found if 1950 <= found.year < 2200 else None


def date(text: str, order: Convention) -> datetime.date:
    parts = [part for part in re.split(r"[-/., ]+", _TIME.sub("", normalise(text))) if part not in ("", "de")]
    match parts:
        case [year, month, day] if len(year) == 4 and year.isdecimal():
            found = _date(year, _MONTHS.get(month, month), day)
        case [day, month, year] if month in _MONTHS:
            found = _date(year, _MONTHS[month], day)
        case [month, day, year] if month in _MONTHS:
            found = _date(year, _MONTHS[month], day)
        case [first, second, year]:
            found = order.choose(text, {"day": _date(year, second, first), "month": _date(year, first, second)})
        case _:
            found = None
    if found is None:
        raise _refusal(_("“%(value)s” is not a date. Write the year, month and day, as in 2026-03-31."), text)
    return found


def months(text: str, column_unit: str) -> int:
    if named := _NAMED_INTERVALS.get(normalise(text)):
        return named
    if found := re.fullmatch(r"(\d{1,4}(?:[.,]\d\d?)?) ?([a-z]*)\.?", normalise(text)):
        count, unit = Decimal(found[1].replace(",", ".")), found[2] or normalise(column_unit)
        if unit in ("y", "yr", "yrs", "year", "years", "a", "ano", "anos"):
            count *= 12
        elif unit in ("d", "day", "days", "dia", "dias"):
            count = count / 30 if count % 365 else count / 365 * 12
        elif unit not in ("", "m", "mo", "month", "months", "mes", "meses"):
            count = Decimal(0)
        if count and count == int(count):
            return int(count)
    raise _refusal(_("“%(value)s” is not a whole number of months. Write it as 12, or as “1 year”."), text)


def quantity(text: str, mark: Convention) -> tuple[str, str]:
    """The figure as decimal text, and the unit beside it, if any."""
    if isinstance(text, StoredNumber):
        return text.removesuffix("%"), "%" * text.endswith("%")
    found = _QUANTITY.fullmatch(" ".join(text.split())) if len(text) <= _LONGEST_QUANTITY else None
    spelling = spell(found["figure"]) if found else None
    figure = spelling and mark.choose(text, {".": spelling.with_point, ",": spelling.with_comma})
    if not (found and figure) or _SECOND_FIGURE.search(found["unit"] or ""):
        raise _refusal(
            _("“%(value)s” cannot be read. Write a figure as “0.01 mm”, and a range as “0 to 150 mm”."), text
        )
    return figure, found["unit"] or ""


def ends(text: str) -> tuple[str, str]:
    """The two ends of a range, still as written. The first is empty where there is only one figure."""
    if isinstance(text, StoredNumber) or len(text) > _LONGEST_QUANTITY:
        return "", text
    plain = " ".join(text.split())
    plain = _BRACKETED_SPAN.sub(r"\1", plain, count=1) if plain.startswith(("(", "[")) else plain
    plain = re.sub(r"^(?i:de|from) ", "", plain)
    if (either_way := without_sign(plain)) != plain:
        return f"-{either_way}", either_way
    found = _SPAN.fullmatch(plain)
    return (found["lower"], found["upper"]) if found else ("", plain)


def without_sign(text: str) -> str:
    return re.sub(r"^(?:±|\+/?-) ?", "", text)
