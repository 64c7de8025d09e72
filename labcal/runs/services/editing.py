"""The guard in front of every change to a run's content."""

from django.core.exceptions import ValidationError
from django.db.models import F
from django.utils.translation import gettext as _

from labcal.accounts.access import require_role
from labcal.accounts.models import Role, User
from labcal.runs.models import Run


def begin_edit(run: Run, *, by: User) -> None:
    """Refresh the run, refuse unless it is open, and note who had a hand in it."""
    require_role(by, Role.TECHNICIAN)
    Run.objects.filter(pk=run.pk).update(version=F("version") + 1)
    run.refresh_from_db()
    if not run.is_editable:
        raise ValidationError(
            _("%(run)s is “%(state)s” and cannot be changed.") % {"run": run, "state": run.get_state_display()}
        )
    run.contributors.add(by)


def require_version(run: Run, seen: int) -> None:
    if not Run.objects.filter(pk=run.pk, version=seen).exists():
        raise ValidationError(
            _(
                "Somebody saved this run after you opened it, so your changes were not saved. "
                "They are still on this page: open the run in another tab and enter them there."
            )
        )
