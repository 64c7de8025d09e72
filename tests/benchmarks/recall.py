"""Finding all that rests on one standard, among 100,000 certificates in a chain ten deep."""

import statistics
import time

from tests.benchmarks.scratch import on_both_databases, scratch_laboratory

DEPTH = 10


def grow(lab, against, count):
    """`count` certificates of new instruments, resting on the calibration `against`. Returns the last calibration."""
    from labcal.certificates.models import Certificate
    from labcal.instruments.models import Instrument
    from labcal.runs.models import Item, Run, StandardUsed, WorkOrder
    from labcal.traceability.models import Calibration

    def insert(model, fields):
        return model.objects.bulk_create([model(**each) for each in fields], batch_size=2000)

    day, order = against.date, WorkOrder.objects.create(customer=lab.customer)
    instruments = insert(Instrument, ({"code": f"B-{next(lab.numbers)}", "owner": lab.customer} for _ in range(count)))
    items = insert(Item, ({"order": order, "instrument": each} for each in instruments))
    work = {"revision": lab.voltmeter_procedure, "technician": lab.technician, "state": "approved", "performed_on": day}
    runs = insert(Run, ({"item": each, "instrument": each.instrument, **work} for each in items))
    insert(StandardUsed, ({"run": run, "instrument": against.instrument, "calibration": against} for run in runs))
    records = insert(Calibration, ({"instrument": each, "external": False, "date": day} for each in instruments))
    issue = {"year": day.year, "issued_on": day, "authorised_by": lab.signatory}
    insert(
        Certificate,
        (
            {"run": run, "calibration": record, "sequence": run.pk, "number": str(run.pk), **issue}
            for run, record in zip(runs, records, strict=True)
        ),
    )
    return records[-1]


def measure(**variables):
    with scratch_laboratory(**variables) as lab:
        from django.db import connection
        from django.test.utils import CaptureQueriesContext

        from labcal.quality.recall.downstream import runs_resting_on

        levels = [lab.calibrator.calibrations.get()]
        for _ in range(DEPTH):
            levels.append(grow(lab, levels[-1], 1))
        for each_level in (999, 9000):
            for level in levels[:DEPTH]:
                grow(lab, level, each_level)
            connection.cursor().execute("ANALYZE")
            times = []
            for _ in range(5):
                with CaptureQueriesContext(connection) as queries:
                    start = time.perf_counter()
                    found = list(runs_resting_on(lab.calibrator).values_list("pk", flat=True))
                    times.append(time.perf_counter() - start)
            print(
                f"{connection.vendor:<11}{len(found):>7} certificates "
                f"{statistics.median(times):6.2f} s {len(queries)} query"
            )


if __name__ == "__main__":
    on_both_databases(measure)
