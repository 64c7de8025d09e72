"""Keeping `Instrument.due_on`, inside whichever service saves a calibration or a certificate."""

from typing import Any

from django.db.models import F

from labcal.certificates.models import Certificate
from labcal.instruments.models import Instrument
from labcal.traceability.models import Calibration


def latest_calibration(instrument_id: int) -> Calibration | None:
    holding = Calibration.objects.filter(instrument=instrument_id, is_void=False)
    return holding.select_related("instrument", "certificate__run__item__order").first()


def agreed_certificate(calibration: Calibration) -> Certificate | None:
    """Its certificate, if a customer agreed an interval for that work."""
    certificate: Certificate | None = getattr(calibration, "certificate", None)
    return certificate if certificate and calibration.instrument.owner_id and certificate.run.due_on else None


def refresh_due_date(*, instance: Calibration | Certificate, **_signal: Any) -> None:
    """The end of the agreed interval, or else of the latest calibration's validity, or else the imported date."""
    instrument_id = instance.instrument_id if isinstance(instance, Calibration) else instance.run.instrument_id
    due_on: Any = F("imported_due_on")
    if calibration := latest_calibration(instrument_id):
        certificate = agreed_certificate(calibration)
        due_on = certificate.run.due_on if certificate else calibration.valid_until
    Instrument.objects.filter(pk=instrument_id).update(due_on=due_on)
