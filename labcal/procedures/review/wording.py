"""A definition in words. The revision's page shows them, and a review compares them."""

from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from labcal.procedures.budgets.display import DISTRIBUTIONS, RULES
from labcal.procedures.definition import INSTRUMENT, Definition, Function, Origin, Source
from labcal.ui.figures import figure, quantity
from labcal.ui.sizes import size_text

Facts = dict[str, str]
"""What is said, by the label that it is said under."""

FIGURES = {"value": _("Its value"), "correction": _("Its correction")}
TOLERANCES = {"instrument": _("The instrument's specification"), "budget": _("The one in the budget")}
_SIZES = ("u", "expanded", "half_width", "resolution", "s", "duplicates", "replicates")
_KEYS = {
    "between": _("between"),
    "cmc": _("CMC"),
    "columns": _("headings in files"),
    "correction": _("correction"),
    "description": _("description"),
    "digits": _("digits of U"),
    "distribution": _("distribution"),
    "dof": _("degrees of freedom"),
    "dof_rule": _("rounding of the degrees of freedom"),
    "expanded": _("expanded uncertainty"),
    "guard": _("guard band in multiples of U"),
    "half_width": _("half-width"),
    "in_tolerance": _("share of items in tolerance"),
    "k": _("coverage factor"),
    "limit": _("limit ±"),
    "lower": _("lower limit"),
    "method": _("method"),
    "n": _("readings averaged"),
    "probability": _("coverage probability"),
    "range": _("full scale"),
    "readings": _("readings"),
    "reliability": _("relative uncertainty of u"),
    "resolution": _("resolution"),
    "risk": _("risk"),
    "rounding": _("rounding"),
    "rule": _("decision rule"),
    "s": _("standard deviation"),
    "sensitivity": _("sensitivity"),
    "source": _("source"),
    "step": _("one digit"),
    "tolerance": _("tolerance"),
    "trials": _("Monte Carlo trials"),
    "type": _("type"),
    "type_a": _("scatter of the readings"),
    "u": _("standard uncertainty"),
    "unit": _("unit"),
    "upper": _("upper limit"),
    "value": _("value"),
}


def key_label(key: str) -> str:
    return str(_KEYS.get(key, key))


def in_words(value: Any, key: str = "", unit: str = "") -> str:
    """Any part of a budget. Nothing is left out or rounded, so two parts that differ never read alike."""
    if isinstance(value, Mapping):
        return ", ".join(f"{key_label(name)} {in_words(each, name, unit)}" for name, each in value.items())
    if isinstance(value, list):
        return "; ".join(f"({in_words(each)})" if isinstance(each, list | dict) else in_words(each) for each in value)
    if isinstance(value, bool):
        return gettext("yes") if value else gettext("no")
    if isinstance(value, int | float):
        has_unit = key in (
            "value",
            "correction",
            "u",
            "expanded",
            "half_width",
            "resolution",
            "s",
            "lower",
            "upper",
            "limit",
            "step",
        )
        return quantity(repr(value).removesuffix(".0").replace("e-0", "e-"), unit if has_unit else "")
    choices: Mapping[str, Any] = {"distribution": DISTRIBUTIONS, "rule": RULES}.get(key, {})
    text = str(value)
    return (
        str(choices[text]).lower() if text in choices else text if key in ("description", "source") else size_text(text)
    )


def components_of(table: Mapping[str, Any]) -> Facts:
    """By name. A second component of one name is numbered."""
    found: Facts = {}
    listed = table.get("components")
    for at, component in enumerate(listed if isinstance(listed, list) else [], start=1):
        rest = dict(component) if isinstance(component, Mapping) else {"value": component}
        name = str(rest.pop("name", at))
        unit = "" if "sensitivity" in rest else str(table.get("unit", ""))
        ordered = dict(sorted(rest.items(), key=lambda item: (item[0] not in _SIZES, item[0])))
        found[f"{name} ({at})" if name in found else name] = in_words(ordered, unit=unit)
    return found


