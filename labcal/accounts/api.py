"""What every app's `api.py` is built on. An operation states its roles as a view does:

router = Router(tags=["certificates"])

@router.get("", response=list[CertificateOut])
@allow(*Role)
@paginate(Pages)
def certificates(request: Request) -> QuerySet[Certificate]:
    return Certificate.objects.restrict(request.user)
"""

from collections.abc import Callable
from typing import Any

import ninja
from django.http import HttpRequest
from ninja import Field, Schema
from ninja.pagination import LimitOffsetPagination
from ninja.security import HttpBearer

from labcal.accounts.access import require_role
from labcal.accounts.models import Role, User
from labcal.accounts.tokens import holder_of

LONGEST_PAGE = 1000


class Problem(Schema):
    code: str
    message: str
    where: str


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


class Router(ninja.Router):
    """Enforces each operation's `allow` and puts it in the schema. An operation without one answers nobody."""

    def add_api_operation(self, path: str, methods: list[str], view_func: Callable[..., Any], **options: Any) -> None:
        roles = getattr(view_func, "access", ())
        responses = options["response"] if isinstance(options["response"], dict) else {200: options["response"]}
        options["auth"] = Bearer(*roles)
        options["response"] = {frozenset({401, 403, 404, 422}): Failure, **responses}
        options["openapi_extra"] = {"x-roles": [role.value for role in roles], **(options["openapi_extra"] or {})}
        super().add_api_operation(path, methods, view_func, **options)


class Pages(LimitOffsetPagination):
    class Input(Schema):
        limit: int = Field(100, ge=1, le=LONGEST_PAGE)
        offset: int = Field(0, ge=0, le=10**9)

    def __init__(self, **options: Any) -> None:
        super().__init__(max_limit=LONGEST_PAGE, **options)
