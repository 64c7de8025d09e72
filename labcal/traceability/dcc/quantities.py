"""One dcc:quantity as columns of text: its values in each unit, and their uncertainty."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

from labcal.language import message
from labcal.tables.faults import invalid, quote
from labcal.tables.grid import StoredNumber
from labcal.tables.numbers import LARGEST_EXPONENT, decimal_text
from labcal.traceability.dcc.units import from_dsi
from labcal.traceability.dcc.xml import Element, find_all, tag, text_at, wording

MOST_VALUES = 1000
EXPANDED = "expandedUncertainty"
COVERAGE_FACTOR = "coverageFactor"
LABEL = "label"

_DOUBLE = re.compile(r"[+-]?(?:\d{1,40}(?:\.\d{0,40})?|\.\d{1,40})(?:[eE][+-]?\d{1,3})?", re.ASCII)
_EXPANDED = ("valueExpandedMU", "uncertainty")
_STANDARD = ("valueStandardMU", "standardUnc")


@dataclass(frozen=True)
class Series:
    """A column. Numbers are decimal texts with all their digits; a single cell or unit stands for every row."""

    name: str
    ref_type: str
    cells: tuple[str, ...]
    units: tuple[str, ...] = ("",)
    quantity: int = 0
    """Which quantity of its table the column states, or says something about."""
    attached: bool = False
    """It is an uncertainty, a label or other data about that quantity."""


def series_of(quantity: Element, position: int, language: str) -> list[Series]:
    found = list(_stated(quantity, language))
    for attached in find_all(quantity, "dcc:measurementMetaData/dcc:metaData"):
        for inner in find_all(attached, "dcc:data//dcc:quantity"):
            blank = Series(wording(attached, "dcc:declaration", language), attached.get("refType", ""), ())
            found += [
                replace(each, name=each.name or blank.name, ref_type=each.ref_type or blank.ref_type, attached=True)
                for each in _stated(inner, language)
                if not each.attached
            ]
    return [replace(each, quantity=position) for each in found]


def _stated(quantity: Element, language: str) -> Iterator[Series]:
    name, ref_type = wording(quantity, "dcc:name", language), quantity.get("refType", "")
    if words := _words(quantity, "dcc:charsXMLList"):
        yield Series(name, ref_type, words)
    elif text := wording(quantity, "dcc:noQuantity", language):
        yield Series(name, ref_type, (text,))
    for form in find_all(quantity, "si:hybrid/si:*") or find_all(quantity, "si:*"):
        if tag(form) in ("real", "constant", "realListXMLList", "realList"):
            yield from _of_form(form, name, ref_type)
    for form in find_all(quantity, "dcc:relativeUncertainty/*"):
        yield Series(name, EXPANDED, _numbers(form, ("value",)), _units(form), attached=True)


def _of_form(form: Element, name: str, ref_type: str) -> Iterator[Series]:
    members = find_all(form, "si:real") or [form]
    shared = next(
        iter(find_all(form, "si:listUnivariateUnc") + find_all(form, "si:listMeasurementUncertaintyUnivariate")), None
    )
    values = tuple(value for member in members for value in _numbers(member, ("value",)))
    if not values:
        return
    units = tuple(unit for member in members for unit in _units(member, text_at(form, "si:listUnit")))
    yield Series(name, ref_type, values, units)
    stated = [_uncertainty(member) or (None if shared is None else _uncertainty(shared)) for member in members]
    if any(stated):
        pairs = [each or (("",), ("",)) for each in stated]
        yield Series(name, EXPANDED, tuple(u for us, _ in pairs for u in us), units, attached=True)
        yield Series(name, COVERAGE_FACTOR, tuple(k for _, ks in pairs for k in ks), attached=True)
    labels = _words(form, "si:labelXMLList") or tuple(text_at(member, "si:label") for member in members)
    if any(labels):
        yield Series(name, LABEL, labels, attached=True)


def _uncertainty(form: Element) -> tuple[tuple[str, ...], tuple[str, ...]] | None:
    """U and k. A standard uncertainty is a U with k = 1."""
    expanded = _numbers(form, _EXPANDED, within=".//")
    if expanded and tag(form) != "constant":
        return expanded, _numbers(form, ("coverageFactor",), within=".//") or ("",)
    standard = expanded or _numbers(form, _STANDARD, within=".//")
    return (standard, (StoredNumber("1"),)) if standard else None


def _units(form: Element, default: str = "") -> tuple[str, ...]:
    strings = _words(form, "si:unitXMLList") or (text_at(form, "si:unit") or default,)
    return tuple(map(from_dsi, strings))


def _words(element: Element, *paths: str) -> tuple[str, ...]:
    words = tuple(text_at(element, *paths).split(maxsplit=MOST_VALUES))
    if len(words) > MOST_VALUES:
        raise invalid(
            message(
                "The list at line %(line)s has more than %(limit)s values. Paste the lines that you need.",
                line=element.sourceline,
                limit=MOST_VALUES,
            )
        )
    return words


def _numbers(form: Element, names: tuple[str, ...], within: str = "") -> tuple[str, ...]:
    paths = (f"{within}si:{name}{ending}" for name in names for ending in ("", "XMLList"))
    return tuple(_number(word, form) for word in _words(form, *paths))


def _number(word: str, form: Element) -> str:
    if word in ("NaN", "INF"):
        return "" if word == "NaN" else "∞"
    if not _DOUBLE.fullmatch(word) or abs(Decimal(word).adjusted()) > LARGEST_EXPONENT:
        raise invalid(
            message(
                "“%(value)s”, in the quantity at line %(line)s, is not a number. Ask the issuer to correct it.",
                value=quote(word),
                line=form.sourceline,
            )
        )
    return StoredNumber(decimal_text(Decimal(word)))
