"""Running one job, at most once at a time, wherever it was delivered."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext

from django.core.exceptions import ValidationError
from django.db import InterfaceError, OperationalError, connection, connections
from django.db.models import F
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from labcal.jobs.models import BACKGROUND, BEAT, MOST_ATTEMPTS, Job

Handler = Callable[[Job], None]

logger = logging.getLogger(__name__)
HANDLERS: dict[str, Handler] = {}
DATABASE_AWAY = (OperationalError, InterfaceError)


def handler(kind: str, *, background: bool = False) -> Callable[[Handler], Handler]:
    """Register, in an app's `tasks.py`, the work of one kind of job. It must be safe to run twice."""

    def register(work: Handler) -> Handler:
        HANDLERS[kind] = work
        if background:
            BACKGROUND.add(kind)
        return work

    return register


def execute(job_id: int) -> None:
    """If the database stays away, this raises, and the sweep finds the job where it was left."""
    while job := _claim(job_id):
        # Inside a transaction nobody else sees the job, and a beat would only wait for that transaction's lock.
        beating = nullcontext() if connection.in_atomic_block else repeating(job.beat)
        with translation.override(job.language), beating:
            state, cause = _attempt(job)
        job.own_row().update(state=state, cause=cause, beat_at=timezone.now())
        if state != Job.State.QUEUED:
            return


def _claim(job_id: int) -> Job | None:
    row = Job.objects.filter(pk=job_id)
    claimed = row.filter(state=Job.State.QUEUED).update(
        state=Job.State.RUNNING, attempts=F("attempts") + 1, beat_at=timezone.now()
    )
    return row.get() if claimed else None


def _attempt(job: Job) -> tuple[Job.State, str]:
    """The job's next state, and the cause if it failed."""
    try:
        HANDLERS[job.kind](job)
    except ValidationError as refusal:
        return Job.State.FAILED, "\n".join(refusal.messages)
    except DATABASE_AWAY as fault:
        logger.warning("The database interrupted job %s (%s): %s", job.pk, job, fault)
        connection.close()
        if job.attempts < MOST_ATTEMPTS:
            return Job.State.QUEUED, ""
        cause = _("The work was given up after %(count)s attempts. The database interrupted the last: %(fault)s")
        return Job.State.FAILED, cause % {"count": job.attempts, "fault": str(fault).partition("\n")[0]}
    except Exception as fault:
        logger.exception("Job %s (%s) failed", job.pk, job)
        cause = _("An unexpected fault stopped the work: %(fault)s")
        return Job.State.FAILED, cause % {"fault": f"{type(fault).__name__}: {fault}"}
    return Job.State.DONE, ""


@contextmanager
def repeating(chore: Callable[[], object]) -> Iterator[None]:
    """Do a chore on every beat, in a thread of its own, for as long as the block runs."""
    stopped = threading.Event()

    def loop() -> None:
        while not stopped.wait(BEAT.total_seconds()):
            with surviving_faults():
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
def surviving_faults() -> Iterator[None]:
    """For loops that must outlive whatever goes wrong in one turn. The next turn opens a new connection."""
    try:
        yield
    except DATABASE_AWAY as fault:
        logger.warning("The database did not answer: %s", fault)
        connections.close_all()
    except Exception:
        logger.exception("Unexpected fault while keeping jobs moving")
        connections.close_all()
