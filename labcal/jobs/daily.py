"""Work that is done once a day."""

from django.utils import timezone

from labcal.audit.services import service
from labcal.jobs.models import Day
from labcal.jobs.services import enqueue

DAILY: set[str] = set()
"""The kinds of job to start each day. An app adds its own in its `tasks.py`."""


def start_daily_jobs() -> bool:
    """Any process may call this, as often as it likes. It is true for the one call of the day that queues the jobs."""
    return not Day.objects.filter(date=timezone.localdate()).exists() and _start()


@service
def _start() -> bool:
    day, is_first = Day.objects.get_or_create(date=timezone.localdate())
    if is_first:
        for kind in sorted(DAILY):
            enqueue(kind, day, by=None)
    return is_first
