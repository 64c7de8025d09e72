"""Form fields and rendering that every app uses."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.forms.renderers import TemplatesSetting
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _

from labcal.tables.numbers import typed_number
from labcal.ui.figures import with_decimal_mark
from labcal.ui.refusals import engine_refusals


class Renderer(TemplatesSetting):
    form_template_name = "ui/form.html"
    field_template_name = "ui/field.html"


class NumberField(forms.CharField):
    """A number with either decimal mark, cleaned to decimal text so that no typed digit is lost."""

    def __init__(self, **options: Any) -> None:
        options["max_length"] = 40
        super().__init__(**options)
        self.widget.attrs.update({"class": "number", "autocomplete": "off"})

    def prepare_value(self, value: Any) -> Any:
        return _Typed(value) if isinstance(value, _Typed) else value and with_decimal_mark(str(value))

    def bound_data(self, data: Any, initial: Any) -> Any:
        return _Typed(data or "")

    def to_python(self, value: Any) -> str:
        text = super().to_python(value)
        with engine_refusals():
            return typed_number(text) if text else ""


class _Typed(str):
    """Text that goes back into its box exactly as it came."""


class DateInput(forms.DateInput):
    input_type = "date"

    def __init__(self) -> None:
        super().__init__(format="%Y-%m-%d")


class SuggestingInput(forms.TextInput):
    """Free text, with the values already in use on offer."""

    def __init__(self, suggestions: Iterable[str]) -> None:
        super().__init__()
        self.suggestions = suggestions

    def render(self, name: str, value: Any, attrs: dict[str, Any] | None = None, renderer: Any = None) -> SafeString:
        box = super().render(name, value, {**(attrs or {}), "list": f"{name}-suggestions"}, renderer)
        options = format_html_join("", '<option value="{}">', ((text,) for text in self.suggestions))
        return format_html('{}<datalist id="{}-suggestions">{}</datalist>', box, name, options)


def text_area(rows: int = 3, *, code: bool = False) -> forms.Textarea:
    return forms.Textarea({"rows": rows, **({"class": "code", "spellcheck": "false"} if code else {})})


def show_refusal(form: forms.BaseForm, refusal: ValidationError) -> None:
    """Put each reason beside its field, or above the form where it has none."""
    by_field = getattr(refusal, "error_dict", {"": [refusal]})
    for name, errors in by_field.items():
        form.add_error(name if name in form.fields else None, ValidationError(errors))


class WithRows(forms.BaseForm):
    """A form with a table of rows under it (`ui/rows.html`). It is valid only when they all are."""

    rows: forms.BaseFormSet[Any]

    def is_valid(self) -> bool:
        return all([super().is_valid(), self.rows.is_valid()])

    def kept_rows(self) -> list[Any]:
        """The record of each row that is filled in and not marked for removal."""
        kept = (row for row in self.rows if row not in self.rows.deleted_forms)
        return [row.instance for row in kept if row.instance.pk or row.has_changed()]


class ReasonForm(forms.Form):
    reason = forms.CharField(label=_("Reason"), max_length=2000, widget=text_area())
