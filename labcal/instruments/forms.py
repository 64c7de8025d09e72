from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from labcal.instruments.models import Instrument, Range
from labcal.instruments.owners import offer_owners
from labcal.ui.forms import SuggestingInput, WithRows


class RangeForm(forms.ModelForm[Range]):
    class Meta:
        model = Range
        fields = ["function", "lower", "upper", "unit", "resolution", "specification"]

    def clean(self) -> None:
        super().clean()
        if self.has_error("id"):
            raise ValidationError(
                _("Somebody removed this range meanwhile. Tick “Remove”, and add it again if it is needed.")
            )


RangeForms = forms.inlineformset_factory(Instrument, Range, RangeForm, extra=1, max_num=100, validate_max=True)


class InstrumentForm(WithRows, forms.ModelForm[Instrument]):
    class Meta:
        model = Instrument
        fields = ["owner", "code", "description", "maker", "model", "serial", "interval_months", "status"]
        fields += ["is_standard", "kind", "lookup", "degree"]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.rows = RangeForms(self.data if self.is_bound else None, instance=self.instance)
        offer_owners(self, "owner", self.instance.owner)
        kinds = Instrument.objects.filter(is_standard=True).order_by("kind").values_list("kind", flat=True).distinct()
        self.fields["kind"].widget = SuggestingInput(kinds)
        if not self.instance.pk:
            del self.fields["status"]

    def kept_rows(self) -> list[Any]:
        """With any range that somebody added since this form was opened."""
        shown = [row.instance.pk for row in self.rows if row.instance.pk]
        return super().kept_rows() + (list(self.instance.ranges.exclude(pk__in=shown)) if self.instance.pk else [])
