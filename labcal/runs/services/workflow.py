"""Draft → submitted → approved, or returned with a comment."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from labcal.accounts.access import approval_action, require_role
from labcal.accounts.models import Role, User
from labcal.audit.services import save, service
from labcal.runs.models import Run
from labcal.runs.orders.services import follow_runs
from labcal.runs.readiness import Readiness
from labcal.runs.services.editing import begin_edit
from labcal.ui.refusals import refuse_if


@service
def submit_run(run: Run, *, by: User) -> None:
    begin_edit(run, by=by)
    readiness = Readiness(run)
    refuse_if(readiness.obstacles())
    for used in run.standards.all():
        used.calibration = readiness.resolver.standard(used.need).calibration
        save(used, by=by)
    run.state, run.return_comment = Run.State.SUBMITTED, ""
    save(run, gettext_noop("Submitted"), by=by)


def _begin_review(run: Run, by: User) -> None:
    require_role(by, Role.SIGNATORY)
    run.refresh_from_db()
    if run.state != Run.State.SUBMITTED:
        raise ValidationError(
            _("%(run)s is “%(state)s”, and is not waiting for approval.")
            % {"run": run, "state": run.get_state_display()}
        )


@service
def return_run(run: Run, *, reason: str, by: User) -> None:
    _begin_review(run, by)
    if not reason.strip():
        raise ValidationError({"reason": _("Tell the technician what to mend.")})
    run.state, run.return_comment = Run.State.RETURNED, reason
    save(run, gettext_noop("Returned"), by=by, reason=reason)


@service
def approve_run(run: Run, *, seen: int | None = None, by: User) -> None:
    """`seen` is the version that the signatory looked at.

    The records are checked again: a standard may have been withdrawn since the run was submitted.
    """
    _begin_review(run, by)
    if seen not in (None, run.version):
        raise ValidationError(_("The run changed after you opened it. Look at it again before you approve."))
    action = approval_action(own_work=run.contributors.contains(by))
    refuse_if(Readiness(run).obstacles())
    run.state = Run.State.APPROVED
    save(run, action, by=by)
    follow_runs(run.item, by)
