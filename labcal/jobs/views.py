from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django_htmx.http import HttpResponseClientRefresh

from labcal.accounts.access import Request, allow
from labcal.accounts.models import STAFF
from labcal.jobs.celery import broker_state
from labcal.jobs.models import Job


@allow(*STAFF)
def progress(request: Request, pk: int) -> HttpResponse:
    """Polled by the page that waits for the job, which reloads when the job ends."""
    job = get_object_or_404(Job, pk=pk)
    if not job.is_unfinished:
        return HttpResponseClientRefresh()
    has_no_broker = job.state == Job.State.QUEUED and broker_state() == "down"
    return render(request, "jobs/progress.html", {"job": job, "has_no_broker": has_no_broker})
