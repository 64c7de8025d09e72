"""For the apps above this one, which it cannot import."""

from django.dispatch import Signal

calibration_recorded = Signal()
"""Sent with `calibration` and `by`, inside the service that recorded it."""

calibration_voided = Signal()
"""Sent with `calibration` and `by`, inside the service that voided it."""
