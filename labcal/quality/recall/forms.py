from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from labcal.instruments.models import Instrument
from labcal.quality.models import Finding, Recall
from labcal.ui.forms import DateInput, text_area


class ErrorForm(forms.ModelForm[Recall]):
    class Meta:
        model = Recall
        fields = ["found", "function", "offset", "unit", "ppm", "piece"]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        standard, found = self.instance.standard, self.fields["found"]
        assert isinstance(found, forms.ModelChoiceField)
        found.queryset = standard.calibrations.filter(is_void=False)
        if standard.lookup != Instrument.Lookup.SET:
            del self.fields["piece"]

    def error_fields(self) -> list[forms.BoundField]:
        return [field for field in self if field.name in ErrorForm.Meta.fields]

    def period_fields(self) -> list[forms.BoundField]:
        return [field for field in self if field.name not in ErrorForm.Meta.fields]


class DeclarationForm(ErrorForm):
    class Meta(ErrorForm.Meta):
        fields = ["since", "until", "reason", *ErrorForm.Meta.fields]
        widgets = {"since": DateInput, "until": DateInput, "reason": text_area(2)}


class DecisionForm(forms.Form):
    findings = forms.ModelMultipleChoiceField(Finding.objects.none(), required=False)
    all_unchanged = forms.BooleanField(
        label=_("Also every undecided run in which no verdict changes and no result moves by more than U"),
        required=False,
    )
    decision = forms.ChoiceField(label=_("Decision on the ticked runs"), choices=[("", ""), *Finding.Decision.choices])
    note = forms.CharField(label=_("Note"), max_length=2000, required=False)

    def __init__(self, *args: Any, recall: Recall, **options: Any) -> None:
        super().__init__(*args, **options)
        self.recall = recall
        findings = self.fields["findings"]
        assert isinstance(findings, forms.ModelMultipleChoiceField)
        findings.queryset = recall.findings.all()

    def chosen(self) -> list[int]:
        unchanged = self.recall.findings.filter(decision="", changed_verdicts=0, largest_move__lte=1, fault="")
        elsewhere = Finding.objects.exclude(recall=self.recall).exclude(recall__state=Recall.State.DISMISSED)
        unchanged = unchanged.exclude(run__in=elsewhere.values("run"))
        more = unchanged.values_list("pk", flat=True) if self.cleaned_data["all_unchanged"] else []
        return [*(finding.pk for finding in self.cleaned_data["findings"]), *more]
