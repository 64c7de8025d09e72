"""The page behind a certificate's QR code. Its template is given nothing that is the customer's."""

import hashlib

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt

from labcal.accounts.access import public
from labcal.certificates.models import Certificate
from labcal.ui.uploads import LARGEST_UPLOAD_MB, UploadField
from labcal.ui.views import bind


class CopyForm(forms.Form):
    file = UploadField(label=_("Drop the PDF here, or choose it"), widget=forms.FileInput({"accept": ".pdf"}))


@public
@csrf_exempt  # A comparison changes nothing, and should work without cookies.
@never_cache
def public_page(request: HttpRequest, token: str) -> HttpResponse:
    found = Certificate.objects.issued().filter(token=token).values("number", "issued_on", "state", "file__sha256")
    if certificate := found.first():
        form = bind(request, CopyForm)
        context = {"certificate": certificate, "form": form, "limit": LARGEST_UPLOAD_MB}
        if form.is_valid():
            copy = form.cleaned_data["file"]
            is_issued = hashlib.sha256(copy.content).hexdigest() == certificate["file__sha256"]
            context |= {"compared": copy.name, "is_issued": is_issued}
        response = render(request, "portal/public.html", context)
    else:
        response = render(request, "portal/unknown.html", status=404)
    response["X-Robots-Tag"] = "noindex, nofollow"
    return response
