"""Which job runs next, what the sweep sends again, and how cores are shared."""

import os
from datetime import timedelta

import pytest
from django.utils import timezone
from kombu.exceptions import OperationalError

from labcal.jobs import celery, execution
from labcal.jobs.models import Job, Worker
from labcal.jobs.runner import run_next, run_until_idle
from labcal.jobs.services import MOST_SENT_AGAIN, sweep
from labcal.quality.models import Recall
from labcal.quality.recall import services as recalls
from labcal.runs.services.evaluation import EVALUATE, request_evaluation
from labcal.site.cli import main
from labcal.site.commands.worker import share_cores
from tests.laboratory import days_ago


@pytest.fixture
def sent(settings, monkeypatch):
    """The ids and priorities that went to the broker."""
    messages = []
    settings.LABCAL_BROKER_URL = "memory://"
    monkeypatch.setattr(celery, "_breaker", celery._Breaker())
    monkeypatch.setattr(celery.run_job, "apply_async", lambda ids, priority: messages.append((*ids, priority)))
    return messages


def old_jobs(kind, count, **fields):
    fields = {"kind": kind, "language": "en", "beat_at": timezone.now() - timedelta(hours=1), **fields}
    return Job.objects.bulk_create(Job(record_id=number, **fields) for number in range(count))


def test_recall_gives_way_to_the_bench_after_the_run_in_hand(lab, monkeypatch):
    for _ in range(3):
        lab.evaluated()
    at_bench, order = lab.measured(), []

    def examine(finding, error):
        if not order:
            request_evaluation(at_bench, by=lab.technician)
        order.append("recall")
        finding.is_examined = True

    monkeypatch.setattr(recalls, "examine", examine)
    monkeypatch.setitem(execution.HANDLERS, EVALUATE, lambda job: order.append("bench"))
    recall = Recall(standard=lab.calibrator, since=days_ago(9), reason="It was dropped")
    recalls.declare_suspect(recall, by=lab.quality)
    run_until_idle()
    assert order[:4] == ["recall", "bench", "recall", "recall"]
    assert not recall.findings.filter(is_examined=False).exists()


def test_bench_goes_before_older_background_jobs(db, monkeypatch):
    old_jobs(recalls.EXAMINE, 2)
    (bench,), ran = old_jobs(EVALUATE, 1), []
    monkeypatch.setitem(execution.HANDLERS, EVALUATE, ran.append)
    run_next()
    assert ran == [bench]


def test_sweep_of_a_backlog_sends_only_its_head_and_only_once(db, sent, django_assert_max_num_queries):
    backlog, (bench,) = old_jobs(recalls.EXAMINE, 1000), old_jobs(EVALUATE, 1)
    sweep()
    assert not sent, "with no worker, copies would only pile up"
    Worker.objects.create(name="one", beat_at=timezone.now())
    with django_assert_max_num_queries(4):
        sweep()
    sweep()
    assert sent == [(bench.pk, 0), *((job.pk, 9) for job in backlog[: MOST_SENT_AGAIN - 1])]


def test_requests_do_not_each_wait_for_a_broker_that_failed(db, sent, monkeypatch):
    def time_out(ids, priority):
        sent.append(ids)
        raise OperationalError("Timeout")

    monkeypatch.setattr(celery.run_job, "apply_async", time_out)
    assert [celery.send(job) for job in old_jobs(EVALUATE, 3)] == [False] * 3
    assert (len(sent), celery.broker_state()) == (1, "down")


def test_page_says_that_a_worker_has_gone_silent(lab):
    (job,) = old_jobs(EVALUATE, 1, state="running", attempts=1)
    assert "Its worker has gone silent" in lab.client(lab.technician).get(f"/jobs/{job.pk}/").text


@pytest.mark.parametrize(("concurrency", "chosen", "threads"), [(1, "", ""), (3, "", "2"), (9, "", "1"), (3, "5", "5")])
def test_jobs_of_one_worker_share_eight_cores(monkeypatch, concurrency, chosen, threads):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(8)), raising=False)
    monkeypatch.setenv("LABCAL_THREADS", chosen)
    share_cores(concurrency)
    assert os.environ["LABCAL_THREADS"] == threads


def test_worker_refuses_a_concurrency_of_nothing(capsys):
    with pytest.raises(SystemExit):
        main(["worker", "--concurrency", "0"])
    assert "1 or more" in capsys.readouterr().err
