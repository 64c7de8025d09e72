"""The Celery app. Its one task takes a job's id; all else is in the job's row."""

import logging
import time
from collections.abc import Callable

from celery import Celery
from django.conf import settings
from kombu.exceptions import OperationalError
from redis import RedisError

from labcal.jobs.execution import execute
from labcal.jobs.models import BEAT, Job

logger = logging.getLogger(__name__)

app = Celery("labcal", broker=settings.LABCAL_BROKER_URL or "memory://", set_as_current=False)
app.conf.update(
    accept_content=["json"],
    task_ignore_result=True,
    task_default_queue="labcal",
    task_publish_retry=False,
    # Together, these keep a busy worker from reserving a job that another could start, or that should wait its turn.
    task_acks_late=True,
    worker_prefetch_multiplier=1,
    worker_cancel_long_running_tasks_on_connection_loss=False,
    worker_hijack_root_logger=False,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    broker_transport_options={"socket_connect_timeout": 2, "socket_timeout": 2, "max_retries": 0},
    imports=["labcal.jobs.runner"],
)

run_job = app.task(name="labcal.run_job", shared=False)(execute)


class _Breaker:
    """A broker that failed is left alone for a while, so that requests do not each wait for its timeout."""

    def __init__(self) -> None:
        self._closes_at = 0.0

    def succeeds(self, call: Callable[[], object]) -> bool:
        if time.monotonic() < self._closes_at:
            return False
        try:
            call()
        except (OperationalError, RedisError) as problem:
            logger.warning("Jobs wait, as the broker did not answer: %s", problem)
            self._closes_at = time.monotonic() + 3 * BEAT.total_seconds()
            return False
        return True


_breaker = _Breaker()


def send(job: Job) -> bool:
    """False with the broker down: the job keeps waiting in its row, and the sweep sends it later."""
    # On Redis, priority 0 goes first.
    return _breaker.succeeds(lambda: run_job.apply_async([job.pk], priority=9 if job.is_background else 0))


def broker_state() -> str:
    if not settings.LABCAL_BROKER_URL:
        return "embedded"
    return "ok" if _breaker.succeeds(_connect) else "down"


def _connect() -> None:
    with app.connection_for_write() as connection:
        connection.ensure_connection(max_retries=0)
