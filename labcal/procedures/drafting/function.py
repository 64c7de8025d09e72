"""The form for one function: its points, what it reports, and where each input comes from."""

from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from labcal.instruments.models import Range
from labcal.procedures.definition import INSTRUMENT, MOST_REPEATS, Condition, Function, Origin, Series, Source, States
from labcal.procedures.drafting.details import DraftForm
from labcal.procedures.drafting.points import PointsField
from labcal.procedures.drafting.units import budget_in
from labcal.procedures.models import Revision, ScopeLine
from labcal.procedures.review.wording import FIGURES, TOLERANCES, named
from labcal.ui.forms import SuggestingInput


def _choices(function: Function, names: list[str]) -> list[tuple[str, str]]:
    return [(name, named(name, function)) for name in names]


class SourceForm(forms.Form):
    origin = forms.ChoiceField(label=_("Comes from"), choices=Origin.choices)
    repeats = forms.CharField(label=_("Readings at each point"), required=False, widget=forms.NumberInput)
    series = forms.ChoiceField(label=_("Series"), choices=Series.choices, required=False)
    condition = forms.ChoiceField(label=_("Condition"), choices=Condition.choices, required=False)
    standard = forms.ChoiceField(label=_("Standard"), required=False)
    figure = forms.ChoiceField(label=_("Figure"), choices=list(FIGURES.items()), required=False)
    at = forms.ChoiceField(label=_("Read at"), required=False)
    drift = forms.BooleanField(label=_("Add its drift"), required=False)
    display = forms.ChoiceField(label=_("Digits and range follow"), required=False)

    def __init__(self, data: Any, name: str, function: Function, standards: list[tuple[str, str]]) -> None:
        source = function.source_of(name)
        super().__init__(data, prefix=f"source-{name}", initial=source.model_dump(by_alias=False))
        self.name, self.unit, self.description = name, function.unit_of(name), function.description_of(name)
        others = _choices(function, [each for each in function.inputs if each != name])
        options = {
            "standard": [("", gettext("Choose one")), *standards],
            "at": [("", gettext("The point")), *others],
            "display": [("", gettext("The budget itself")), (INSTRUMENT, gettext("The instrument")), *standards],
        }
        if len(standards) == 1 and not source.standard:
            self.initial["standard"] = standards[0][0]
        for key, choices in options.items():
            self.fields[key].choices = choices  # type: ignore[attr-defined]
        if not source.display and not function.inputs[name].keys() & {"range", "step"}:
            del self.fields["display"]

    def clean_repeats(self) -> int:
        """A box that the chosen origin hides must not hold the form back."""
        if self.cleaned_data.get("origin") != Origin.READINGS:
            return 1
        return int(forms.IntegerField(min_value=1, max_value=MOST_REPEATS).clean(self.cleaned_data["repeats"]) or 1)

    def source(self) -> Source:
        data = self.cleaned_data
        keys = {"origin", "display"} | {
            Origin.READINGS: {"repeats", "series"},
            Origin.ENVIRONMENT: {"condition"},
            Origin.STANDARD: {"standard", "figure", "at", "drift"},
        }.get(data["origin"], set())
        if data.get("display", "") not in ("", INSTRUMENT):
            keys.add("at")
        return Source.model_validate({key: data[key] for key in keys if data.get(key, "") != ""})


class FunctionForm(DraftForm):
    name = forms.CharField(
        label=_("Name"), max_length=100, help_text=_("As on the instruments' ranges, for example DC voltage.")
    )
    unit = forms.CharField(label=_("Unit of the points"), max_length=30, required=False)
    converts = forms.BooleanField(
        label=_("If the unit changes, convert the budget too"),
        required=False,
        help_text=_("Readings and results then come in the new unit, such as psi in place of bar."),
    )
    scope = forms.CharField(
        label=_("Quantity of the accredited scope"),
        max_length=100,
        required=False,
        help_text=_("Leave empty if the scope uses the function's name."),
    )
    points = PointsField(label=_("Fixed points"), help_text=_("For example 1; 10; 100."))
    percent_of_range = PointsField(
        label=_("Points in percent of each range"),
        largest=100,
        help_text=_("For example 10; 50; 90. With no points at all, each range's upper end is measured."),
    )
    output = forms.ChoiceField(label=_("Reported output"), required=False)
    states = forms.ChoiceField(label=_("The result is"), choices=States.choices)
    indication = forms.ChoiceField(label=_("The instrument's indication"), required=False)
    tolerance = forms.ChoiceField(
        label=_("Tolerance"),
        choices=list(TOLERANCES.items()),
    )
    curve = forms.TypedChoiceField(
        label=_("Curve through the results"),
        coerce=int,
        empty_value=None,
        required=False,
        choices=[
            ("", _("No curve")),
            (1, _("Straight line")),
            (2, _("Quadratic")),
            (3, _("Cubic")),
            (4, _("Fourth degree")),
            (5, _("Fifth degree")),
        ],
    )
    columns = forms.MultipleChoiceField(
        label=_("More columns in the table of results"), required=False, widget=forms.CheckboxSelectMultiple
    )

    def __init__(self, *args: Any, revision: Revision, function: Function, **options: Any) -> None:
        super().__init__(*args, **options)
        self.initial = function.model_dump() | {"converts": True}
        self.watch(revision)
        self.before = function
        self.others = {each.name.casefold() for each in revision.definition.functions if each is not function}
        for key, model, column in (("name", Range, "function"), ("scope", ScopeLine, "quantity")):
            known = model._default_manager.order_by(column).values_list(column, flat=True).distinct()
            self.fields[key].widget = SuggestingInput([each for each in known[:200] if each])
        everything = _choices(function, list(function.outputs | function.inputs))
        choices = {
            "output": [("", gettext("Choose one")), *_choices(function, list(function.outputs))],
            "indication": [("", gettext("The point's nominal value")), *everything],
            "columns": everything,
        }
        for key, offered in choices.items():
            self.fields[key].choices = offered  # type: ignore[attr-defined]
        standards = [(key, need.description) for key, need in revision.definition.standards.items()]
        data = self.data if self.is_bound else None
        self.sources = [SourceForm(data, name, function, standards) for name in function.inputs]

    def clean_name(self) -> str:
        name: str = self.cleaned_data["name"]
        if name.casefold() in self.others:
            raise forms.ValidationError(gettext("Another function has this name. Choose a different one."))
        return name

    def is_valid(self) -> bool:
        if self.is_bound and not self.errors and any(each.errors for each in self.sources):
            self.add_error(
                None, gettext("Nothing was saved yet. Mend the marked fields; all that you typed is still here.")
            )
        return super().is_valid()

    def function(self) -> Function:
        sources = {each.name: each.source() for each in self.sources}
        kept = {name: source for name, source in sources.items() if source != Source()}
        data = {key: value for key, value in self.cleaned_data.items() if key not in ("seen", "converts")}
        order = {name: at for at, name in enumerate(self.before.columns)}
        data["columns"] = sorted(data["columns"], key=lambda name: order.get(name, len(order)))
        # The order of the sources is that of the columns at the bench.
        ordered = {name: kept[name] for name in self.before.sources if name in kept} | kept
        budget, unit = self.before.budget, data["unit"]
        has_old_unit = self.before.unit in map(self.before.unit_of, self.before.inputs | self.before.outputs)
        if self.cleaned_data["converts"] and self.before.unit not in ("", unit) and has_old_unit:
            budget = budget_in(unit, self.before)
        return Function.model_validate({**data, "budget": budget, "sources": ordered})
