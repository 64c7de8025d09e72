"""Starting a run and shaping it. The readings have their own form, in `bench`."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from labcal.procedures.models import Revision
from labcal.runs.models import Point, Run
from labcal.runs.orders.forms import ItemForm
from labcal.ui.forms import DateInput, NumberField


class AgreementForm(ItemForm):
    received_on = forms.DateField(label=_("Received on"), widget=DateInput)

    field_order = ["received_on"]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        order = self.instance.order
        self.initial["received_on"] = order.received_on
        if order.pk:
            self.fields["received_on"].help_text = _("It is the date of every instrument on the same order.")


class ProcedureForm(forms.Form):
    revision = forms.ModelChoiceField(
        Revision.objects.filter(state=Revision.State.APPROVED).select_related("procedure"), label=_("Procedure")
    )


class StartForm(AgreementForm):
    revision = ProcedureForm.base_fields["revision"]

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
