"""The editor's page, for any budget that is given as TOML text."""

from collections.abc import Callable

from django import forms
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from labcal.ui.forms import text_area
from labcal.ui.views import bind, form_page


class TextForm(forms.Form):
    text = forms.CharField(label=_("Budget"), widget=text_area(30, code=True))


def editor_page(
    request: HttpRequest, *, text: str, save: Callable[[str], HttpResponse], title: str, back: str
) -> HttpResponse:
    """Empty text starts a new budget. `save` gets the new text, and may refuse it with a ValidationError."""
    form = bind(request, TextForm, initial={"text": text})
    return form_page(request, form, lambda: save(form.cleaned_data["text"]), title=title, back=back)
