"""Starting a run and shaping it. The readings have their own form, in `bench`."""

from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from labcal.procedures.models import Revision
from labcal.runs.models import Item, Point, Run
from labcal.ui.forms import DateInput, NumberField


class AgreementForm(forms.ModelForm[Item]):
    class Meta:
        model = Item
        fields = ["condition", "decision", "specification", "interval_months"]


class StartForm(AgreementForm):
    revision = forms.ModelChoiceField(
        Revision.objects.filter(state=Revision.State.APPROVED).select_related("procedure"), label=_("Procedure")
    )
    received_on = forms.DateField(label=_("Received on"), initial=timezone.localdate, widget=DateInput)

    field_order = ["revision", "received_on"]


class PointForm(forms.Form):
    function = forms.TypedChoiceField(label=_("Function"), coerce=int)
    phase = forms.ChoiceField(label=_("Series"), choices=Point.Phase.choices)
    nominal = NumberField(label=_("Nominal value"))

    def __init__(self, *args: Any, run: Run, **options: Any) -> None:
        super().__init__(*args, **options)
        function = self.fields["function"]
        assert isinstance(function, forms.ChoiceField)
        functions = enumerate(run.revision.definition.functions)
        function.choices = [(index, f"{each.name} ({each.unit})") for index, each in functions]
