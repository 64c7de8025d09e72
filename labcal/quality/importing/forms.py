from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from labcal.instruments.owners import offer_owners
from labcal.quality.importing.columns import Column
from labcal.quality.importing.conventions import QUESTIONS, Convention
from labcal.tables import Table
from labcal.ui.uploads import UploadField


class FileForm(forms.Form):
    file = UploadField(label=_("File"), help_text=_("CSV or XLSX, with a row of headings."))


class ChoicesForm(forms.Form):
    """Which column holds what, and the answers to whatever the file leaves open."""

    default_owner = forms.Field(label=_("Owner, where the file names none"))

    def __init__(self, data: Any, *, columns: Sequence[Column], table: Table) -> None:
        super().__init__(data)
        self.columns = columns
        if any(column.name == "owner" for column in columns):
            offer_owners(self, "default_owner")
        else:
            del self.fields["default_owner"]
        places = [("", "—"), *((str(place), table.title(place)) for place in range(len(table.header)))]
        for column in columns:
            self.fields[column.name] = forms.ChoiceField(
                label=str(column.label),
                choices=places,
                required=column.is_required,
                error_messages={"required": _("Choose the column that holds this.")},
            )
        for name, (question, answers) in QUESTIONS.items():
            self.fields[name] = forms.ChoiceField(
                label=question, choices=list(answers.items()), required=False, widget=forms.RadioSelect
            )

    def clean(self) -> None:
        taken = set()
        for name, place in self.places.items():
            if place in taken:
                self.add_error(name, _("This column is already chosen for something else."))
            taken.add(place)

    @property
    def pickers(self) -> list[forms.BoundField]:
        return [self[column.name] for column in self.columns]

    @property
    def places(self) -> dict[str, int]:
        return {each.name: int(place) for each in self.columns if (place := self.cleaned_data.get(each.name))}

    def conventions(self) -> dict[str, Convention]:
        return {name: Convention(self.cleaned_data[name]) for name in QUESTIONS}
