"""What is answered when a request fails outside its view's own rules."""

import sys

from django.core.exceptions import DisallowedHost
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from labcal.jobs.execution import DATABASE_AWAY
from labcal.site.api.errors import failure


def _page(status: int, title: str, cause: str) -> HttpResponse:
    return HttpResponse(render_to_string("plain.html", {"title": title, "cause": cause}), status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if isinstance(exception, DisallowedHost):
        cause = _("labcal is not set up for this address. Its administrator can add it to LABCAL_ALLOWED_HOSTS.")
    else:
        cause = _("The cause is in the server's log. Go back in your browser to find what you typed, and try again.")
    if request.path.startswith("/api/"):
        return failure(400, cause)
    return _page(400, _("The request was refused"), cause)


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    """The check against forged requests failed, mostly because the person has logged in again in another tab."""
    cause = _(
        "The form is older than your login, or cookies are off, so nothing was saved. "
        "Go back, copy what you typed, and reload the page."
    )
    return _page(403, _("The request was refused"), cause)


def server_error(request: HttpRequest) -> HttpResponse:
    """Django calls this while it handles the exception, whether a view or a middleware raised it."""
    if not isinstance(sys.exc_info()[1], DATABASE_AWAY):
        cause = _("The cause is in the server's log. Go back in your browser to find what you typed, and try again.")
        return _page(500, _("Something went wrong"), cause)
    cause = _(
        "Keep this page open and reload it in a moment: your browser then sends again what you typed. "
        "Jobs that were waiting are kept."
    )
    response = _page(503, _("The database does not answer"), cause)
    response["Retry-After"] = "5"
    return response
