"""The pages on which people look after their own two-step login and API tokens."""

import pyotp
import segno
from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from labcal.accounts import tokens, totp
from labcal.accounts.access import Request, allow
from labcal.accounts.login import CodeForm
from labcal.accounts.models import Laboratory, Role, SecondFactor, User
from labcal.accounts.reauthentication import with_password
from labcal.ui.views import bind, form_page

_OFFERED = "offered_totp_secret"


class TokenForm(forms.Form):
    name = forms.CharField(
        label=gettext_lazy("Name"), max_length=100, help_text=gettext_lazy("The bench or the program that will use it.")
    )


@allow(*Role)
@never_cache
def api_tokens(request: Request) -> HttpResponse:
    live = request.user.tokens.filter(is_revoked=False).order_by("-pk")
    if "revoke" in request.POST:
        for token in live:
            if str(token.pk) == request.POST["revoke"]:
                tokens.revoke_tokens(request.user, only=token, by=request.user)
                messages.success(request, _("The token was revoked."))
        return redirect("api_tokens")
    form = with_password(bind(request, TokenForm), request.user)

    def act() -> HttpResponse:
        secret = tokens.issue_token(request.user, name=form.cleaned_data["name"], by=request.user)
        return render(request, "accounts/tokens.html", {"tokens": live, "secret": secret})

    return form_page(request, form, act, "accounts/tokens.html", tokens=live)


@allow(*Role)
@never_cache
def second_factor(request: Request) -> HttpResponse:
    form = with_password(bind(request, CodeForm), request.user)
    factor = SecondFactor.objects.filter(user=request.user).first()
    return _switch_off(request, form, factor) if factor else _switch_on(request, form)


def _switch_on(request: Request, form: CodeForm) -> HttpResponse:
    secret = request.session.setdefault(_OFFERED, pyotp.random_base32())
    form.fields["code"].help_text = ""

    def act() -> HttpResponse:
        codes = totp.switch_on(secret, form.cleaned_data["code"], by=request.user)
        del request.session[_OFFERED]
        return render(request, "accounts/recovery_codes.html", {"codes": codes})

    # Apps part the issuer from the login at a colon.
    issuer = Laboratory.get().name.replace(":", " ")[:40]
    address = pyotp.TOTP(secret).provisioning_uri(request.user.username[:60], issuer_name=issuer)
    picture = segno.make_qr(address).svg_data_uri(scale=4, light="#fff")
    groups = " ".join(secret[start : start + 4] for start in range(0, len(secret), 4))
    return form_page(request, form, act, "accounts/second_factor.html", picture=picture, key=groups)


def _switch_off(request: Request, form: CodeForm, factor: SecondFactor) -> HttpResponse:
    # Reloading the page of recovery codes posts the form that switched it on again.
    if request.method == "POST" and "off" not in request.POST:
        return redirect("second_factor")

    def act() -> HttpResponse:
        totp.require_code(request.user, form.cleaned_data["code"])
        totp.switch_off(request.user, by=request.user)
        messages.success(request, _("Two-step login is off."))
        return redirect("second_factor")

    return form_page(request, form, act, "accounts/second_factor.html", is_on=True, left=len(factor.recovery_hashes))


@allow(Role.ADMINISTRATOR)
@require_POST
def reset_second_factor(request: Request, pk: int) -> HttpResponse:
    person = get_object_or_404(User, pk=pk)
    if person == request.user:
        return redirect("second_factor")
    totp.switch_off(person, by=request.user)
    messages.success(request, _("%(name)s now logs in with the password alone.") % {"name": person.name})
    return redirect("edit_person", pk)
