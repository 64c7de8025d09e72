"""The technician's one form: conditions, standards and the grid of readings."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from labcal.accounts.models import User
from labcal.audit.services import service
from labcal.instruments.models import Instrument
from labcal.procedures.definition import Condition, Function
from labcal.runs.models import Point, Run
from labcal.runs.resolution import Resolver
from labcal.runs.services import readings, setup
from labcal.runs.services.editing import require_version
from labcal.runs.services.readings import Cell
from labcal.runs.tables import section_title
from labcal.ui.forms import DateInput, NumberField, text_area
from labcal.ui.uploads import UploadField


@dataclass(frozen=True)
class Grid:
    """One function's points, as found or as left. `groups` are the inputs: description, unit and repeats."""

    key: str
    title: str
    function: Function
    groups: Sequence[tuple[str, str, range]]
    rows: Sequence[tuple[Point, Sequence[str], Sequence[forms.BoundField]]]
    """Each point, the pieces of a set that make it up, and its boxes."""


class BenchForm(forms.Form):
    version = forms.IntegerField(widget=forms.HiddenInput)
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
        help_text=_("CSV, text or XLSX, with a column “point” and the readings under their input's name."),
    )
    table = forms.ChoiceField(label=_("The file fills"), required=False)
    reason = forms.CharField(
        label=_("Reason for corrections"),
        max_length=2000,
        required=False,
        help_text=_("Needed when you change a saved reading. The record keeps both values."),
    )

    def __init__(self, *args: Any, run: Run, **options: Any) -> None:
        super().__init__(*args, **options)
        self.initial = {name: getattr(run, name) for name in (*setup.CIRCUMSTANCES, "version")}
        self.run, self.resolver = run, Resolver(run)
        self.cells: dict[str, Cell] = {}
        self.conditions = [self._add_condition(each) for each in Condition]
        chosen = dict(run.standards.values_list("need", "instrument"))
        self.standards = [self._add_standard(key, chosen.get(key)) for key in run.revision.definition.standards]
        points = run.load_points()
        self.has_readings = any(point.current_readings for point in points)
        self.is_adjusted = any(point.phase == Point.Phase.AS_LEFT for point in points)
        groups = groupby(points, lambda point: f"{point.function_index}:{point.phase}")
        self.grids = [self._add_grid(key, list(group)) for key, group in groups]
        table = self.fields["table"]
        assert isinstance(table, forms.ChoiceField)
        table.choices = [(grid.key, grid.title) for grid in self.grids]

    def _add_condition(self, condition: Condition) -> forms.BoundField:
        self.fields[condition.value] = NumberField(label=f"{condition.label} ({condition.unit})", required=False)
        return self[condition.value]

    def _add_standard(self, key: str, chosen: int | None) -> forms.BoundField:
        need = self.run.revision.definition.standards[key]
        offered = Instrument.objects.standards(need.kind).exclude(pk=self.run.instrument_id)
        none_registered = gettext("The laboratory has no standard of the kind “%(kind)s” yet.") % {"kind": need.kind}
        self.fields[f"standard_{key}"] = forms.ModelChoiceField(
            offered,
            label=need.description,
            required=False,
            initial=chosen,
            help_text="" if offered.exists() else none_registered,
        )
        return self[f"standard_{key}"]

    def _add_grid(self, key: str, points: Sequence[Point]) -> Grid:
        function = points[0].function
        repeats = {name: range(1, source.repeats + 1) for name, source in function.readings.items()}
        return Grid(
            key=key,
            title=section_title(function.name, Point.Phase(points[0].phase), adjusted=self.is_adjusted),
            function=function,
            groups=[(function.description_of(name), function.unit_of(name), each) for name, each in repeats.items()],
            rows=[
                (point, self.resolver.pieces(point), [self._add_cell(point, n, r) for n in repeats for r in repeats[n]])
                for point in points
            ],
        )

    def _add_cell(self, point: Point, name: str, repeat: int) -> forms.BoundField:
        field_name = f"reading_{point.pk}_{name}_{repeat}"
        held = (each.text for each in point.current_readings if (each.input, each.repeat) == (name, repeat))
        label = f"{point}, {point.function.description_of(name)} {repeat}"
        self.fields[field_name] = NumberField(label=label, required=False, initial=next(held, ""))
        self.fields[field_name].widget.attrs["aria-label"] = label
        self.cells[field_name] = Cell(point.pk, name, repeat)
        return self[field_name]

    @service
    def save(self, *, by: User) -> list[str]:
        """All or nothing. Returns warnings about the uploaded file."""
        run, data = self.run, self.cleaned_data
        require_version(run, data["version"])
        setup.describe_run(run, data, by=by)
        setup.choose_standards(run, {key: data[f"standard_{key}"] for key in run.revision.definition.standards}, by=by)
        typed = {cell: data[name] for name, cell in self.cells.items()}
        readings.enter_readings(run, typed, reason=data["reason"], by=by)
        if not (data["file"] and self.grids):
            return []
        index, phase = (data["table"] or self.grids[0].key).split(":")
        return readings.import_readings(run, data["file"], int(index), phase, reason=data["reason"], by=by)
