"""Finding the range on which a value is measured."""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Protocol, TypeVar

from labcal.instruments.models import Range
from labcal.instruments.names import name_key
from labcal.instruments.units import convert, interchangeable


class OfAFunction(Protocol):
    @property
    def function(self) -> str: ...
    @property
    def unit(self) -> str: ...


Line = TypeVar("Line", bound=OfAFunction)

_ALTERNATING = re.compile(r"\b([vi]?ac|ca|alternating|alternad[ao])\b")
_DIRECT = re.compile(r"\b([vi]?dc|cc|direct|cont[ií]nu[ao])\b")


def _are_opposed(first: str, second: str) -> bool:
    pairs = ((first, second), (second, first))
    return any(_ALTERNATING.search(one) and _DIRECT.search(other) for one, other in pairs)


def of_function(lines: Iterable[Line], function: str, unit: str, *, or_only_one: bool = True) -> list[Line]:
    """The ranges, or the rows of a certificate, that serve a function measured in `unit`.

    They are those that bear its name; else those with no name; else, with `or_only_one`, those of the only function
    that has such a unit: weights certified for "Conventional mass" serve a balance's "Indication". Two named functions
    in one unit are never mixed, and alternating current never stands in for direct.
    """
    by_name: dict[str, list[Line]] = {}
    for line in lines:
        if interchangeable(line.unit, unit) and not _are_opposed(line.function.casefold(), function.casefold()):
            by_name.setdefault(name_key(line.function), []).append(line)
    only = next(iter(by_name.values())) if or_only_one and len(by_name) == 1 else []
    return by_name.get(name_key(function)) or by_name.get("") or only


def smallest_covering(ranges: Iterable[Range], value: Decimal, unit: str) -> Range | None:
    covering = (each for each in ranges if each.covers(value, unit))
    return min(covering, key=lambda each: convert(each.full_scale, each.unit, unit), default=None)
