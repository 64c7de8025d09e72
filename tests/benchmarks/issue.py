"""From approval to the signed PDF, against WeasyPrint's own time. CPU seconds, interleaved, least of five."""

import gc
import time
from collections import defaultdict
from unittest.mock import patch

from tests.benchmarks.scratch import scratch_laboratory

SIZES = (20, 200)
ROUNDS = 5


def submitted(lab, count):
    from tests.laboratory import voltmeter_definition

    points = [f"{1 + 9 * n / (count - 1):.3f}" for n in range(count)]
    source = lab.standard(f"S-{next(lab.numbers)}")
    lab.calibrate(source, [(point, point, "0.2 mV") for point in points])
    readings = {"V_ind": [" ".join(f"{float(point) + step / 1000:.3f}" for step in (0, 1, 3)) for point in points]}
    revision = lab.procedure(voltmeter_definition(points=points))
    return lab.submitted(None, revision, standards={"source": source}, readings=readings)


def measure(lab, run):
    """Each step is rolled back, so that one run serves for every round."""
    from django.db import transaction

    from labcal.certificates import document
    from labcal.certificates.proof import sealing

    times = {}

    def timed(name, work):
        def call(*args, **options):
            start = time.process_time()
            outcome = work(*args, **options)
            times[name] = time.process_time() - start
            return outcome

        return call

    with transaction.atomic():
        run.refresh_from_db()
        gc.collect()
        with patch.object(sealing, "seal", timed("sealed", sealing.seal)):
            certificate = timed("whole", lab.issue)(run)
        assert certificate.file_id
        gc.collect()
        with patch.object(document, "html_to_pdf", timed("weasyprint", document.html_to_pdf)):
            timed("plain", document.render_certificate)(certificate)
        transaction.set_rollback(True)
    return times


def main():
    with scratch_laboratory() as lab:
        runs = {count: submitted(lab, count) for count in SIZES}
        measure(lab, runs[SIZES[0]])  # fonts and imports load once in a process
        samples = defaultdict(list)
        for _ in range(ROUNDS):
            for count, run in runs.items():
                for name, seconds in measure(lab, run).items():
                    samples[count, name].append(seconds)
    times = {key: min(seconds) for key, seconds in samples.items()}
    for count in SIZES:
        own, whole = times[count, "weasyprint"], times[count, "whole"]
        added = times[count, "sealed"] - times[count, "plain"]
        print(f"{count} points: WeasyPrint {own:.2f} s, proof {added:.2f} s ({added / own:.0%}), in all {whole:.2f} s")
    print(f"Ten times the points: {times[SIZES[1], 'whole'] / times[SIZES[0], 'whole']:.1f} times the time")


if __name__ == "__main__":
    main()
