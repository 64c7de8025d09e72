"""The technician's one form: conditions, standards and the grid of readings."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby
from typing import Any

from django import forms
from django.db.models import Q
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from labcal.instruments.models import Instrument
from labcal.instruments.units import convert, interchangeable
from labcal.procedures.definition import Condition, Function
from labcal.runs.models import Point, Run
from labcal.runs.services import setup
from labcal.runs.services.readings import Cell
from labcal.runs.tables import section_title
from labcal.ui.figures import limits_text
from labcal.ui.forms import DateInput, NumberField, SuggestingInput, text_area
from labcal.ui.uploads import UploadField


@dataclass(frozen=True)
class Grid:
    """One function's points, as found or as left. `groups` are the inputs: description, unit and repeats."""

    key: str
    title: str
    function: Function
    groups: Sequence[tuple[str, str, range]]
    rows: Sequence[tuple[Point, Sequence[forms.BoundField]]]

    @property
    def width(self) -> int:
        """In columns, from the first reading to the button that ends a row."""
        return sum(len(repeats) for _description, _unit, repeats in self.groups) + 4

    @property
    def foreign_units(self) -> list[str]:
        """Those in which the instrument indicates, unlike the table: 3 kgf/cm² typed as 3 bar looks like no slip."""
        unit = self.function.unit
        if not self.function.states.is_about_indication or unit not in (each for _name, each, _repeats in self.groups):
            return []
        shown = {point.range.unit for point, _cells in self.rows}
        return sorted(own for own in shown if interchangeable(own, unit) and convert(Decimal(1), own, unit) != 1)


def as_text(value: object) -> str:
    """What a box holds, in the one spelling in which two people's entries are compared."""
    return str(getattr(value, "pk", value) or "").replace("\r\n", "\n").strip()


def box_name(point_id: int, name: str, repeat: int) -> str:
    return f"reading_{point_id}_{name}_{repeat}"


class BenchForm(forms.Form):
    performed_on = forms.DateField(label=_("Date of calibration"), widget=DateInput)
    location = forms.CharField(
        label=_("Place of calibration"),
        max_length=300,
        required=False,
        help_text=_("Leave empty for the laboratory itself."),
    )
    deviations = forms.CharField(
        label=_("Deviations from the procedure"), max_length=2000, required=False, widget=text_area(2)
    )
    remarks = forms.CharField(
        label=_("Remarks for the certificate"), max_length=2000, required=False, widget=text_area(2)
    )
    file = UploadField(
        label=_("Or upload the readings"),
        required=False,
        help_text=_(
            "The run's sheet, filled in; or any table with a column “point” and the readings under their input's name."
        ),
    )
    table = forms.ChoiceField(label=_("The file fills"), required=False)
    reason = forms.CharField(
        label=_("Reason for corrections"),
        max_length=2000,
        required=False,
        widget=SuggestingInput([_("Typing mistake"), _("Misread the display"), _("Measured again")]),  # type: ignore[list-item]
        help_text=_("Needed when you change a saved reading. The record keeps both values."),
    )

    def __init__(self, *args: Any, run: Run, **options: Any) -> None:
        super().__init__(*args, **options)
        self.initial = {name: getattr(run, name) for name in setup.CIRCUMSTANCES}
        self.run = run
        self.told: dict[str, str] = {}
        """What somebody else saved in a box, once this person has been shown it."""
        self.cells: dict[str, Cell] = {}
        self.conditions = [self._add_condition(each) for each in Condition]
        chosen = dict(run.standards.values_list("need", "instrument"))
        self.standards = [self._add_standard(key, chosen.get(key)) for key in run.revision.definition.standards]
        self.points = points = run.load_points(with_left_out=True)
        self.has_readings = any(point.current_readings for point in points)
        self.is_adjusted = any(point.phase == Point.Phase.AS_LEFT for point in points)
        groups = groupby(points, lambda point: f"{point.function_index}:{point.phase}")
        self.grids = [self._add_grid(key, list(group)) for key, group in groups]
        table = self.fields["table"]
        assert isinstance(table, forms.ChoiceField)
        table.choices = [(grid.key, grid.title) for grid in self.grids]
        self.held = {name: as_text(value) for name, value in self.initial.items()}
        """What the record has for each box."""

    @property
    def seen(self) -> dict[str, str]:
        """What each box held when this person first saw it. It travels with the form."""
        return {name: self.data.get(f"seen_{name}", held) for name, held in self.held.items()}

    def shown(self, name: str) -> str:
        """The record's value as its box has it."""
        return as_text(self.fields[name].prepare_value(self.initial[name]))

    def _add_condition(self, condition: Condition) -> forms.BoundField:
        limits = self.run.revision.definition.environment.get(condition)
        self.fields[condition.value] = NumberField(
            label=f"{condition.label} ({condition.unit})",
            required=False,
            help_text=gettext("Limits: %(limits)s") % {"limits": limits_text(limits.lower, limits.upper)}
            if limits
            else "",
        )
        return self[condition.value]

    def _add_standard(self, key: str, chosen: int | None) -> forms.BoundField:
        need = self.run.revision.definition.standards[key]
        offered = Instrument.objects.standards(need.kind).exclude(pk=self.run.instrument_id)
        none_registered = gettext("The laboratory has no standard of the kind “%(kind)s” yet.") % {"kind": need.kind}
        self.fields[f"standard_{key}"] = forms.ModelChoiceField(
            Instrument.objects.filter(Q(pk__in=offered) | Q(pk=chosen)),
            label=need.description,
            required=False,
            help_text="" if offered.exists() else none_registered,
        )
        self.initial[f"standard_{key}"] = chosen
        return self[f"standard_{key}"]

    def _add_grid(self, key: str, points: Sequence[Point]) -> Grid:
        function = points[0].function
        repeats = {name: range(1, source.repeats + 1) for name, source in function.readings.items()}
        return Grid(
            key=key,
            title=section_title(function.name, Point.Phase(points[0].phase), adjusted=self.is_adjusted),
            function=function,
            groups=[(function.description_of(name), function.unit_of(name), each) for name, each in repeats.items()],
            rows=[(point, [self._add_cell(point, n, r) for n in repeats for r in repeats[n]]) for point in points],
        )

    def _add_cell(self, point: Point, name: str, repeat: int) -> forms.BoundField:
        field_name = box_name(point.pk, name, repeat)
        held = (each.text for each in point.current_readings if (each.input, each.repeat) == (name, repeat))
        label = f"{point}, {point.function.description_of(name)} {repeat}"
        self.fields[field_name] = NumberField(label=label, required=False)
        self.initial[field_name] = next(held, "")
        self.fields[field_name].widget.attrs.update({"aria-label": label, "readonly": bool(point.omission)})
        self.cells[field_name] = Cell(point.pk, name, repeat)
        return self[field_name]
