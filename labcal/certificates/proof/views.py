from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from labcal.accounts.access import Request, allow
from labcal.accounts.models import Role
from labcal.certificates.proof import keys
from labcal.certificates.proof.services import install_key
from labcal.ui.uploads import UploadField
from labcal.ui.views import bind, download, form_page


class KeyForm(forms.Form):
    file = UploadField(label=_("PKCS#12 file"), help_text=_("A .p12 or .pfx file, with the key and its certificate."))
    password = forms.CharField(
        label=_("Its password"),
        required=False,
        strip=False,
        max_length=1000,
        widget=forms.PasswordInput(attrs={"autocomplete": "off"}),
        help_text=_("It opens the file once, and is not kept."),
    )


@allow(Role.ADMINISTRATOR)
def signing_key(request: Request) -> HttpResponse:
    form = bind(request, KeyForm)
    key, problems = None, []
    try:
        key = keys.signing_key()
        key.check_in_force()
    except ValidationError as refusal:
        problems = refusal.messages

    def act() -> HttpResponse:
        signer = install_key(form.cleaned_data["file"].content, form.cleaned_data["password"], by=request.user)
        messages.success(request, _("Certificates are now signed by %(name)s.") % {"name": signer.name})
        return redirect("signing_key")

    return form_page(request, form, act, "certificates/proof/key.html", signer=key and key.signer, problems=problems)


@allow(*Role)
def public_certificate(request: Request) -> HttpResponse:
    """For `--trust`. It has the earlier keys' certificates too, so that it serves for all that was ever issued."""
    try:
        current = keys.signer()
    except ValidationError as refusal:
        raise Http404 from refusal
    return download(current.pem + keys.earlier_certificates(), "laboratory.pem", "application/x-pem-file")
