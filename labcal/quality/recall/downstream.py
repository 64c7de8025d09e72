"""All the runs that rest on a standard, at any depth, in one query."""

import datetime

from django.db.models import QuerySet
from django.db.models.expressions import RawSQL

from labcal.instruments.models import Instrument
from labcal.runs.models import Run

# A run is tied to its standards' calibrations when it is submitted. One that is still open rests on those in force
# on its date, which the second SELECT finds.
DOWNSTREAM = """
WITH RECURSIVE resting(run_id) AS (
    SELECT used.run_id
    FROM runs_standardused used JOIN runs_run run ON run.id = used.run_id
    WHERE used.instrument_id = %s AND run.performed_on >= %s AND run.performed_on <= %s
  UNION
    SELECT used.run_id
    FROM resting
    JOIN certificates_certificate certificate ON certificate.run_id = resting.run_id
    JOIN runs_standardused used ON used.calibration_id = certificate.calibration_id
)
SELECT run_id FROM resting
UNION ALL
SELECT run.id
FROM runs_run run
JOIN runs_standardused used ON used.run_id = run.id
JOIN certificates_certificate certificate ON certificate.calibration_id = (
    SELECT id FROM traceability_calibration
    WHERE instrument_id = used.instrument_id AND NOT is_void AND date <= run.performed_on
    ORDER BY date DESC, id DESC LIMIT 1
)
WHERE run.state IN ('draft', 'returned') AND certificate.run_id IN (SELECT run_id FROM resting)
"""


def runs_resting_on(
    instrument: Instrument, since: datetime.date | None = None, until: datetime.date | None = None
) -> QuerySet[Run]:
    """The runs that used the standard between two dates, both included, and all that rests on their certificates."""
    period = [since or datetime.date.min, until or datetime.date.max]
    return Run.objects.filter(pk__in=RawSQL(DOWNSTREAM, [instrument.pk, *period])).exclude(state=Run.State.CANCELLED)
