"""All the runs that rest on a standard, at any depth, in one query."""

import datetime

from django.db.models import QuerySet
from django.db.models.expressions import RawSQL

from labcal.instruments.models import Instrument
from labcal.runs.models import Run

# A run is tied to its standards' calibrations when it is submitted. One that is still open rests on a calibration if
# it names that instrument and is not older. UNION drops runs that are reached twice.
DOWNSTREAM = """
WITH RECURSIVE resting(run_id) AS (
    SELECT used.run_id
    FROM runs_standardused used JOIN runs_run run ON run.id = used.run_id
    WHERE used.instrument_id = %s AND run.performed_on >= %s AND run.performed_on <= %s
  UNION
    SELECT used.run_id
    FROM resting
    JOIN certificates_certificate certificate ON certificate.run_id = resting.run_id
    JOIN traceability_calibration calibration ON calibration.id = certificate.calibration_id
    JOIN runs_standardused used ON used.instrument_id = calibration.instrument_id
    WHERE used.calibration_id = calibration.id OR EXISTS (
        SELECT 1 FROM runs_run run
        WHERE run.id = used.run_id AND run.state IN ('draft', 'returned') AND run.performed_on >= calibration.date
        AND NOT EXISTS (
            SELECT 1 FROM traceability_calibration later
            WHERE later.instrument_id = calibration.instrument_id AND NOT later.is_void
            AND later.date > calibration.date AND later.date <= run.performed_on
        )
    )
)
SELECT run_id FROM resting
"""


def runs_resting_on(
    instrument: Instrument, since: datetime.date | None = None, until: datetime.date | None = None
) -> QuerySet[Run]:
    """The runs that used the standard between two dates, both included, and all that rests on their certificates."""
    period = [since or datetime.date.min, until or datetime.date.max]
    return Run.objects.filter(pk__in=RawSQL(DOWNSTREAM, [instrument.pk, *period]))
