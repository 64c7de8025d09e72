"""What holds for every request and every response."""

from collections.abc import Callable
from http import HTTPStatus

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from labcal.ui.uploads import LARGEST_REQUEST, LARGEST_UPLOAD_MB

Handler = Callable[[HttpRequest], HttpResponse]

POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; font-src 'self'; img-src 'self' data:; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
FILE_POLICY = "default-src 'none'; form-action 'none'; frame-ancestors 'none'"


def content_security_policy(get_response: Handler) -> Handler:
    """No inline script or style runs, so users' text cannot become code even where escaping is forgotten."""

    def add_policy(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        is_file = response.headers.get("Content-Disposition", "").startswith("attachment")
        response.headers.setdefault("Content-Security-Policy", FILE_POLICY if is_file else POLICY)
        return response

    return add_policy


def request_size_limit(get_response: Handler) -> Handler:
    """The stated length is enough to go by, since Django reads no further than that."""

    def refuse_large(request: HttpRequest) -> HttpResponse:
        try:
            length = int(request.META.get("CONTENT_LENGTH", 0))
        except ValueError:
            length = 0
        if length <= LARGEST_REQUEST:
            return get_response(request)
        status = HTTPStatus.REQUEST_ENTITY_TOO_LARGE
        text = _("That is too much to send at once, so nothing was saved. A file may have at most %(limit)s MB.")
        text %= {"limit": LARGEST_UPLOAD_MB}
        if request.path.startswith("/api/"):
            return JsonResponse({"error": {"code": "too-large", "message": text, "where": ""}}, status=status)
        return render(request, "413.html", {"cause": text}, status=status)

    return refuse_large
