"""Whether a definition can be run: its budgets evaluate, and its sources fit them."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from labcal.instruments.units import convertible, interchangeable
from labcal.metrology import Refusal
from labcal.procedures.definition import INSTRUMENT, Definition, Function, Origin, Source, States
from labcal.procedures.previews import by_gum_alone
from labcal.ui.refusals import say

# Any other key would be a sample figure that a run could not replace.
KEYS_OF_A_SOURCED_INPUT = {"description", "unit", "value", "readings", "type_a", "columns", "components"}
KEYS_OF_A_SOURCED_INPUT |= {"correction", "range", "step"}


def faults(definition: Definition) -> Iterator[str]:
    yield from general_faults(definition)
    for function in definition.functions:
        yield from (f"{function.name}: {fault}" for fault in function_faults(function, definition))


def general_faults(definition: Definition) -> Iterator[str]:
    if not definition.method.strip():
        yield _("The method is not described, and a certificate must state it.")
    if not definition.functions:
        yield _("The procedure has no function. Add one for each quantity that it measures.")
    names = [function.name.casefold() for function in definition.functions]
    if len(set(names)) < len(names):
        yield _("Two functions have the same name.")
    if not definition.standards:
        yield _("The procedure names no standard, so its results would not be traceable.")
    for condition, limits in definition.environment.items():
        if limits.lower > limits.upper:
            yield _("The limits of %(condition)s end below their start.") % {"condition": condition.label}


def function_faults(function: Function, definition: Definition) -> Iterator[str]:
    if not function.budget.strip():
        yield _("The budget is empty. Write its model, and say what is known of each input.")
        return
    try:
        by_gum_alone(function.parsed_budget)
    except Refusal as refusal:
        yield say(refusal.message)
        return
    if not function.output:
        yield _("No output of the budget is chosen as the one to report.")
        return
    if function.output not in function.outputs:
        yield _("The budget has no output named %(name)s.") % {"name": function.output}
        return
    yield from _statement_faults(function)
    if function.tolerance == "budget" and "tolerance" not in function.outputs[function.output]:
        yield _("The tolerance is to come from the budget, which gives %(name)s none.") % {"name": function.output}
    if function.curve and not function.percent_of_range and 0 < len(set(function.points)) <= function.curve:
        yield _("A curve of degree %(degree)s needs more points than that. Add points, or lower the degree.") % {
            "degree": function.curve
        }
    if not function.readings:
        yield _("No input comes from readings, so a run would have nothing to measure.")
    for name, source in function.sources.items():
        if name in function.inputs:
            yield from _source_faults(name, source, function, definition)
        else:
            yield _("The budget has no input named %(name)s.") % {"name": name}


def _unit_fault(name: str, function: Function, unit: str) -> str:
    return _("%(name)s is in “%(own)s”, which does not convert to “%(unit)s”.") % {
        "name": name,
        "own": function.unit_of(name),
        "unit": unit,
    }


def _statement_faults(function: Function) -> Iterator[str]:
    if function.states != States.VALUE and not convertible(function.unit_of(function.output), function.unit):
        yield _unit_fault(function.output, function, function.unit)
    if unknown := {function.indication, *function.columns} - {"", *function.inputs, *function.outputs}:
        yield _("The budget has no input or output named %(name)s.") % {"name": ", ".join(sorted(unknown))}
    elif function.indication and not interchangeable(function.unit_of(function.indication), function.unit):
        yield _unit_fault(function.indication, function, function.unit)


def _source_faults(name: str, source: Source, function: Function, definition: Definition) -> Iterator[str]:
    unit, inputs = function.unit_of(name), function.inputs
    if source.origin != Origin.BUDGET and (others := inputs[name].keys() - KEYS_OF_A_SOURCED_INPUT):
        yield _("%(name)s gets its estimate in each run, so it cannot have %(keys)s.") % {
            "name": name,
            "keys": ", ".join(sorted(others)),
        }
    if source.origin == Origin.NOMINAL and not interchangeable(unit, function.unit):
        yield _unit_fault(name, function, function.unit)
    follows_instrument = source.origin in (Origin.RANGE, Origin.RESOLUTION) or source.display == INSTRUMENT
    if follows_instrument and not convertible(unit, function.unit):
        yield _unit_fault(name, function, function.unit)
    if source.origin == Origin.ENVIRONMENT and not interchangeable(unit, source.condition.unit):
        yield _unit_fault(name, function, source.condition.unit)
    standards = {source.standard} if source.origin == Origin.STANDARD else set()
    for key in (standards | {source.display} - {"", INSTRUMENT}) - definition.standards.keys():
        yield _("%(name)s names the standard “%(key)s”, which the procedure does not list.") % {
            "name": name,
            "key": key,
        }
    if source.at and not _can_locate_a_standard(source.at, function):
        yield _("%(name)s is read at %(at)s, which must be an input with a plain value that no standard gives.") % {
            "name": name,
            "at": source.at,
        }


def _can_locate_a_standard(name: str, function: Function) -> bool:
    origin = function.source_of(name).origin
    if origin == Origin.BUDGET:
        return isinstance(function.inputs.get(name, {}).get("value"), int | float)
    return origin != Origin.STANDARD
