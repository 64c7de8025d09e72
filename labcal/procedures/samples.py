"""A function's budget at a point, with no instrument or standard at hand: its sample figures, moved there."""

import copy
import statistics
from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import cycle, islice
from typing import Any

from labcal.instruments.units import convert, interchangeable
from labcal.metrology import Result, evaluate
from labcal.procedures.definition import INSTRUMENT, Function, Origin, States
from labcal.procedures.previews import by_gum_alone
from labcal.ui.figures import exact

NEAR = Decimal("0.1")
"""A sample within this share of the sample's point is taken to be a reading of that point."""
MOST_TRIALS, MOST_DRAWS, FEWEST_TRIALS = 200_000, 4_000_000, 10_000


def evaluate_briefly(budget: Mapping[str, Any]) -> Result:
    """By the method that the budget reports from. One seed serves all, so equal budgets give equal results."""
    return simulate_briefly(budget) if needs_trials(budget) else by_gum_alone(budget)


def needs_trials(budget: Mapping[str, Any]) -> bool:
    return bool(budget.get("settings", {}).get("method", "gum") != "gum")


def simulate_briefly(budget: Mapping[str, Any]) -> Result:
    draws = sum(1 + len(table.get("components", ())) for table in budget.get("inputs", {}).values())
    settings = {key: value for key, value in budget.get("settings", {}).items() if key != "max_trials"}
    trials = max(FEWEST_TRIALS, min(MOST_TRIALS, MOST_DRAWS // max(draws, 1)))
    return evaluate({**budget, "settings": settings}, trials=trials, seed=1)


def _in_numbers(function: Function) -> dict[str, Any]:
    """A copy of the budget in which samples written as text, such as "2 V", are numbers that can be moved."""
    budget = copy.deepcopy(function.parsed_budget)
    for name in function.sources:
        if isinstance(function.inputs[name].get("value"), str):
            alone = {**function.inputs[name], "correction": 0}
            result = by_gum_alone({**budget, "inputs": {**budget["inputs"], name: alone}})
            budget["inputs"][name]["value"] = result.inputs[name].value
    return budget


def _estimate(name: str, function: Function) -> Decimal | None:
    """An input's sample in the unit of the points, if it is such a quantity."""
    table, unit = function.inputs[name], function.unit_of(name)
    if isinstance(table.get("value"), str):
        table = _in_numbers(function)["inputs"][name]
    figures = table.get("readings") or [table.get("value")]
    if not interchangeable(unit, function.unit) or not all(isinstance(each, int | float) for each in figures):
        return None
    return convert(exact(statistics.fmean(figures)), unit, function.unit)


def _marks_of_the_point(function: Function) -> list[str]:
    """The inputs that stand at the point by their role, the surest first."""
    sources = function.sources.items()
    nominal = [name for name, each in sources if each.origin == Origin.NOMINAL]
    applied = [
        name for name, each in sources if each.origin == Origin.STANDARD and each.figure == "value" and not each.at
    ]
    shown = [function.indication] if function.indication in function.readings else []
    return [name for name in nominal + applied + shown if _estimate(name, function) is not None]


def sample_point(function: Function) -> Decimal | None:
    marks = _marks_of_the_point(function) or list(function.readings)[:1]
    return _estimate(marks[0], function) if marks else None


def points_of(function: Function) -> list[Decimal | None]:
    """The fixed points, and those on the sample's range; without one, the sample's point serves as the full scale.

    None stands for the sample as it is.
    """
    points, full_scale = list(function.points), _full_scale(function)
    at = sample_point(function) if _marks_of_the_point(function) else None
    if full_scale is None and at:
        full_scale = Decimal(f"{abs(at):.2g}")
    if full_scale is not None:
        points += [full_scale * percent / 100 for percent in function.percent_of_range]
    return [*dict.fromkeys(points)] or [None if at is None else Decimal(f"{at:.5g}")]


def _full_scale(function: Function) -> Decimal | None:
    for name, source in function.sources.items():
        key = "value" if source.origin == Origin.RANGE else "range" if source.display == INSTRUMENT else ""
        if isinstance(size := function.inputs[name].get(key), int | float):
            return convert(exact(size), function.unit_of(name), function.unit)
    return None


def budget_at(function: Function, point: Decimal | None) -> dict[str, Any]:
    """Readings keep their scatter and their error, and standards their uncertainty."""
    budget = _in_numbers(function)
    start = sample_point(function)
    if point is not None and start is not None:
        marks = _marks_of_the_point(function)
        for name, source in function.sources.items():
            estimate = _estimate(name, function)
            is_applied = source.origin == Origin.STANDARD and source.figure == "value"
            may_move = (is_applied or source.origin == Origin.READINGS) and estimate is not None
            if name in marks or (may_move and abs((estimate or 0) - start) < NEAR * abs(start)):
                _move(budget["inputs"][name], convert(point - start, function.unit, function.unit_of(name)))
    output, unit = budget["outputs"][function.output], function.unit_of(function.output)
    if function.tolerance == "instrument":
        output.pop("tolerance", None)
    elif (
        point is not None
        and function.states == States.VALUE
        and "limit" in output.get("tolerance", {})
        and interchangeable(function.unit, unit)
    ):
        output["tolerance"]["nominal"] = float(convert(point, function.unit, unit))
    return budget


def _move(table: dict[str, Any], by: Decimal) -> None:
    if "readings" in table:
        table["readings"] = [float(exact(each) + by) for each in table["readings"]]
    else:
        table["value"] = float(exact(table["value"]) + by)


def as_many(readings: Sequence[float], count: int) -> list[float] | None:
    """`count` readings with the mean and the standard deviation of these. None where one reading hides the scatter."""
    if len(readings) == count:
        return list(readings)
    if len(readings) == 1:
        return None
    mean = statistics.fmean(readings)
    if count == 1:
        return [mean]
    # Repeating the series, rather than inventing one, keeps simultaneous readings in their sets.
    pattern = list(islice(cycle(readings), count))
    if len(set(pattern)) == 1:
        pattern = [float(each) for each in range(count)]
    centre, scale = statistics.fmean(pattern), statistics.stdev(readings) / statistics.stdev(pattern)
    return [mean + (each - centre) * scale for each in pattern]
