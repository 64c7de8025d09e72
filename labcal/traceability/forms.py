from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from labcal.traceability.models import Calibration, Row
from labcal.ui.forms import DateInput, WithRows
from labcal.ui.uploads import UploadField


class RowForm(forms.ModelForm[Row]):
    class Meta:
        model = Row
        fields = ["function", "nominal", "unit", "states", "figure", "figure_unit", "expanded", "k", "dof"]


RowForms = forms.inlineformset_factory(Calibration, Row, RowForm, extra=3, max_num=1000, validate_max=True)


class CalibrationForm(WithRows, forms.ModelForm[Calibration]):
    pdf = UploadField(label=_("The certificate, as PDF"), required=False)

    class Meta:
        model = Calibration
        fields = ["issuer", "accreditation", "number", "pdf", "date", "valid_until"]
        widgets = {"date": DateInput, "valid_until": DateInput}

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.rows = RowForms(self.data if self.is_bound else None, instance=self.instance)
        self.fields["valid_until"].required = True
