"""Which of a point's readings count, and what leaving some out does to its budget."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from labcal.procedures.definition import Origin
from labcal.runs.models import Point, Reading

FEWEST = {"none": 1, "classical": 2, "bayes": 4}
"""By an input's `type_a`: the readings that its repeatability needs."""


def left_out(point: Point, name: str) -> set[int]:
    """The repeats that do not count. Readings that were taken together leave together, or their pairs would shift."""
    sets = point.function.parsed_budget.get("simultaneous", [])
    together = {name}.union(*(names for names in sets if name in names))
    return {each.repeat for each in point.current_readings if each.is_left_out and each.input in together}


def counted(point: Point, name: str) -> list[Reading]:
    gone = left_out(point, name)
    return [each for each in point.current_readings if each.input == name and each.text and each.repeat not in gone]


def require_enough(point: Point, name: str) -> None:
    function, gone = point.function, len(left_out(point, name))
    fewest = FEWEST[function.inputs[name].get("type_a", "classical")]
    if gone and function.readings[name].repeats - gone < fewest:
        raise ValidationError(
            _(
                "Too few readings of “%(input)s” would count at %(point)s: the budget needs %(fewest)s. "
                "Measure again and correct the reading, or leave the whole point out."
            )
            % {"input": function.description_of(name), "point": point, "fewest": fewest}
        )


def recount(budget: dict[str, Any], point: Point) -> None:
    """A known s is divided by the root of the readings really averaged. What is known of s stays (JCGM 100 4.2.4)."""
    remaining: dict[int, tuple[dict[str, Any], int]] = {}
    for name, source in point.function.readings.items():
        count = source.repeats - len(left_out(point, name))
        for component in _repeatabilities(budget, point, name):
            if component.get("n") == source.repeats and count < remaining.get(id(component), ({}, source.repeats))[1]:
                remaining[id(component)] = component, count
    for component, count in remaining.values():
        if _counts_its_own_dof(component):
            component["dof"] = component["n"] - 1
        component["n"] = count


def _repeatabilities(budget: dict[str, Any], point: Point, name: str) -> Iterator[dict[str, Any]]:
    """The input's own components, and those of the budget's other inputs that may stand for its scatter."""
    yield from budget["inputs"][name].get("components", [])
    has_no_scatter = budget["inputs"][name].get("type_a") == "none"
    for other, table in budget["inputs"].items():
        if point.function.source_of(other).origin == Origin.BUDGET:
            yield from (each for each in table.get("components", []) if has_no_scatter or not _counts_its_own_dof(each))


def _counts_its_own_dof(component: dict[str, Any]) -> bool:
    return "s" in component and not component.keys() & {"dof", "reliability", "quality"}
