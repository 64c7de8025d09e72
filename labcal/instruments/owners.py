"""Naming the owner of an instrument in a form."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from labcal.accounts.models import Customer
from labcal.ui.forms import SuggestingInput
from labcal.ui.keys import key_of

MOST_LISTED = 200
LEAVE_EMPTY = _("Leave empty for the laboratory's own instruments.")
NO_SUCH_CUSTOMER = _("No customer has this name. Pick one as you type, or add it in another tab and send this again.")


def customer_named(name: str) -> Customer | None:
    """As it is written, or else the only one that differs from it just in case and accents."""
    alike = list(Customer.objects.filter(name_key=key_of(name)))
    return alike[0] if len(alike) == 1 else next((each for each in alike if each.name == name), None)


def offer_owners(form: forms.BaseForm, name: str, owner: Customer | None = None) -> None:
    """A box of choices while the customers are few. Beyond that a name is typed, and the page needs `suggest.js`."""
    customers, label = Customer.objects.all(), form.fields[name].label
    if customers[MOST_LISTED:].exists():
        form.fields[name], shown = _TypedOwner(label=label), owner.name if owner else ""
    else:
        listed = forms.ModelChoiceField(customers, label=label, required=False, empty_label=_("The laboratory"))
        form.fields[name], shown = listed, str(owner.pk) if owner else ""
    form.initial[name] = shown


class _TypedOwner(forms.Field):
    def __init__(self, **options: Any) -> None:
        super().__init__(required=False, help_text=LEAVE_EMPTY, widget=SuggestingInput(()), **options)
        self.widget.attrs.update({"autocomplete": "off", "data-suggest": reverse("suggest_customers")})

    def to_python(self, value: Any) -> Customer | None:
        name = (value or "").strip()
        customer = customer_named(name) if name and "\x00" not in name else None
        if name and customer is None:
            raise ValidationError(NO_SUCH_CUSTOMER)
        return customer
