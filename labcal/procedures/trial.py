"""Trying a function on readings, with nothing recorded."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import cycle, islice

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from labcal.accounts.models import User
from labcal.instruments.units import convert, interchangeable
from labcal.jobs.quota import require_room
from labcal.procedures.budgets.display import BudgetView, Notice, is_answered, notices
from labcal.procedures.definition import Function
from labcal.procedures.samples import MOST_TRIALS, budget_at, evaluate_briefly, needs_trials, points_of
from labcal.tables.numbers import is_number, typed_number
from labcal.tables.readings import Point, read_readings
from labcal.ui.figures import ABSENT, decimal_text, exact, quantity, with_decimal_mark
from labcal.ui.forms import text_area
from labcal.ui.refusals import engine_refusals, say
from labcal.ui.uploads import UploadField

MOST_POINTS = 50


class TrialForm(forms.Form):
    readings = forms.CharField(
        label=_("Readings"),
        required=False,
        strip=False,
        widget=text_area(8, code=True),
        help_text=_("One line a point. Type over the samples, or paste cells from a spreadsheet with their headings."),
    )
    file = UploadField(label=_("Or a file (CSV, text or XLSX)"), required=False)

    def content(self) -> bytes | str:
        file = self.cleaned_data["file"]
        content: bytes | str = file.content if file else self.cleaned_data["readings"]
        return content


@dataclass(frozen=True)
class TriedPoint:
    label: str
    view: BudgetView
    notices: list[Notice]

    @property
    def has_warning(self) -> bool:
        return any(each.level == "warning" for each in self.notices)


def sample_sheet(function: Function) -> str:
    """A table to type over: the sample readings at the function's points."""
    points = points_of(function)[:MOST_POINTS]
    has_points = points != [None]
    headings = ["point"] if has_points else []
    for name, source in function.readings.items():
        headings += [f"{name} {repeat}" for repeat in range(1, source.repeats + 1)] if source.repeats > 1 else [name]
    lines = [";".join(headings)]
    for point in points:
        inputs, numbers = budget_at(function, point)["inputs"], [] if point is None else [point]
        for name, source in function.readings.items():
            sample = inputs[name].get("readings") or [inputs[name]["value"]]
            numbers += [exact(each) for each in islice(cycle(sample), source.repeats)]
        lines.append(";".join(with_decimal_mark(decimal_text(each)) for each in numbers))
    return "\n".join(lines)


def try_on(function: Function, content: bytes | str, *, by: User | None = None) -> tuple[list[TriedPoint], list[str]]:
    """The result at each point of a table of readings, and the reader's warnings."""
    with engine_refusals():
        sheet = read_readings(content, function.parsed_budget)
    if len(sheet.points) > MOST_POINTS:
        raise ValidationError(
            gettext("A trial takes at most %(limit)s points, and these are %(count)s. Try some of them.")
            % {"limit": MOST_POINTS, "count": len(sheet.points)}
        )
    if missing := [name for name in function.readings if name not in sheet.points[0].readings]:
        raise ValidationError(
            gettext("The readings have no column for %(names)s. Add it.") % {"names": ", ".join(missing)}
        )
    if by and needs_trials(function.parsed_budget):
        require_room(by, len(sheet.points) * MOST_TRIALS)
    return [_tried(function, row) for row in sheet.points], [say(each.message) for each in sheet.warnings]


def _tried(function: Function, row: Point) -> TriedPoint:
    with engine_refusals(row.point or ""):
        nominal = _nominal(row, function)
        budget = row.budget(budget_at(function, nominal))
        result = evaluate_briefly(budget).to_dict()
    label = ABSENT if nominal is None else quantity(format(nominal, "f"), function.unit)
    view = BudgetView(budget, result, function.output)
    relevant = [
        each
        for each in result["warnings"]
        if each["output"] in (None, function.output) and not is_answered(each, result, function.output)
    ]
    return TriedPoint(label, view, [*_miscounts(row, function), *notices({"warnings": relevant})])


def _nominal(row: Point, function: Function) -> Decimal | None:
    if row.point is None:
        return None
    number, _space, unit = row.point.partition(" ")
    unit = unit.strip() or row.unit or function.unit
    if not is_number(number) or not interchangeable(unit, function.unit):
        raise ValidationError(
            gettext("The point “%(point)s” is not a value in “%(unit)s”. Give each point its nominal value.")
            % {"point": row.point, "unit": function.unit}
        )
    return convert(Decimal(typed_number(number)), unit, function.unit)


def _miscounts(row: Point, function: Function) -> Iterator[Notice]:
    for name, source in function.readings.items():
        if len(row.readings[name]) != source.repeats:
            counts = {"name": name, "count": len(row.readings[name]), "needed": source.repeats}
            yield Notice("warning", gettext("Readings of %(name)s: %(count)s here, and %(needed)s in a run.") % counts)
