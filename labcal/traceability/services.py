from collections.abc import Iterable, Sequence

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from labcal.accounts.access import require_role
from labcal.accounts.models import Role, User
from labcal.audit.services import log, save, service, snapshot, store_file
from labcal.traceability.models import Calibration, Row
from labcal.traceability.signals import calibration_recorded, calibration_voided
from labcal.ui.uploads import Upload

RECORDERS = (Role.TECHNICIAN, Role.QUALITY)
TABLE_RECORDED = gettext_noop("Table recorded")


@service
def record_outside_calibration(
    calibration: Calibration,
    rows: Sequence[Row],
    *,
    file: Upload | None = None,
    originals: Sequence[Upload] = (),
    by: User,
) -> None:
    require_role(by, *RECORDERS)
    if calibration.date > timezone.localdate():
        raise ValidationError({"date": _("The date of calibration is in the future.")})
    if not calibration.valid_until:
        raise ValidationError({"valid_until": _("Say until when the laboratory relies on this calibration.")})
    if not rows:
        raise ValidationError(_("The table is empty. Enter at least one line of the certificate."))
    if calibration.instrument.calibrations.filter(number=calibration.number, is_void=False).exists():
        raise ValidationError({"number": _("This certificate is already recorded. To correct it, void it first.")})
    if file:
        if not file.is_pdf:
            raise ValidationError({"pdf": _("%(name)s is not a PDF file.") % {"name": file.name}})
        calibration.file = store_file(file.name, file.content, by=by)
    calibration.external = True
    add_calibration(calibration, rows, rests_on=(), by=by)
    if _are_corrections_taken_for_values(rows):
        raise ValidationError(
            _("Every value is far smaller than its nominal value. If these are corrections or errors, say so.")
        )
    if stored := [store_file(each.name, each.content, by=by) for each in originals]:
        calibration.originals.set(stored)
        log(calibration, gettext_noop("Original files kept"), by=by, after={"originals": [each.pk for each in stored]})


def _are_corrections_taken_for_values(rows: Sequence[Row]) -> bool:
    telling = [row for row in rows if row.has_correction and row.nominal_in(row.unit)]
    return bool(telling) and all(abs(row.value()) < abs(row.nominal_in(row.figure_unit)) / 10 for row in telling)


def add_calibration(calibration: Calibration, rows: Sequence[Row], *, rests_on: Iterable[int], by: User) -> None:
    """The writing that an outside certificate and one issued here share. Call it from a service."""
    save(calibration, by=by)
    for row in rows:
        row.calibration = calibration
        row.full_clean()
    Row.objects.bulk_create(rows)
    parents = sorted(rests_on)
    calibration.rests_on.set(parents)
    table = {"rows": [snapshot(row) for row in rows], "rests_on": parents}
    log(calibration, TABLE_RECORDED, by=by, after=table)
    calibration_recorded.send(Calibration, calibration=calibration, by=by)


@service
def void_calibration(calibration: Calibration, *, reason: str, by: User) -> None:
    """For an outside certificate that was entered wrongly. What was issued on it keeps its figures."""
    require_role(by, Role.QUALITY)
    calibration.refresh_from_db()
    if not calibration.external:
        raise ValidationError(_("This record follows its certificate, which was issued here."))
    if not reason.strip():
        raise ValidationError({"reason": _("Say why the record is wrong.")})
    calibration.is_void = True
    save(calibration, gettext_noop("Voided"), by=by, reason=reason)
    calibration_voided.send(Calibration, calibration=calibration, by=by)
