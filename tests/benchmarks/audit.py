"""`labcal audit`, a backup and a restore, on copies of one issued certificate with its files, readings and entries."""

import os
import resource
import subprocess
import sys
import time
from pathlib import Path

from tests.benchmarks.scratch import scratch_laboratory
from tests.services.installation import Installation

BATCH = 200


def copies(record, changes):
    values = {field.attname: getattr(record, field.attname) for field in record._meta.concrete_fields}
    return type(record).objects.bulk_create(type(record)(**values | {"id": None} | each) for each in changes)


def multiply(certificate, numbers):
    from labcal.audit.services import Event, log_all, snapshot
    from labcal.runs.models import Point
    from labcal.runs.trail import ENTERED, fingerprint, listed

    runs = copies(certificate.run, [{} for _ in numbers])
    events = [Event(run, "Changed", after=snapshot(run)) for run in runs for _ in range(10)]
    for point in certificate.run.load_points():
        points = copies(point, [{"run_id": run.pk, "evaluation_id": None} for run in runs])
        of_points = [{"point_id": each.pk} for each in points]
        readings = zip(*(copies(each, of_points) for each in point.current_readings), strict=True)
        for run, twin, evaluation, row in zip(runs, points, copies(point.evaluation, of_points), readings, strict=True):
            twin.evaluation = evaluation
            events += [
                Event(run, ENTERED, after=listed(row)),
                Event(evaluation, "Evaluated", after=fingerprint(evaluation)),
            ]
        Point.objects.bulk_update(points, ["evaluation"])
    pdfs, dccs = (copies(file, [{} for _ in numbers]) for file in (certificate.file, certificate.dcc))
    changes = [
        {
            "run_id": run.pk,
            "file_id": pdf.pk,
            "dcc_id": dcc.pk,
            "calibration_id": None,
            "sequence": n,
            "number": f"C{n}",
        }
        for n, run, pdf, dcc in zip(numbers, runs, pdfs, dccs, strict=True)
    ]
    created = (*pdfs, *dccs, *copies(certificate, changes))
    log_all([*events, *(Event(each, "Created", after=snapshot(each)) for each in created)], by=None)


def timed(installation, *arguments):
    def used():
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    start, before = time.perf_counter(), used()
    command = [Path(sys.executable).with_name("labcal"), *arguments]
    subprocess.run(command, env=installation.environment, check=True)
    print(f"{arguments[0]}: {time.perf_counter() - start:.1f} s, {used() - before:.1f} s of processor", flush=True)


def main(count):
    with scratch_laboratory() as lab:
        from labcal.audit.services import service

        certificate, home = lab.issued(), Path(os.environ["LABCAL_HOME"])
        for first in range(2, count + 1, BATCH):
            service(multiply)(certificate, range(first, min(first + BATCH, count + 1)))
        timed(Installation(home), "audit")
        timed(Installation(home), "backup", home / "backup.zip")
        print(f"{count} certificates: {(home / 'backup.zip').stat().st_size / 1e6:.0f} MB")
        timed(Installation(home / "restored"), "restore", home / "backup.zip")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 5000)
