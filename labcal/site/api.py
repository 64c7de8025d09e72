"""The root of `/api/v1/`: each app's router, and the one form that every error takes."""

import logging
from collections.abc import Callable
from functools import wraps
from http import HTTPStatus
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, PermissionDenied, ValidationError
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseNotAllowed, JsonResponse
from django.urls import URLPattern, re_path
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from ninja import NinjaAPI, errors

from labcal import __version__
from labcal.accounts.access import public
from labcal.accounts.api import Bearer
from labcal.certificates.api import router as certificates
from labcal.metrology import Refusal
from labcal.ui.refusals import say

logger = logging.getLogger(__name__)

# With no role, the default lets nobody into an operation that bypassed `labcal.accounts.api.Router`.
api = NinjaAPI(title="labcal", version=__version__, urls_namespace="api", auth=Bearer(), docs_url=None)
api.add_router("certificates", certificates)


def _failure(status: int, message: str, *, code: str = "", where: str = "") -> HttpResponse:
    code = code or HTTPStatus(status).name.lower().replace("_", "-")
    headers = {"WWW-Authenticate": "Bearer"} if status == HTTPStatus.UNAUTHORIZED else {}
    return JsonResponse({"error": {"code": code, "message": message, "where": where}}, status=status, headers=headers)


def _explain(request: HttpRequest, problem: Any) -> HttpResponse:
    match problem:
        case errors.AuthenticationError():
            return _failure(401, _("Send a valid token as “Authorization: Bearer TOKEN”. `labcal token` makes one."))
        case PermissionDenied():
            return _failure(403, str(problem))
        case Http404():
            return _nothing_here(request)
        case errors.HttpError():
            return _failure(problem.status_code, str(problem))
        case errors.ValidationError():
            first = problem.errors[0]
            return _failure(422, first["msg"], code="invalid-request", where=".".join(map(str, first["loc"])))
        case ValidationError():
            fields = [name for name in getattr(problem, "error_dict", ()) if name != NON_FIELD_ERRORS]
            return _failure(422, " ".join(problem.messages), code="refused", where=fields[0] if fields else "")
        case Refusal():
            return _failure(422, say(problem.message), code=problem.code, where=problem.where)
    logger.error("%s failed", request.path, exc_info=problem)
    return _failure(500, _("labcal failed at this request. The server's log has the cause."))


for kind in (Exception, Http404, errors.HttpError, errors.ValidationError):
    api.add_exception_handler(kind, _explain)


@csrf_exempt
def _nothing_here(request: HttpRequest) -> HttpResponse:
    return _failure(404, _("There is nothing at this address that you may see. openapi.json lists the routes."))


def _entrance(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """Past the pages' login, since each operation checks a token; ninja's own refusals get the common form."""

    @public
    @csrf_exempt
    @wraps(view)
    def enter(request: HttpRequest, **arguments: Any) -> HttpResponse:
        try:
            response = view(request, **arguments)
        except Http404:
            return _nothing_here(request)
        if not isinstance(response, HttpResponseNotAllowed):
            return response
        refusal = _failure(405, _("This address takes only %(methods)s.") % {"methods": response["Allow"]})
        refusal["Allow"] = response["Allow"]
        return refusal

    return enter


app_name = "api"
urlpatterns = [
    URLPattern(each.pattern, _entrance(each.callback), name=each.name)
    for each in [*api.urls[0], re_path("", _nothing_here)]
    if isinstance(each, URLPattern)
]