def general_facts(definition: Definition) -> Facts:
    facts = {gettext("Field"): str(definition.field.label)}
    for condition, limits in definition.environment.items():
        ends = {end: quantity(format(limit, "f"), condition.unit) for end, limit in limits.model_dump().items()}
        facts[str(condition.label)] = gettext("%(lower)s to %(upper)s") % ends
    return facts


def _listed(points: Iterable[Decimal], unit: str) -> str:
    return "; ".join(quantity(format(each, "f"), unit) for each in points)


def named(name: str, function: Function) -> str:
    text = function.description_of(name)
    return name if text == name else f"{name} · {text}"


def decision_rule(function: Function) -> str:
    tolerance = function.outputs.get(function.output, {}).get("tolerance")
    rule = str(tolerance.get("rule", "simple")) if isinstance(tolerance, Mapping) else "simple"
    return str(RULES.get(rule, rule))


def function_facts(function: Function) -> Facts:
    tolerance = function.outputs.get(function.output, {}).get("tolerance")
    own = in_words(tolerance, unit=function.unit_of(function.output)) if tolerance else ""
    facts = {
        gettext("Unit of the points"): function.unit,
        gettext("Fixed points"): _listed(function.points, function.unit),
        gettext("Points in percent of each range"): _listed(function.percent_of_range, "%"),
        gettext("Points"): "" if function.points or function.percent_of_range else gettext("Each range's upper end"),
        gettext("Reported output"): function.output and named(function.output, function),
        gettext("The result is"): str(function.states.label),
        gettext("The instrument's indication"): function.indication and named(function.indication, function),
        gettext("More columns in the table of results"): "; ".join(named(each, function) for each in function.columns),
        gettext("Degree of the curve through the results"): figure(str(function.curve)) if function.curve else "",
        gettext("Tolerance"): own if function.tolerance == "budget" else str(TOLERANCES["instrument"]),
        gettext("Decision rule"): decision_rule(function),
        gettext("Quantity of the accredited scope"): function.scope_quantity,
    }
    return {label: text for label, text in facts.items() if text}


def source_in_words(source: Source, definition: Definition) -> str:
    return "; ".join(_source_parts(source, definition))


def _source_parts(source: Source, definition: Definition) -> Iterator[str]:
    def standard(key: str) -> dict[str, str]:
        need = definition.standards.get(key)
        return {"standard": need.description if need else key or "?"}

    match source.origin:
        case Origin.READINGS:
            yield ngettext("%(count)s reading", "%(count)s readings", source.repeats) % {"count": source.repeats}
            if source.series:
                yield str(source.series.label).lower()
        case Origin.ENVIRONMENT:
            yield gettext("Recorded in the run: %(condition)s") % {"condition": source.condition.label}
        case Origin.STANDARD:
            is_value = source.figure == "value"
            text = gettext("The value of “%(standard)s”") if is_value else gettext("The correction of “%(standard)s”")
            yield text % standard(source.standard)
            yield gettext("with its drift") if source.drift else gettext("without its drift")
        case _:
            yield str(source.origin.label)
    if source.at:
        yield gettext("read at %(input)s") % {"input": source.at}
    if source.display == INSTRUMENT:
        yield gettext("digits and range of the instrument")
    elif source.display:
        yield gettext("digits and range of “%(standard)s”") % standard(source.display)


def known_of(name: str, function: Function) -> Facts:
    """What the budget says of an input and a run keeps: its sample figures are left out."""
    table, source = function.inputs[name], function.source_of(name)
    left_out = {"description", "unit", "components", "columns", *sample_keys(source)}
    own = {
        key_label(key).capitalize(): in_words(value, key, function.unit_of(name))
        for key, value in table.items()
        if key not in left_out
    }
    return own if "components" in sample_keys(source) else own | components_of(table)


def sample_keys(source: Source) -> set[str]:
    """The keys of an input that every run replaces."""
    keys = {"range", "step"} if source.display else set()
    if source.origin == Origin.STANDARD:
        keys.add("components")
    return keys if source.origin == Origin.BUDGET else keys | {"value", "readings"}
