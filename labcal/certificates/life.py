"""What may happen to a certificate after its issue. Its file is never touched."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from labcal.accounts.access import require_role
from labcal.accounts.models import Role, User
from labcal.audit.services import save, service
from labcal.certificates.models import Certificate
from labcal.certificates.portal.notices import tell_of_withdrawal
from labcal.runs.models import Run
from labcal.runs.services.amending import Corrections, copy_for_amendment
from labcal.traceability.models import Calibration
from labcal.traceability.signals import calibration_voided

AMENDERS = (Role.TECHNICIAN, Role.QUALITY, Role.SIGNATORY)
State = Certificate.State


def _require(certificate: Certificate, reason: str, *states: Certificate.State) -> None:
    certificate.refresh_from_db()
    names = {"number": certificate.number, "state": certificate.get_state_display()}
    if not certificate.file_id:
        raise ValidationError(_("Certificate %(number)s is not issued yet.") % names)
    if certificate.state not in states:
        raise ValidationError(_("Certificate %(number)s is already “%(state)s”.") % names)
    if not reason.strip():
        raise ValidationError({"reason": _("Give the reason: the customer will read it.")})


@service
def withdraw_certificate(certificate: Certificate, *, reason: str, by: User) -> None:
    require_role(by, Role.SIGNATORY)
    _require(certificate, reason, State.VALID)
    certificate.state, certificate.withdrawal_reason = State.WITHDRAWN, reason
    save(certificate, gettext_noop("Withdrawn"), by=by, reason=reason)
    _announce(_void(certificate, reason, by), by)
    tell_of_withdrawal(certificate, by=by)


@service
def start_replacement(
    certificate: Certificate, *, reason: str, corrections: Corrections | None = None, by: User
) -> Run:
    require_role(by, *AMENDERS)
    _require(certificate, reason, State.VALID, State.WITHDRAWN)
    if started := certificate.run.amendments.exclude(state=Run.State.CANCELLED).first():
        raise ValidationError(_("Its replacement is already under way, as %(run)s.") % {"run": started})
    return copy_for_amendment(certificate.run, reason, corrections or {}, by=by)


def supersede(original: Certificate, replacement: Certificate, *, by: User) -> None:
    """Called by the service that issues the replacement."""
    reason = replacement.run.amendment
    original.state = State.REPLACED
    save(original, gettext_noop("Replaced"), by=by, reason=reason)
    same = _figures(original.calibration) == _figures(replacement.calibration)
    voided = _void(original, reason, by, superseded=same)
    # A replacement that follows from a recall needs no second one.
    if not any(point.corrections for point in replacement.run.points.all()):
        _announce(voided, by)


def _figures(calibration: Calibration | None) -> list[object]:
    return list(calibration.rows.values_list("function", "nominal", "figure", "expanded")) if calibration else []


def _void(certificate: Certificate, reason: str, by: User, *, superseded: bool = False) -> list[Calibration]:
    """Returns the records that no longer hold: its own, and those of earlier certificates with the same figures."""
    calibration = certificate.calibration
    if calibration is None or (calibration.is_void and not calibration.is_superseded):
        return []
    calibration.is_void, calibration.is_superseded = True, superseded
    save(calibration, gettext_noop("Voided"), by=by, reason=reason)
    if superseded:
        return []
    return [calibration, *(_void(certificate.replaces, reason, by) if certificate.replaces else [])]


def _announce(voided: list[Calibration], by: User) -> None:
    for calibration in voided:
        calibration_voided.send(Calibration, calibration=calibration, by=by)
