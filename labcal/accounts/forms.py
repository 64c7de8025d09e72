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


class PersonForm(forms.ModelForm[User]):
    roles = forms.MultipleChoiceField(label=_("Roles"), choices=Role.choices, widget=forms.CheckboxSelectMultiple)
    new_password = forms.CharField(
        label=_("New password"), strip=False, widget=forms.PasswordInput({"autocomplete": "new-password"})
    )

    class Meta:
        model = User
        fields = ["name", "function", "username", "new_password", "email", "language", "customer", "roles", "is_active"]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if self.instance.pk:
            # The audit trail names people by their login.
            self.fields["username"].disabled = True
            self.fields["new_password"].required = False
            self.fields["new_password"].help_text = _("Leave empty to keep the password.")
