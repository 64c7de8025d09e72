from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from labcal.accounts.models import Customer, Laboratory, Role, User
from labcal.ui.forms import text_area
from labcal.ui.uploads import UploadField


class LaboratoryForm(forms.ModelForm[Laboratory]):
    new_logo = UploadField(label=_("Logo"), required=False, help_text=_("PNG or JPEG. Leave empty to keep the logo."))

    class Meta:
        model = Laboratory
        fields = ["name", "contact", "address", "new_logo", "url", "language", "one_person_mode"]
        widgets = {"address": text_area()}


class CustomerForm(forms.ModelForm[Customer]):
    class Meta:
        model = Customer
        fields = ["name", "contact", "email", "phone", "address", "language"]
        widgets = {"address": text_area()}


ROLE_DUTIES = {
    Role.TECHNICIAN: _("Technician: makes calibrations and drafts procedures"),
    Role.QUALITY: _("Quality manager: approves procedures"),
    Role.SIGNATORY: _("Signatory: approves calibrations and issues certificates"),
    Role.ADMINISTRATOR: _("Administrator: manages the laboratory and its people"),
}


class PersonForm(forms.ModelForm[User]):
    """A customer's people are invited from that customer's page, and keep their one role."""

    roles = forms.MultipleChoiceField(
        label=_("Roles"), choices=list(ROLE_DUTIES.items()), widget=forms.CheckboxSelectMultiple
    )

    class Meta:
        model = User
        fields = ["name", "function", "email", "username", "language", "roles"]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        login = self.fields["username"]
        if self.instance.pk:
            # The audit trail names people by their login.
            login.disabled = True
        else:
            login.required = False
            login.help_text = _("Left empty, it is the e-mail address.")
        if self.instance.customer_id:
            del self.fields["roles"], self.fields["function"]

    def clean(self) -> None:
        super().clean()
        typed = self.cleaned_data
        if Role.SIGNATORY in typed.get("roles", ()) and typed.get("function") == "":
            self.add_error("function", _("A signatory needs a job title, which certificates state under their name."))
        if typed.get("username") == "" and typed.get("email") == "":
            self.add_error("username", _("Give an e-mail address or a login."))
