"""Giving up an open run. It keeps its number and its readings."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from labcal.accounts.access import require_role
from labcal.accounts.models import Role, User
from labcal.audit.models import Entry
from labcal.audit.services import save, service
from labcal.runs.models import Run
from labcal.runs.orders.services import AGREED, follow_runs

CANCELLERS = (Role.TECHNICIAN, Role.QUALITY, Role.SIGNATORY)


@service
def cancel_run(run: Run, *, reason: str, by: User) -> None:
    require_role(by, *CANCELLERS)
    run.refresh_from_db()
    if not run.is_editable:
        raise ValidationError(
            _("%(run)s is “%(state)s”. Only a draft or a returned run can be cancelled.")
            % {"run": run, "state": run.get_state_display()}
        )
    if not reason.strip():
        raise ValidationError({"reason": _("Say why the run is given up.")})
    run.state, run.cancellation_reason, run.version = Run.State.CANCELLED, reason, run.version + 1
    save(run, gettext_noop("Cancelled"), by=by, reason=reason)
    if run.amends_id:
        _restore_agreement(run, by)
    follow_runs(run.item, by)


def _restore_agreement(amendment: Run, by: User) -> None:
    """It shares its item with the certificate that stays in force, so what it changed there is taken back."""
    item, begun = amendment.item, Entry.objects.about(amendment).earliest("number")
    item.refresh_from_db()
    for entry in Entry.objects.about(item).filter(number__gt=begun.number).order_by("-number"):
        for name in entry.before.keys() & AGREED:
            setattr(item, name, entry.before[name])
    save(item, by=by, reason=amendment.cancellation_reason)
