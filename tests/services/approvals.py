"""Run as a program on a new installation: approve runs from many threads at once, while some renderings fail."""

import json
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from threading import Barrier
from unittest import mock

from labcal.site.bootstrap import migrate, open_home

RUNS = 5
SEAL = "labcal.certificates.proof.sealing.seal"


def main():
    from django.core.exceptions import ValidationError
    from django.db import connections

    from labcal.audit.verification import faults
    from labcal.certificates import services
    from labcal.certificates.models import Certificate
    from labcal.jobs.runner import run_until_idle
    from labcal.runs.models import Run
    from tests.documents import blank_seal
    from tests.laboratory import Lab

    lab, start = Lab(), Barrier(2 * RUNS)
    ids = [lab.submitted().pk for _ in range(RUNS)]

    def approve(pk):
        run = Run.objects.get(pk=pk)
        start.wait()
        try:
            return bool(services.approve_and_issue(run, by=lab.signatory))
        except ValidationError:
            return False
        finally:
            connections.close_all()

    with ThreadPoolExecutor(2 * RUNS) as pool:
        approvals = sum(pool.map(approve, 2 * ids))

    calls = count()

    def every_other_time(certificate):
        if next(calls) % 2:
            raise OSError("The disk is full")
        return blank_seal(certificate)

    with mock.patch(SEAL, every_other_time):
        run_until_idle()
    waiting = list(Certificate.objects.filter(file=None))
    for certificate in waiting:
        services.render_again(certificate, by=lab.signatory)
    with mock.patch(SEAL, blank_seal):
        run_until_idle()
    sequences = sorted(Certificate.objects.issued().values_list("sequence", flat=True))
    print(json.dumps({"approvals": approvals, "failed": len(waiting), "issued": sequences, "faults": list(faults())}))


if __name__ == "__main__":
    open_home()
    migrate()
    main()
