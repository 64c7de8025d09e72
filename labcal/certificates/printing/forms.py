from collections.abc import Iterator
from typing import Any

from django import forms
from django.conf import settings
from django.db.models import QuerySet
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from labcal.certificates.labels import Stock
from labcal.certificates.models import Certificate, CertificateSettings
from labcal.certificates.numbering import check_pattern
from labcal.certificates.sentences import Sentence, Wording
from labcal.ui.forms import text_area
from labcal.ui.uploads import UploadField

LONGEST_SENTENCE = 600
LONGEST_SHORT_SENTENCE = 120
SHORT = (Sentence.FOOT, Sentence.END, Sentence.DUE)


def _field_name(language: str, sentence: Sentence) -> str:
    return f"{language}-{sentence.name.lower()}"


class SettingsForm(forms.ModelForm[CertificateSettings]):
    new_logo = UploadField(label=_("Logo"), required=False, help_text=_("PNG or JPEG. Leave empty to keep the logo."))
    new_mark = UploadField(
        label=_("Accreditation mark"),
        required=False,
        help_text=_("PNG or JPEG. It is printed only where at least one result is within the accredited scope."),
    )
    remove_mark = forms.BooleanField(label=_("Remove the accreditation mark"), required=False)

    class Meta:
        model = CertificateSettings
        fields = ["pattern", "paper", "annex", "attach_budgets"]
        help_texts = {
            "pattern": _(
                "Text with {year}, {yy}, {month} and {number}; {number:4} has four digits. "
                "With a year, the count starts again each January."
            ),
            "annex": _("The signatory can choose otherwise for each certificate."),
            "attach_budgets": _("They let a customer recompute every point. Leave them out to keep them private."),
        }

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for language, _name in settings.LANGUAGES:
            with translation.override(language):
                wording = Wording.of(self.instance)
                for sentence in Sentence:
                    self.fields[_field_name(language, sentence)] = forms.CharField(
                        label=sentence.label,
                        required=False,
                        initial=wording.text(sentence),
                        max_length=LONGEST_SHORT_SENTENCE if sentence in SHORT else LONGEST_SENTENCE,
                        widget=text_area(1 if len(wording.text(sentence)) < 110 else 3),
                    )

    def languages(self) -> Iterator[dict[str, Any]]:
        for language, name in settings.LANGUAGES:
            fields = [self[_field_name(language, sentence)] for sentence in Sentence]
            yield {"code": language, "name": name, "fields": fields, "has_errors": any(each.errors for each in fields)}

    def clean(self) -> None:
        super().clean()
        self.instance.sentences = {language: dict(self._own_words(language)) for language, _name in settings.LANGUAGES}
        if self.cleaned_data.get("remove_mark"):
            self.instance.mark = None
        if "pattern" in self.cleaned_data:
            check_pattern(self.cleaned_data["pattern"])

    def _own_words(self, language: str) -> Iterator[tuple[str, str]]:
        for sentence in Sentence:
            name = _field_name(language, sentence)
            text = " ".join(self.cleaned_data.get(name, "").split())
            with translation.override(language):
                standard = " ".join(sentence.standard.split())
            if text and text != standard:
                for fault in sentence.faults(text):
                    self.add_error(name, fault)
                yield sentence.name, text


class SheetForm(forms.Form):
    def __init__(self, *args: Any, offered: QuerySet[Certificate], stock: Stock, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["certificates"] = forms.ModelMultipleChoiceField(
            offered,
            error_messages={
                "required": _("Tick at least one certificate."),
                "invalid_choice": _("One of these certificates is no longer valid. Choose again."),
            },
        )
        self.fields["start"] = forms.IntegerField(
            label=_("Start at label"),
            min_value=1,
            max_value=stock.places,
            initial=1,
            help_text=_("For a sheet that is partly used. Count along the rows."),
        )
