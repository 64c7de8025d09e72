"""Asking for the password again, before an act that an unattended browser or a stray token must not do."""

from typing import Any, TypeVar

from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpRequest
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.debug import sensitive_variables

from labcal.accounts.attempts import counted
from labcal.accounts.models import User

Form = TypeVar("Form", bound=forms.BaseForm)


@sensitive_variables("password")
def require_password(user: User, password: str, request: HttpRequest | None = None) -> None:
    """Call it before the service and outside any transaction: a rollback would forget the failure.

    Tokens are counted apart from browsers, so a script with an old password does not stop its owner from signing.
    """
    if not password:
        raise ValidationError(_("Enter your password to confirm that it is you."), code="password-required")
    by_token = request is not None and request.headers.get("Authorization", "").lower().startswith("bearer ")
    with counted(user.username, "token" if by_token else "session"):
        # A lone surrogate, which JSON can carry, cannot be hashed.
        if not user.check_password(password.encode(errors="replace").decode()):
            raise ValidationError(
                _("The password is wrong, so nothing was done. Type it again."), code="wrong-password"
            )


class OwnPasswordField(forms.CharField):
    """Valid only with this person's password."""

    def __init__(self, user: User) -> None:
        widget = forms.PasswordInput({"autocomplete": "current-password"})
        super().__init__(label=gettext_lazy("Your password"), strip=False, widget=widget)
        self.user = user

    def validate(self, value: Any) -> None:
        require_password(self.user, value)


def with_password(form: Form, user: User) -> Form:
    form.fields["password"] = OwnPasswordField(user)
    return form
