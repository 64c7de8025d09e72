from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from labcal.procedures.checks import function_faults
from labcal.procedures.definition import Definition, Function
from labcal.ui.forms import text_area


class DraftForm(forms.Form):
    title = forms.CharField(label=_("Title"), max_length=200)
    method = forms.CharField(label=_("Method"), max_length=20_000, widget=text_area(6))

    def __init__(self, *args: Any, definition: Definition, **options: Any) -> None:
        super().__init__(*args, **options)
        self.initial = {"title": definition.title, "method": definition.method}
        self.definition = definition
        for index, function in enumerate(definition.functions):
            self.fields[f"budget_{index}"] = forms.CharField(
                label=gettext("Budget: %(function)s") % {"function": function.name},
                initial=function.budget,
                widget=text_area(24, code=True),
            )

    def clean(self) -> None:
        if self.errors:
            return
        functions = tuple(
            Function.model_validate({**function.model_dump(), "budget": self.cleaned_data[f"budget_{index}"]})
            for index, function in enumerate(self.definition.functions)
        )
        texts = {name: self.cleaned_data[name] for name in ("title", "method")}
        self.definition = self.definition.model_copy(update={**texts, "functions": functions})
        for index, function in enumerate(functions):
            for fault in function_faults(function, self.definition):
                self.add_error(f"budget_{index}", fault)
