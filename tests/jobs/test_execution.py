from datetime import timedelta

import pytest
from django.db import transaction
from django.utils import timezone

from labcal.jobs import execution
from labcal.jobs.models import MOST_ATTEMPTS, Job
from labcal.jobs.runner import run_until_idle
from labcal.jobs.services import enqueue, sweep


@pytest.fixture
def calls(monkeypatch):
    made = []
    monkeypatch.setitem(execution.HANDLERS, "count", made.append)
    return made


def lose_worker(job, attempts):
    Job.objects.filter(pk=job.pk).update(
        state="running", attempts=attempts, beat_at=timezone.now() - timedelta(hours=1)
    )


def test_job_delivered_twice_runs_once(lab, calls):
    job = enqueue("count", lab.customer, by=lab.admin)
    execution.execute(job.pk)
    execution.execute(job.pk)
    assert len(calls) == 1


def test_job_of_a_service_that_fails_never_exists(lab):
    with pytest.raises(ZeroDivisionError), transaction.atomic():
        enqueue("count", lab.customer, by=lab.admin)
        raise ZeroDivisionError
    assert not Job.objects.exists()


def test_unexpected_fault_is_kept_as_the_cause(lab, monkeypatch):
    monkeypatch.setitem(execution.HANDLERS, "divide", lambda job: 1 / 0)
    job = enqueue("divide", lab.customer, by=lab.admin)
    run_until_idle()
    job.refresh_from_db()
    assert job.state == "failed"
    assert "ZeroDivisionError" in job.cause


def test_job_of_a_dead_worker_runs_again(lab, calls):
    lose_worker(enqueue("count", lab.customer, by=lab.admin), attempts=1)
    run_until_idle()
    assert [job.attempts for job in calls] == [2]


def test_job_that_kills_every_worker_is_given_up(lab):
    job = enqueue("count", lab.customer, by=lab.admin)
    lose_worker(job, attempts=MOST_ATTEMPTS)
    sweep()
    job.refresh_from_db()
    assert (job.state, job.cause) == ("failed", "The worker stopped during each of 3 attempts.")
