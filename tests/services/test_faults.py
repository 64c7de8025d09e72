"""Real faults on real servers. The tests share one installation, and each leaves it working."""

import json
import os
import signal
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import psutil
import pytest
import redis

from tests.services import backstage, outcomes
from tests.services.installation import Installation
from tests.services.production import QUICK_BEATS, Production
from tests.services.servers import free_port, wait_until
from tests.services.web import Person

# Issue writes here after it has stored the PDF, in the same transaction.
LATE_IN_ISSUE = "traceability_calibration"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with Production() as production:
        production.start(tmp_path_factory.mktemp("production"), runs_to_approve=6)
        yield production


def ask_evaluation(site):
    run = site.call(backstage.measured)
    assert site.technician.evaluate(run).url.endswith(f"/runs/{run}/")
    return run


def approve(site):
    run = site.submitted.pop()
    site.call(backstage.approve, run)
    return run


def assert_evaluated(site, run):
    site.settle()
    assert "Every point is evaluated" in site.technician.open(f"/runs/{run}/").text
    return site.call(outcomes.evaluated_once, run)


def assert_issued(site, run):
    site.settle()
    assert "Download the certificate" in site.technician.open(f"/runs/{run}/").text
    return site.call(outcomes.issued_once, run)


def test_worker_killed_during_an_evaluation(site):
    with site.holding("runs_evaluation") as writer:
        run = ask_evaluation(site)
        writer()
        site.kill_worker()
    site.wait_for_text(f"/runs/{run}/", "No worker is running. The job is kept")
    assert json.loads(site.technician.open("/healthz").html)["worker"] == "down"
    site.start_worker()
    assert assert_evaluated(site, run) > 1


def test_worker_killed_during_issue(site):
    with site.holding(LATE_IN_ISSUE) as writer:
        run = approve(site)
        writer()
        site.kill_worker()
    site.start_worker()
    assert assert_issued(site, run) > 1


def test_child_killed_while_its_worker_lives(site):
    with site.holding(LATE_IN_ISSUE) as writer:
        run = approve(site)
        writer()
        for child in psutil.Process(site.worker.pid).children():
            child.kill()
        site.wait_for_text(f"/runs/{run}/", "The job was interrupted, so it starts again")
    assert assert_issued(site, run) > 1
    assert site.worker.poll() is None


def deliver_again(lab, run_id):
    """Twice through the broker, and once here, as to a second worker."""
    from labcal.certificates.models import Certificate
    from labcal.jobs.celery import run_job, send
    from labcal.jobs.models import Job

    job = Job.objects.latest_for("render-certificate", Certificate.objects.get(run=run_id))
    assert send(job) and send(job)
    run_job(job.pk)


def test_task_delivered_again_during_and_after_its_job(site):
    with site.holding(LATE_IN_ISSUE) as writer:
        run = approve(site)
        writer()
        site.call(deliver_again, run)
    # This job is behind the copies in the queue.
    assert_evaluated(site, ask_evaluation(site))
    assert assert_issued(site, run) == 1


def test_redis_emptied_with_jobs_waiting(site):
    waiting = [site.call(backstage.measured) for _ in range(2)]
    with redis.Redis.from_url(site.redis.url) as broker:
        os.killpg(site.worker.pid, signal.SIGSTOP)
        try:
            for run in waiting:
                site.technician.evaluate(run)
            assert broker.llen("labcal")
            broker.flushall()
        finally:
            os.killpg(site.worker.pid, signal.SIGCONT)
    assert [assert_evaluated(site, run) for run in waiting] == [1, 1]


def test_readings_save_while_redis_is_down_and_jobs_outlive_its_restart(site):
    run, technician = site.call(backstage.measured), site.technician
    form = technician.bench_form(run)
    box = next(name for name in form if name.startswith("reading_"))
    site.redis.stop()
    try:
        page = technician.save_readings(run, form, **{box: "1.004"}, reason="Misread", then="evaluate")
        assert (page.status, technician.bench_form(run)[box]) == (200, "1.004")
        to_issue = approve(site)
        ((job,),) = site.sql("SELECT id FROM jobs_job WHERE kind = 'evaluate-run' AND record_id = %s", run)
        site.wait_for_text(f"/jobs/{job}/", "does not answer. The job is kept")
        assert json.loads(technician.open("/healthz").html)["broker"] == "down"
    finally:
        site.redis.start()
    assert (assert_evaluated(site, run), assert_issued(site, to_issue)) == (1, 1)


