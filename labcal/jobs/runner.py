"""What keeps jobs moving in a server or a worker: the sweep and, in embedded mode, the threads that run them."""

import os
import socket
import threading
import time
from contextlib import ExitStack
from typing import Any

from celery.signals import worker_ready
from django.db import connections
from django.utils import timezone

from labcal.jobs.celery import run_job
from labcal.jobs.daily import start_daily_jobs
from labcal.jobs.execution import repeating, surviving_faults
from labcal.jobs.models import SILENCE, Job, Worker
from labcal.jobs.services import sweep, work_is_waiting


def run_next() -> bool:
    """Run the next waiting job in this thread. False if there is none."""
    job = Job.objects.in_turn().first()
    if job:
        run_job(job.pk)
    return job is not None


def run_until_idle() -> None:
    """For commands that need their jobs finished, whether here or by a worker that took them first."""
    while Job.objects.unfinished().exists():
        if not run_next():
            time.sleep(0.1)
            sweep()


def _announce() -> None:
    now = timezone.now()
    Worker.objects.update_or_create(name=f"{socket.gethostname()}:{os.getpid()}", defaults={"beat_at": now})
    Worker.objects.filter(beat_at__lt=now - SILENCE).delete()


class Runner(ExitStack):
    """While entered, it sweeps on every beat, starts the daily jobs, and runs jobs on `threads` threads."""

    def __init__(self, *, threads: int, is_worker: bool = False) -> None:
        super().__init__()
        self._threads = [threading.Thread(target=self._work, daemon=True) for _ in range(threads)]
        self._is_worker = is_worker or threads > 0
        self._stopped = threading.Event()

    def __enter__(self) -> "Runner":
        with surviving_faults():
            self._keep_house()
        self.enter_context(repeating(self._keep_house))
        for thread in self._threads:
            thread.start()
        self.callback(self._stop)
        return self

    def _keep_house(self) -> None:
        if self._is_worker:
            _announce()
        sweep()
        start_daily_jobs()

    def _work(self) -> None:
        while not self._stopped.is_set():
            work_is_waiting.wait(timeout=1)
            work_is_waiting.clear()
            with surviving_faults():
                while not self._stopped.is_set() and run_next():
                    pass
        connections.close_all()

    def _stop(self) -> None:
        """A job that outlasts the wait is swept up after the next start."""
        self._stopped.set()
        work_is_waiting.set()
        for thread in self._threads:
            thread.join(timeout=5)


_in_celery_worker = ExitStack()


def _start_with_celery_worker(**_: Any) -> None:
    _in_celery_worker.enter_context(Runner(threads=0, is_worker=True))
    connections.close_all()


worker_ready.connect(_start_with_celery_worker)
