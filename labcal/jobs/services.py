import threading

from django.conf import settings
from django.db import models, transaction
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from labcal.accounts.models import User
from labcal.jobs import celery
from labcal.jobs.models import MOST_ATTEMPTS, SILENCE, Job, Worker

MOST_SENT_AGAIN = 100
"""A sweep looks only at the head of the queue, so a long backlog does not flood the broker with copies."""

work_is_waiting = threading.Event()


def enqueue(kind: str, record: models.Model, *, by: User | None) -> Job:
    """Call it inside the service that asks for the work: the job exists only if that service commits."""
    job, _created = Job.objects.get_or_create(
        kind=kind,
        record_id=record.pk,
        state=Job.State.QUEUED,
        attempts=0,
        defaults={"requested_by": by, "language": translation.get_language() or settings.LANGUAGE_CODE},
    )
    transaction.on_commit(lambda: _wake(job))
    return job


def _wake(job: Job) -> bool:
    if settings.LABCAL_BROKER_URL:
        return celery.send(job)
    work_is_waiting.set()
    return True


def sweep() -> None:
    """Take back jobs whose worker died, and send again those that the broker may have lost."""
    long_ago = timezone.now() - SILENCE
    silent = Job.objects.filter(state=Job.State.RUNNING, beat_at__lt=long_ago)
    for job in silent:
        still_silent = silent.filter(pk=job.pk, attempts=job.attempts)
        if job.attempts < MOST_ATTEMPTS:
            still_silent.update(state=Job.State.QUEUED)
        else:
            with translation.override(job.language):
                cause = _("The worker stopped during each of %(count)s attempts.") % {"count": job.attempts}
            still_silent.update(state=Job.State.FAILED, cause=cause)
    if Worker.objects.alive().exists():
        head = Job.objects.in_turn()[:MOST_SENT_AGAIN]
        if sent := [job.pk for job in head if job.beat_at < long_ago and _wake(job)]:
            Job.objects.filter(pk__in=sent, state=Job.State.QUEUED).update(beat_at=timezone.now())
