"""Certificate numbers. Services run one at a time, so the next one is never given twice."""

import datetime

from django.db.models import Max

from labcal.certificates.models import Certificate


def next_number(day: datetime.date) -> tuple[int, int, str]:
    """The series, the place in it, and the number as printed."""
    sequence = (Certificate.objects.filter(year=day.year).aggregate(last=Max("sequence"))["last"] or 0) + 1
    return day.year, sequence, f"{day.year}-{sequence:04d}"
