"""The guard in front of every change to a run's content."""

from django.core.exceptions import ValidationError
from django.db.models import F
from django.utils.translation import gettext as _

from labcal.accounts.access import require_role
from labcal.accounts.models import Role, User
from labcal.runs.models import Run


def require_open(run: Run, *, by: User) -> None:
    """Refresh the run, and refuse unless this person may change it."""
    require_role(by, Role.TECHNICIAN)
    run.refresh_from_db()
    if not run.is_editable:
        raise ValidationError(
            _("%(run)s is “%(state)s” and cannot be changed.") % {"run": run, "state": run.get_state_display()}
        )


def begin_edit(run: Run, *, by: User) -> None:
    """Count the change, and note who had a hand in it."""
    Run.objects.filter(pk=run.pk).update(version=F("version") + 1)
    require_open(run, by=by)
    run.contributors.add(by)
