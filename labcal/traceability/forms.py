from typing import Any

from dateutil.relativedelta import relativedelta
from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from labcal.traceability.entry.picking import NEEDED, Picks
from labcal.traceability.entry.sources import SourceTable
from labcal.traceability.models import Calibration, Row
from labcal.ui.forms import DateInput, NumberField, SuggestingInput, text_area
from labcal.ui.uploads import UploadField

STATES = [
    ("", _("Choose…")),
    (Row.States.VALUE, _("The true value")),
    (Row.States.CORRECTION, _("A correction: true − nominal")),
    (Row.States.ERROR, _("An error: indicated − true")),
]
MAIN_PARTS = {
    "nominal": _("Nominal value"),
    "figure": _("Value, correction or error"),
    "expanded": _("Expanded uncertainty"),
    "k": _("Coverage factor"),
    "dof": _("Degrees of freedom"),
}
OTHER_PARTS = {
    "function": _("Function"),
    "piece": _("Piece"),
    "full_scale": _("Range"),
    "nominal_unit": _("Unit of the nominal value"),
    "figure_unit": _("Unit of the figure"),
    "expanded_unit": _("Unit of U"),
    "stage": _("Before or after adjustment"),
    "figure_before": _("Figure before adjustment"),
    "expanded_before": _("U before adjustment"),
    "lower": _("Lower limit"),
    "upper": _("Upper limit"),
}


class CalibrationForm(forms.ModelForm[Calibration]):
    class Meta:
        model = Calibration
        fields = ["issuer", "accreditation", "number", "date", "valid_until"]
        widgets = {"date": DateInput, "valid_until": DateInput}

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        outside = Calibration.objects.filter(external=True, is_void=False)
        for name in ("issuer", "accreditation"):
            self.fields[name].widget = SuggestingInput(outside.order_by(name).values_list(name, flat=True).distinct())
        if months := self.instance.instrument.interval_months:
            text = _("Leave it empty to use the %(months)s-month interval.")
            self.fields["valid_until"].help_text = text % {"months": months}
        else:
            self.fields["valid_until"].required = True

    def clean(self) -> None:
        super().clean()
        date, months = self.cleaned_data.get("date"), self.instance.instrument.interval_months
        if date and date > timezone.localdate():
            self.add_error("date", _("The date of calibration is in the future."))
        elif date and months and not self.cleaned_data.get("valid_until", True):
            self.cleaned_data["valid_until"] = self.instance.valid_until = date + relativedelta(months=months)


class FilesForm(forms.Form):
    pdf = UploadField(label=_("The certificate, as PDF"), required=False, widget=forms.FileInput({"accept": ".pdf"}))
    pasted = forms.CharField(label=_("Paste the table"), required=False, strip=False, widget=text_area(3, code=True))
    source = UploadField(
        label=_("Or choose a file"),
        required=False,
        help_text=_("A spreadsheet (XLSX, CSV) or a Digital Calibration Certificate (XML)."),
    )
    append = forms.BooleanField(label=_("Add to the lines already read"), required=False)

    def clean_pdf(self) -> Any:
        pdf = self.cleaned_data["pdf"]
        if pdf and not pdf.is_pdf:
            raise forms.ValidationError(_("%(name)s is not a PDF file.") % {"name": pdf.name})
        return pdf


class SettingsForm(forms.Form):
    """What holds for every line that does not say otherwise."""

    function = forms.CharField(label=_("Function"), max_length=100, required=False)
    states = forms.ChoiceField(label=_("The figure is"), choices=STATES, required=False)
    unit = forms.CharField(label=_("Unit of the nominal value"), max_length=30, required=False)
    figure_unit = forms.CharField(label=_("Unit of the figure"), max_length=30, required=False)
    k = NumberField(label=_("Coverage factor k"), required=False)
    dof = forms.CharField(label=_("Degrees of freedom"), max_length=40, required=False)

    def __init__(self, *args: Any, functions: list[str], **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["function"].widget = SuggestingInput(functions)
        self.fields["figure_unit"].widget.attrs["placeholder"] = _("the same")
        self.fields["dof"].widget.attrs["placeholder"] = "∞"


class ColumnsForm(forms.Form):
    """The part that each column of one table plays."""

    use = forms.BooleanField(label=_("Import this table"), required=False)

    def __init__(self, *args: Any, table: SourceTable, **options: Any) -> None:
        super().__init__(*args, **options)
        self.table = table
        choices = [("", "—"), *((str(index), column.heading) for index, column in enumerate(table.columns))]
        for part, label in (MAIN_PARTS | OTHER_PARTS).items():
            self.fields[part] = forms.ChoiceField(label=label, choices=choices, required=False)

    def clean(self) -> None:
        chosen = self.cleaned_data
        for part in NEEDED[:2] if chosen["use"] else ():
            if not chosen.get(part, True):
                self.add_error(part, _("Pick the column that holds it."))
        main = [part for part in MAIN_PARTS if chosen.get(part)] if chosen["use"] else []
        for part in main[1:]:
            if any(chosen.get(other) == chosen[part] for other in main[: main.index(part)]):
                self.add_error(part, _("This column is already picked for something else."))

    def picks(self) -> Picks:
        self.is_valid()
        chosen = self.cleaned_data if self.cleaned_data["use"] else {}
        return {part: int(index) for part, index in chosen.items() if part != "use" and index}

    def main_fields(self) -> list[forms.BoundField]:
        """With those of the others that are in use."""
        return [self[part] for part in MAIN_PARTS | OTHER_PARTS if part in MAIN_PARTS or self[part].value()]

    def other_fields(self) -> list[forms.BoundField]:
        return [self[part] for part in OTHER_PARTS if not self[part].value()]
