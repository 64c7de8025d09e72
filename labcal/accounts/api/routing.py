"""The router, which gives every operation its roles, its errors and, if it writes, its one transaction."""

import re
from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any

import ninja
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.translation import gettext as _
from ninja import Field, Schema
from ninja.security import HttpBearer
from ninja.signature import ViewSignature

from labcal.accounts.access import Request, View, require_role
from labcal.accounts.api import idempotency
from labcal.accounts.api.shapes import Signed
from labcal.accounts.models import STAFF, Role, User
from labcal.accounts.reauthentication import require_password
from labcal.accounts.tokens import holder_of

_NO_BODY = rb"[ \t\r\n]*(\{[ \t\r\n]*\}[ \t\r\n]*)?"
Operation = Callable[..., Any]


class Problem(Schema):
    code: str
    message: str
    where: str = Field(description="The input at fault, or empty.")


class Failure(Schema):
    """The body of every answer that is not a success."""

    error: Problem


class Bearer(HttpBearer):
    """Lets in the holder of a token who has one of `roles`, before any input is read. A session counts for nothing."""

    def __init__(self, *roles: Role) -> None:
        super().__init__()
        self.roles = roles

    def authenticate(self, request: HttpRequest, token: str) -> User | None:
        if user := holder_of(token.strip()):
            require_role(user, *self.roles)
            request.user = user
        return user


def only_computes(view: View) -> View:
    """For a POST that changes nothing and may be slow: it does not hold up the services."""
    vars(view)["only_computes"] = True
    return view


def is_for_staff(context: Mapping[str, Any]) -> bool:
    """For a schema's resolver whose field no customer is told."""
    return bool(context["request"].user.has_role(*STAFF))


def _writing(view: Operation, status: int, shape: type[Schema]) -> Operation:
    @wraps(view)
    def write(request: Request, **arguments: Any) -> HttpResponse:
        def act() -> HttpResponse:
            answer = view(request, **arguments)
            if not isinstance(answer, dict):
                answer = shape.from_orm(answer, context={"request": request}).model_dump(mode="json", by_alias=True)
            return JsonResponse(answer, status=status)

        if "body" not in arguments and not re.fullmatch(_NO_BODY, request.body):
            raise ValidationError(_("This request takes no body. Send it without one."))
        call = idempotency.Call.of(request)
        if isinstance(body := arguments.get("body"), Signed):
            require_password(request.user, body.password, request)
        if not getattr(view, "only_computes", False):
            return idempotency.once(call, act)
        if earlier := idempotency.replay(call):
            return earlier
        response = act()
        return idempotency.once(call, lambda: response) if call else response

    return write


def _checking_query(view: Operation, path: str) -> Operation:
    """A misspelt filter would otherwise give the whole list."""
    queries = [each for each in ViewSignature(path, view).models if each.__ninja_param_source__ == "query"]
    known = [name for each in queries for name in getattr(each, "__ninja_flatten_map__", ())]

    @wraps(view)
    def check(request: Request, **arguments: Any) -> Any:
        for name, values in request.GET.lists():
            if name not in known:
                message = _("This address has no such parameter. It takes: %(names)s.")
                raise ValidationError(
                    {f"query.{name}": ValidationError(message % {"names": ", ".join(known) or "—"}, "invalid-request")}
                )
            if len(values) > 1 or "\0" in values[0]:
                message = _("Give this parameter once, as plain text.")
                raise ValidationError({f"query.{name}": ValidationError(message, "invalid-request")})
        return view(request, **arguments)

    return check


class Router(ninja.Router):
    """Enforces each operation's `allow` and puts it in the schema. An operation without one answers nobody.

    An operation that writes has one response, and calls its input `body`. Its function's name is its `operationId`.
    """

    def add_api_operation(self, path: str, methods: list[str], view_func: Operation, **options: Any) -> None:
        roles = getattr(view_func, "access", ())
        responses = options["response"] if isinstance(options["response"], dict) else {200: options["response"]}
        failures = {400, 401, 403, 404, 413, 422}
        extra = {"x-roles": [role.value for role in roles], **(options["openapi_extra"] or {})}
        if methods != ["GET"]:
            ((status, shape),) = responses.items()
            view_func = _writing(view_func, status, shape)
        if methods == ["POST"]:
            failures.add(409)
            extra["parameters"] = [idempotency.PARAMETER]
        options.update(auth=Bearer(*roles), by_alias=True, operation_id=view_func.__name__, openapi_extra=extra)
        options["response"] = {**responses, frozenset(failures): Failure}
        super().add_api_operation(path, methods, _checking_query(view_func, path), **options)
