"""Running one job, at most once at a time, wherever it was delivered."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext

from django.core.exceptions import ValidationError
from django.db import DatabaseError, connection, connections
from django.db.models import F
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from labcal.jobs.models import BEAT, Job

Handler = Callable[[Job], None]

logger = logging.getLogger(__name__)
HANDLERS: dict[str, Handler] = {}


def handler(kind: str) -> Callable[[Handler], Handler]:
    """Register, in an app's `tasks.py`, the work of one kind of job. It must be safe to run twice."""

    def register(work: Handler) -> Handler:
        HANDLERS[kind] = work
        return work

    return register


def execute(job_id: int) -> None:
    claimed = Job.objects.filter(pk=job_id, state=Job.State.QUEUED).update(
        state=Job.State.RUNNING, attempts=F("attempts") + 1, beat_at=timezone.now()
    )
    if not claimed:
        return
    job = Job.objects.get(pk=job_id)
    # Inside a transaction nobody else sees the job, and a beat would only wait for that transaction's lock.
    beating = nullcontext() if connection.in_atomic_block else repeating(job.beat)
    with translation.override(job.language), beating:
        cause = _attempt(job)
    job.own_row().update(state=Job.State.FAILED if cause else Job.State.DONE, cause=cause, beat_at=timezone.now())


def _attempt(job: Job) -> str:
    """The cause of failure, or nothing."""
    try:
        HANDLERS[job.kind](job)
    except ValidationError as refusal:
        return "\n".join(refusal.messages)
    except Exception as fault:
        logger.exception("Job %s (%s) failed", job.pk, job)
        return _("An unexpected fault stopped the work: %(fault)s") % {"fault": f"{type(fault).__name__}: {fault}"}
    return ""


@contextmanager
def repeating(chore: Callable[[], object]) -> Iterator[None]:
    """Do a chore on every beat, in a thread of its own, for as long as the block runs."""
    stopped = threading.Event()

    def loop() -> None:
        while not stopped.wait(BEAT.total_seconds()):
            with surviving_database_faults():
                chore()
        connections.close_all()

    thread = threading.Thread(target=loop, daemon=True)
    thread.start()
    try:
        yield
    finally:
        stopped.set()
        thread.join()


@contextmanager
def surviving_database_faults() -> Iterator[None]:
    """For loops that must outlive a lost connection: the next turn opens a new one."""
    try:
        yield
    except DatabaseError:
        logger.exception("The database did not answer")
        connections.close_all()
