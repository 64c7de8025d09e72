"""Logging in: the password, then the code of a person who has switched on two-step login."""

import ipaddress
import secrets
from datetime import timedelta
from typing import Any

from django import forms
from django.conf import settings
from django.contrib import auth, messages
from django.contrib.auth import views
from django.contrib.auth.forms import AuthenticationForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.cache import never_cache

from labcal.accounts.access import public
from labcal.accounts.attempts import counted, fingerprint
from labcal.accounts.models import User
from labcal.accounts.totp import has_second_factor, require_code
from labcal.ui.views import bind, form_page

TIME_FOR_CODE = timedelta(minutes=5)
BROWSER_KNOWN_FOR = timedelta(days=365)
_WAITING = "awaits_code"


def _browser_cookie(user: User) -> dict[str, Any]:
    """It marks a browser in which this person has logged in with their present password."""
    return {"key": f"known_{fingerprint(user.username)[:12]}", "salt": user.password, "max_age": BROWSER_KNOWN_FOR}


def _network(request: HttpRequest) -> str:
    """One IPv6 subscriber holds a whole /64."""
    try:
        address = ipaddress.ip_address(request.META.get("REMOTE_ADDR", ""))
    except ValueError:
        return "an unknown address"
    if isinstance(address, ipaddress.IPv6Address):
        return str(address.ipv4_mapped or ipaddress.ip_network((int(address), 64), strict=False))
    return str(address)


class LoginForm(AuthenticationForm):
    def clean(self) -> dict[str, Any]:
        login = self.cleaned_data.get("username")
        # An empty box checks no password, so it must not pass for a success that clears the count.
        if not (self.request and login and self.cleaned_data.get("password")):
            return self.cleaned_data
        user = User.objects.filter(username=login).first()
        browser = user and self.request.get_signed_cookie(default=None, **_browser_cookie(user))
        with counted(login, f"browser {browser}" if browser else _network(self.request), is_stranger=not browser):
            return super().clean()


class LoginView(views.LoginView):
    template_name = "accounts/login.html"
    form_class = LoginForm

    def form_valid(self, form: AuthenticationForm) -> HttpResponse:
        return admit(self.request, form.get_user(), self.get_success_url())


def admit(request: HttpRequest, user: User, destination: str) -> HttpResponse:
    """The one way in for somebody who has given or set their password."""
    if not has_second_factor(user):
        return _log_in(request, user, destination)
    auth.logout(request)
    request.session[_WAITING] = {
        "user": user.pk,
        "password": user.get_session_auth_hash(),
        "until": (timezone.now() + TIME_FOR_CODE).timestamp(),
        "destination": destination,
    }
    return redirect("login_code")


def _log_in(request: HttpRequest, user: User, destination: str) -> HttpResponse:
    """It switches to the person's own language, unless one was chosen in this browser."""
    auth.login(request, user)
    response = redirect(destination)
    flags: dict[str, Any] = {"samesite": "Lax", "secure": settings.SESSION_COOKIE_SECURE}
    mark = secrets.token_hex(8)
    response.set_signed_cookie(value=mark, path=reverse("login"), httponly=True, **_browser_cookie(user), **flags)
    if user.language and settings.LANGUAGE_COOKIE_NAME not in request.COOKIES:
        response.set_cookie(settings.LANGUAGE_COOKIE_NAME, user.language, **flags)
    return response


class CodeForm(forms.Form):
    code = forms.CharField(
        label=gettext_lazy("Code from the app"),
        max_length=40,
        widget=forms.TextInput({"autocomplete": "one-time-code", "autocapitalize": "none", "autofocus": True}),
        help_text=gettext_lazy("Without your telephone, type one of your recovery codes."),
    )


def _waiting_person(request: HttpRequest) -> User | None:
    waiting = request.session.get(_WAITING)
    if not waiting or waiting["until"] < timezone.now().timestamp():
        return None
    user = User.objects.filter(pk=waiting["user"], is_active=True).first()
    return user if user and user.get_session_auth_hash() == waiting["password"] else None


@public
@never_cache
def login_code(request: HttpRequest) -> HttpResponse:
    user = _waiting_person(request)
    if user is None:
        if request.session.pop(_WAITING, None):
            messages.warning(request, _("The time for the code has passed. Log in again."))
        return redirect("login")
    form = bind(request, CodeForm)

    def act() -> HttpResponse:
        require_code(user, form.cleaned_data["code"])
        return _log_in(request, user, request.session.pop(_WAITING)["destination"])

    return form_page(request, form, act, "accounts/login_code.html")
