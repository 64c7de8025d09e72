"""The state of the database, the broker and the workers: at `/healthz`, and in place of a page that needs them."""

import sys

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.views import defaults

from labcal.accounts.access import public
from labcal.jobs.celery import broker_state
from labcal.jobs.execution import DATABASE_AWAY
from labcal.jobs.models import Worker


@public
def healthz(request: HttpRequest) -> JsonResponse:
    try:
        database, worker = "ok", "ok" if Worker.objects.alive().exists() else "down"
    except DATABASE_AWAY:
        database, worker = "down", "unknown"
    parts = {"database": database, "broker": broker_state(), "worker": worker}
    healthy = "down" not in parts.values()
    return JsonResponse({"status": "ok" if healthy else "degraded", **parts}, status=200 if healthy else 503)


def server_error(request: HttpRequest) -> HttpResponse:
    """Django calls this while it handles the exception, whether a view or a middleware raised it."""
    if isinstance(sys.exc_info()[1], DATABASE_AWAY):
        return HttpResponse(render_to_string("503.html"), status=503, headers={"Retry-After": "5"})
    return defaults.server_error(request)
