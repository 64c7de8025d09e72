"""Run as a program on a new installation: start and approve runs from many threads at once; some renderings fail."""

import json
from concurrent.futures import ThreadPoolExecutor
from functools import partial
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
    from labcal.runs.services import starting
    from tests.documents import blank_seal
    from tests.laboratory import Lab, days_ago

    lab, start = Lab(), Barrier(2 * RUNS)
    ids = [lab.submitted().pk for _ in range(RUNS)]

    def at_once(change, records):
        """How many of the changes were not refused."""

        def attempt(record):
            start.wait()
            try:
                return bool(change(record))
            except ValidationError:
                return False
            finally:
                connections.close_all()

        with ThreadPoolExecutor(2 * RUNS) as pool:
            return sum(pool.map(attempt, records))

    approvals = at_once(
        partial(services.approve_and_issue, by=lab.signatory), [Run.objects.get(pk=pk) for pk in 2 * ids]
    )
    instrument, today = lab.instrument(), days_ago(0)
    items = [starting.item_to_start(instrument) for _ in 2 * ids]
    for item in items:
        item.condition = "Good"
    starts = at_once(lambda item: starting.start_once(item, lab.voltmeter_procedure, today, by=lab.technician), items)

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
    counts = {"starts": starts, "approvals": approvals, "failed": len(waiting)}
    print(json.dumps({**counts, "issued": sequences, "faults": list(faults())}))


if __name__ == "__main__":
    open_home()
    migrate()
    main()
