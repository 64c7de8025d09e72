"""Certificates a minute with one worker and with two, what each stores, and the bench's wait during a recall."""

import argparse
import statistics
import time
from contextlib import ExitStack

from tests.benchmarks.modes import MODES, in_service, installed
from tests.services import backstage
from tests.services.servers import wait_until

TRIALS_IN_RECALL = 2_000_000


def issue(lab, runs):
    """Seconds from the first approval to the last stored PDF."""
    from labcal.certificates.models import Certificate

    start = time.perf_counter()
    for run in runs:
        backstage.approve(lab, run)
    wait_until(lambda: not Certificate.objects.filter(file=None).exists(), timeout=600, what="the certificates")
    return time.perf_counter() - start


def sizes(lab):
    """Mean bytes of a certificate's PDF and DCC, and of the evaluation of one point."""
    from django.db import connection

    with connection.cursor() as cursor:
        cursor.execute("""
            SELECT (SELECT avg(length(content)) FROM audit_storedfile WHERE name LIKE '%.pdf'),
                   (SELECT avg(length(content)) FROM audit_storedfile WHERE name LIKE '%.xml'),
                   (SELECT avg(pg_column_size(e.*)) FROM runs_evaluation e)
        """)
        return cursor.fetchone()


def time_in_services(lab):
    """Seconds for which one certificate holds the service lock, from registering its instrument to its issue."""
    from django.db import connection

    starts, ends = [], []

    def watch(execute, sql, *rest):
        if "audit_head" in sql and "FOR UPDATE" in sql and len(starts) == len(ends):
            starts.append(time.perf_counter())
            connection.on_commit(lambda: ends.append(time.perf_counter()))
        return execute(sql, *rest)

    with connection.execute_wrapper(watch):
        lab.issued()
    return sum(end - start for start, end in zip(starts, ends, strict=True))


def throughput(certificates):
    with installed("production") as (labcal, call):
        labcal.variables["LABCAL_THREADS"] = "1"
        for workers in (1, 2):
            warming, timed = ([call(backstage.submitted) for _ in range(size)] for size in (3 * workers, certificates))
            with ExitStack() as running:
                call(await_workers, [running.enter_context(labcal.running("worker")).pid for _ in range(workers)])
                call(issue, warming)
                print(f"{workers} worker(s): {60 * certificates / call(issue, timed):.0f} certificates a minute")
                wait_until(lambda: not call(backstage.unfinished_jobs))
        print("Bytes: PDF {:.0f}, DCC {:.0f}, one point's evaluation {:.0f}".format(*call(sizes)))
        print(f"Under the service lock: {min(call(time_in_services) for _ in range(3)):.2f} s a certificate")


def await_workers(lab, pids):
    from labcal.jobs.models import Worker

    for pid in pids:
        wait_until(Worker.objects.filter(name__endswith=f":{pid}").exists, timeout=120, what="a worker")


def give_history(lab, runs):
    """Evaluated runs on the laboratory's calibrator, each slow to examine."""
    from tests.laboratory import VOLTMETER_BUDGET, voltmeter_definition

    budget = VOLTMETER_BUDGET.replace("trials = 20000", f'method = "monte-carlo"\ntrials = {TRIALS_IN_RECALL}')
    revision = lab.procedure(voltmeter_definition(budget=budget))
    for _ in range(runs):
        lab.evaluated(None, revision)


def waits_at_the_bench(lab):
    """Seconds from request to result: with nothing else to do, and during a recall. Last, the recall's own time."""
    from labcal.jobs.models import Job
    from labcal.quality.models import Recall
    from labcal.quality.recall.services import declare_suspect
    from labcal.runs.services.evaluation import request_evaluation
    from tests.laboratory import days_ago

    sound = lab.standard("CAL-2")
    lab.calibrate(sound, [("1", "1.0001", "0.2 mV"), ("10", "10.0010", "1.0 mV")])
    runs = [lab.measured(standards={"source": sound}) for _ in range(11)]

    def wait():
        start, job = time.perf_counter(), request_evaluation(runs.pop(), by=lab.technician)
        wait_until(Job.objects.filter(pk=job.pk, state="done").exists, timeout=120, what="the evaluation")
        return time.perf_counter() - start

    idle = [wait() for _ in range(6)][1:]
    start = time.perf_counter()
    recall = Recall(standard=lab.calibrator, since=days_ago(9), reason="It was dropped", ppm="100")
    declare_suspect(recall, by=lab.quality)
    pending, busy = recall.findings.filter(is_examined=False), []
    while runs and pending.exists():
        time.sleep(0.2)
        busy.append(wait())
    wait_until(lambda: not pending.exists(), timeout=600, what="the recall")
    assert not recall.findings.exclude(fault="").exists()
    return idle, busy, time.perf_counter() - start


def recall_and_bench(mode, runs):
    with installed(mode) as (labcal, call):
        call(give_history, runs)
        with in_service(labcal):
            idle, busy, whole = call(waits_at_the_bench)
    print(
        f"{mode:<11}the bench waits {statistics.median(idle):.2f} s when idle, and {statistics.median(busy):.2f} s "
        f"(at most {max(busy):.2f} s, of {len(busy)}) during a recall of {runs} runs that takes {whole:.1f} s"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--certificates", type=int, default=40, help="timed for each number of workers; default: 40")
    parser.add_argument("--recalled", type=int, default=100, help="runs in the recall; default: 100")
    options = parser.parse_args()
    throughput(options.certificates)
    for each in MODES:
        recall_and_bench(each, options.recalled)
