"""Who may do what. A view without a stated rule answers nobody."""

from collections.abc import Callable
from typing import Any, TypeVar

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from labcal.accounts.models import Laboratory, Role, User

View = TypeVar("View", bound=Callable[..., Any])

PUBLIC = "public"


class Request(HttpRequest):
    """A request that has passed `allow`, so somebody is logged in."""

    user: User


def allow(*roles: Role) -> Callable[[View], View]:
    def state_rule(view: View) -> View:
        vars(view)["access"] = roles
        return view

    return state_rule


def public(view: View) -> View:
    vars(view)["access"] = PUBLIC
    return view


class AccessMiddleware(MiddlewareMixin):
    def process_view(self, request: HttpRequest, view: Callable[..., Any], *_: Any) -> HttpResponse | None:
        rule: Any = getattr(view, "access", ())
        if rule == PUBLIC:
            return None
        if not isinstance(request.user, User):
            return redirect_to_login(request.get_full_path())
        require_role(request.user, *rule)
        return None


def require_role(user: User, *roles: Role) -> None:
    if not user.has_role(*roles):
        names = ", ".join(str(role.label) for role in roles)
        raise PermissionDenied(_("This needs one of these roles: %(roles)s.") % {"roles": names})


def approval_action(*, own_work: bool) -> str:
    """The audit action of an approval. Nobody approves their own work, except in one-person mode."""
    if not own_work:
        return gettext_noop("Approved")
    if not Laboratory.get().one_person_mode:
        raise ValidationError(
            _("You cannot approve your own work. Ask a colleague, or have an administrator switch on one-person mode.")
        )
    return gettext_noop("Approved own work in one-person mode")
