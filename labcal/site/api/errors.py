"""The one form that every error takes."""

import logging
from http import HTTPStatus
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, PermissionDenied, SuspiciousOperation, ValidationError
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.utils.translation import gettext as _
from ninja import errors

from labcal.jobs.execution import DATABASE_AWAY
from labcal.metrology import Refusal
from labcal.site.api.wording import wording_of
from labcal.ui.refusals import say

logger = logging.getLogger(__name__)

# Django's own codes, such as "blank", are no part of the API's promise.
_CODES = ("invalid-request", "too-large", "too-many-trials", "password-required", "wrong-password", "too-many-attempts")
_NAMES = {413: "too-large"}
"""Python's name for this status differs between its versions."""


def failure(status: int, message: str, *, code: str = "", where: str = "") -> HttpResponse:
    code = code or _NAMES.get(status) or HTTPStatus(status).name.lower().replace("_", "-")
    headers = {"WWW-Authenticate": "Bearer"} if status == HTTPStatus.UNAUTHORIZED else {}
    return JsonResponse({"error": {"code": code, "message": message, "where": where}}, status=status, headers=headers)


def nothing_here(request: HttpRequest) -> HttpResponse:
    return failure(404, _("There is nothing at this address that you may see. openapi.json lists the routes."))


def explain(request: HttpRequest, problem: Any) -> HttpResponse:
    match problem:
        case errors.AuthenticationError():
            return failure(401, _("Send a valid token as “Authorization: Bearer TOKEN”. `labcal token` makes one."))
        case PermissionDenied():
            return failure(403, str(problem))
        case Http404():
            return nothing_here(request)
        case errors.HttpError(status_code=400) | SuspiciousOperation():
            message = _("The request cannot be read: %(cause)s. Send one JSON object in UTF-8 as its body.")
            return failure(400, message % {"cause": problem.__cause__ or problem})
        case errors.HttpError():
            return failure(problem.status_code, str(problem))
        case errors.ValidationError():
            return _malformed(problem.errors)
        case ValidationError():
            return _refused(problem)
        case Refusal():
            return failure(422, say(problem.message), code=problem.code, where=problem.where)
        case _ if isinstance(problem, DATABASE_AWAY):
            logger.error("%s found no database", request.path, exc_info=problem)
            return failure(
                503, _("The database does not answer. Send the request again, with the same Idempotency-Key.")
            )
    logger.error("%s failed", request.path, exc_info=problem)
    return failure(500, _("labcal failed at this request. The server's log has the cause."))


def _malformed(faults: list[dict[str, Any]]) -> HttpResponse:
    # A misspelt key is also a missing one, and the misspelling is what to mend.
    first = next((each for each in faults if each["type"] == "extra_forbidden"), faults[0])
    source, *path = map(str, first["loc"])
    where = ".".join(path[1:]) if source == "body" else f"{source}.{path[-1]}"
    return failure(422, wording_of(first), code="invalid-request", where=where)


def _refused(refusal: ValidationError) -> HttpResponse:
    by_field = refusal.update_error_dict({})
    where = next((name for name in by_field if name != NON_FIELD_ERRORS), "")
    reasons = by_field[where or NON_FIELD_ERRORS]
    code = next((each.code for each in reasons if each.code in _CODES), "refused")
    return failure(422, " ".join(ValidationError(reasons).messages), code=code, where=where)