def test_readings_save_while_redis_hangs(site):
    run = site.call(backstage.measured)
    with redis.Redis.from_url(site.redis.url) as broker:
        frozen = psutil.Process(broker.info()["process_id"])
    frozen.suspend()
    try:
        assert "Waiting…" in site.technician.evaluate(run).text
    finally:
        frozen.resume()
    assert assert_evaluated(site, run) == 1


def test_database_restarted_during_issue(site):
    with site.holding(LATE_IN_ISSUE) as writer:
        run = approve(site)
        writer()
        site.postgres.stop()
    try:
        page = site.technician.open(f"/runs/{run}/")
        assert page.status == 503 and "The database does not answer" in page.text
        assert json.loads(site.technician.open("/healthz").html)["database"] == "down"
    finally:
        site.postgres.start()
    assert_issued(site, run)


def test_worker_loses_its_connection_during_an_evaluation(site):
    with site.holding("runs_evaluation") as writer:
        run = ask_evaluation(site)
        site.sql("SELECT pg_terminate_backend(%s)", writer())
        site.wait_for_text(f"/runs/{run}/", "The job was interrupted, so it starts again")
    assert assert_evaluated(site, run) > 1


def test_server_loses_its_connection_while_readings_save(site):
    run, technician = site.call(backstage.measured), site.technician
    form = technician.bench_form(run)
    form |= {next(name for name in form if name.startswith("reading_")): "1.007", "reason": "Misread"}
    with ThreadPoolExecutor(1) as browser, site.holding("runs_reading") as writer:
        saving = browser.submit(technician.save_readings, run, form)
        site.sql("SELECT pg_terminate_backend(%s)", writer())
        page = saving.result()
    assert page.status == 503 and "sends again what you typed" in page.text
    assert "Saved." in technician.save_readings(run, form).text
    assert site.sql("SELECT count(*) FROM runs_reading WHERE text = '1.007'") == [(1,)]


def try_again(lab, run_id):
    from labcal.certificates.models import Certificate
    from labcal.certificates.services import render_again

    render_again(Certificate.objects.get(run=run_id), by=lab.signatory)


def test_job_that_always_fails_stops_and_says_why(site):
    site.sql(f"""
        CREATE FUNCTION hang_up() RETURNS trigger LANGUAGE plpgsql
            AS 'BEGIN PERFORM pg_terminate_backend(pg_backend_pid()); RETURN NEW; END';
        CREATE TRIGGER hang_up BEFORE INSERT ON {LATE_IN_ISSUE} FOR EACH ROW EXECUTE FUNCTION hang_up()
    """)
    try:
        run = approve(site)
        site.settle()
    finally:
        site.sql("DROP FUNCTION hang_up CASCADE")
    text = site.technician.open(f"/runs/{run}/").text
    assert "It keeps its number" in text and "given up after 3 attempts. The database interrupted the last" in text
    site.call(try_again, run)
    site.settle()
    site.call(outcomes.has_one_certificate, run)


def is_locked(database):
    try:
        database.executescript("BEGIN IMMEDIATE; ROLLBACK")
    except sqlite3.OperationalError:
        return True
    return False


def test_embedded_server_killed_during_issue(tmp_path):
    labcal = Installation(tmp_path, QUICK_BEATS)
    file = tmp_path / "labcal.sqlite3"
    with backstage.backstage(labcal) as call, closing(sqlite3.connect(file, timeout=1.5)) as database:
        run = call(backstage.submitted)
        call(backstage.approve, run)
        # SQLite has no lock of one table to wait at, so a count without end keeps the job inside its transaction.
        endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT count(*) FROM n"
        database.execute(f"CREATE TRIGGER stall BEFORE INSERT ON {LATE_IN_ISSUE} BEGIN SELECT ({endless}); END")
        with labcal.running("serve", "--port", str(free_port())):
            wait_until(lambda: is_locked(database), timeout=90, what="the job to stall")
        assert database.execute("SELECT state FROM jobs_job WHERE kind = 'render-certificate'").fetchall() == [
            ("running",)
        ]
        database.execute("DROP TRIGGER stall")
        with labcal.serving() as address:
            technician = Person(address, *call(backstage.login_of, "technician"))
            wait_until(lambda: "Download the certificate" in technician.open(f"/runs/{run}/").text, timeout=90)
            wait_until(lambda: not call(backstage.unfinished_jobs))
        assert call(outcomes.issued_once, run) > 1
