"""The Celery app. Its one task takes a job's id; all else is in the job's row."""

import logging

from celery import Celery
from django.conf import settings
from kombu.exceptions import OperationalError

from labcal.jobs.execution import execute

logger = logging.getLogger(__name__)

app = Celery("labcal", broker=settings.LABCAL_BROKER_URL or "memory://", set_as_current=False)
app.conf.update(
    accept_content=["json"],
    task_ignore_result=True,
    task_default_queue="labcal",
    task_publish_retry=False,
    worker_prefetch_multiplier=1,
    worker_hijack_root_logger=False,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    broker_transport_options={"socket_connect_timeout": 2, "max_retries": 0},
    imports=["labcal.jobs.runner"],
)

run_job = app.task(name="labcal.run_job", shared=False)(execute)


def send(job_id: int) -> None:
    """With the broker down the job keeps waiting in its row, and the sweep sends it later."""
    try:
        run_job.delay(job_id)
    except OperationalError as problem:
        logger.warning("Job %s waits, as the broker did not answer: %s", job_id, problem)


def broker_state() -> str:
    if not settings.LABCAL_BROKER_URL:
        return "embedded"
    try:
        with app.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
    except OperationalError:
        return "down"
    return "ok"
