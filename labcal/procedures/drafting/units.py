"""Putting a function's budget into another unit, such as psi for bar, with no change to what it says."""

import math
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from labcal.instruments.units import convert, interchangeable
from labcal.metrology import Refusal, parse_budget
from labcal.procedures.budgets.editor.document import read_document, write_document
from labcal.procedures.definition import Function, Origin
from labcal.procedures.previews import by_gum_alone
from labcal.ui.figures import exact

_FIGURES = ("value", "readings", "range", "samples", "groups", "group_means", "group_s", "guess")
_FIGURES_OF_A_COMPONENT = ("duplicates", "replicates")
_SIZES = ("u", "expanded", "half_width", "resolution", "s", "inexact", "correction", "cmc", "step")
_LIMITS = ("limit", "lower", "upper", "nominal", "mean")


def budget_in(unit: str, function: Function) -> str:
    """The budget, with each quantity that is in the function's unit put into `unit`."""
    old = function.unit
    refusal = ValidationError(
        _("The budget cannot be converted from %(old)s to %(new)s by itself. Clear the tick, and edit the budget.")
        % {"old": old, "new": unit}
    )
    if not interchangeable(old, unit) or convert(Decimal(0), old, unit):
        raise refusal
    factor = convert(Decimal(1), old, unit)
    try:
        budget = read_document(function.budget)
        before = by_gum_alone(function.parsed_budget).to_dict()
        for table in (*budget.get("inputs", {}).values(), *budget.get("outputs", {}).values()):
            if table.get("unit") == old:
                _convert(table, unit, factor)
        after = by_gum_alone(parse_budget(write_document(budget, function.budget))).to_dict()
    except Refusal as cause:
        raise refusal from cause
    # A bare number inside a text, such as "0.1 % + 2", would silently take the new unit.
    pairs = zip(_figures(before, old, float(factor)), _figures(after, old, 1), strict=True)
    if not all(math.isclose(was, now, rel_tol=1e-5, abs_tol=1e-6 * u) for (was, u), (now, _u) in pairs):
        raise refusal
    for name, source in function.sources.items():
        if source.origin != Origin.BUDGET and function.unit_of(name) == old:
            _round_samples(budget["inputs"][name], function.inputs[name], factor)
    return write_document(budget, function.budget)


def _convert(table: dict[str, Any], unit: str, factor: Decimal) -> None:
    """A size keeps its figure and gains its old unit, so it still reads as on its data sheet."""
    components = [each for each in table.get("components", ()) if "sensitivity" not in each]
    tolerance = table.get("tolerance", {})
    for holder in (table, *components, tolerance, tolerance.get("process", {})):
        for key, value in holder.items():
            if key in _SIZES + _LIMITS and isinstance(value, int | float | Decimal):
                holder[key] = f"{value} {table['unit']}"
            elif key in _FIGURES + _FIGURES_OF_A_COMPONENT:
                holder[key] = _scaled(value, factor)
    table["unit"] = unit


def _scaled(value: Any, factor: Decimal, place: int | None = None) -> Any:
    if isinstance(value, list):
        return [_scaled(each, factor, place) for each in value]
    if isinstance(value, str) or not value:
        return value
    scaled = Decimal(str(value)) * factor
    return float(f"{scaled:.13g}") if place is None else round(float(scaled), -place)


def _round_samples(table: dict[str, Any], original: dict[str, Any], factor: Decimal) -> None:
    """A run replaces them, so they need be no finer than they were."""
    for key in original.keys() & {"value", "readings"}:
        figures = original[key] if isinstance(original[key], list) else [original[key]]
        if not any(isinstance(each, str) for each in figures):
            last = min(int(exact(each).as_tuple().exponent) for each in figures)
            table[key] = _scaled(original[key], factor, factor.scaleb(last).adjusted())


def _figures(result: dict[str, Any], unit: str, factor: float) -> list[tuple[float, float]]:
    """Each estimate, uncertainty and limit, with its quantity's u. Those in `unit` are multiplied by `factor`."""
    found = []
    for entry in (*result["inputs"].values(), *result["outputs"].values()):
        gum, scale = entry.get("gum", entry), factor if entry["unit"] == unit else 1
        cmc = entry.get("reported", {}).get("cmc")
        limits = (entry.get("conformity") or {}).get("tolerance", ())
        found += [(scale * (each or 0), scale * gum["u"]) for each in (gum["value"], gum["u"], cmc, *limits)]
    return found
