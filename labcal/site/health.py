"""The state of the database, the broker and the workers, at `/healthz`."""

from django.http import HttpRequest, JsonResponse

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
