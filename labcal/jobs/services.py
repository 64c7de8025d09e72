import threading

from django.conf import settings
from django.db import models, transaction
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from labcal.accounts.models import User
from labcal.jobs import celery
from labcal.jobs.models import SILENCE, Job

MOST_ATTEMPTS = 3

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
    transaction.on_commit(lambda: _wake(job.pk))
    return job


def _wake(job_id: int) -> None:
    if settings.LABCAL_BROKER_URL:
        celery.send(job_id)
    else:
        work_is_waiting.set()


def sweep() -> None:
    """Take back jobs whose worker died, and send again those that the broker may have lost."""
    for job in Job.objects.unfinished().filter(beat_at__lt=timezone.now() - SILENCE):
        unchanged = Job.objects.filter(pk=job.pk, state=job.state, beat_at=job.beat_at)
        if job.attempts >= MOST_ATTEMPTS:
            with translation.override(job.language):
                cause = _("The worker stopped during each of %(count)s attempts.") % {"count": job.attempts}
            unchanged.update(state=Job.State.FAILED, cause=cause)
        elif unchanged.update(state=Job.State.QUEUED, beat_at=timezone.now()):
            _wake(job.pk)
