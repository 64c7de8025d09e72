from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from labcal.accounts.access import approval_action, require_role
from labcal.accounts.models import Role, User
from labcal.audit.services import save, service
from labcal.procedures.checks import faults
from labcal.procedures.definition import Definition
from labcal.procedures.models import Procedure, Revision
from labcal.ui.refusals import refuse_if

AUTHORS = (Role.TECHNICIAN, Role.QUALITY)
State = Revision.State


def _require_state(revision: Revision, state: Revision.State) -> None:
    revision.reload()
    if revision.state != state:
        raise ValidationError(
            _("%(revision)s is “%(state)s”, and this needs it to be “%(needed)s”.")
            % {"revision": revision.reference, "state": revision.get_state_display(), "needed": state.label}
        )


def _new_draft(procedure: Procedure, number: int, definition: Definition, by: User) -> Revision:
    revision = Revision(procedure=procedure, number=number, document=definition.to_document())
    save(revision, by=by)
    revision.authors.add(by)
    return revision


@service
def create_procedure(code: str, definition: Definition, *, by: User) -> Revision:
    require_role(by, *AUTHORS)
    refuse_if(faults(definition))
    procedure = Procedure(code=code)
    save(procedure, by=by)
    return _new_draft(procedure, 1, definition, by)


@service
def revise(procedure: Procedure, *, by: User) -> Revision:
    """A new draft, copied from the latest revision."""
    require_role(by, *AUTHORS)
    latest = procedure.revisions.latest("number")
    if latest.state in (State.DRAFT, State.IN_REVIEW):
        raise ValidationError(_("%(revision)s is still open. Finish it first.") % {"revision": latest.reference})
    return _new_draft(procedure, latest.number + 1, latest.definition, by)


@service
def edit_draft(revision: Revision, definition: Definition, *, by: User) -> None:
    require_role(by, *AUTHORS)
    _require_state(revision, State.DRAFT)
    refuse_if(faults(definition))
    revision.document = definition.to_document()
    save(revision, by=by)
    revision.authors.add(by)


@service
def send_for_review(revision: Revision, *, by: User) -> None:
    require_role(by, *AUTHORS)
    _require_state(revision, State.DRAFT)
    revision.state = State.IN_REVIEW
    save(revision, gettext_noop("Sent for review"), by=by)


@service
def return_revision(revision: Revision, *, reason: str, by: User) -> None:
    require_role(by, Role.QUALITY)
    _require_state(revision, State.IN_REVIEW)
    revision.state = State.DRAFT
    save(revision, gettext_noop("Returned"), by=by, reason=reason)


@service
def approve_revision(revision: Revision, *, by: User) -> None:
    """It replaces the revision that was approved before it."""
    require_role(by, Role.QUALITY)
    _require_state(revision, State.IN_REVIEW)
    action = approval_action(own_work=revision.authors.contains(by))
    for earlier in revision.procedure.revisions.filter(state=State.APPROVED):
        retire_revision(earlier, reason="", by=by)
    revision.state, revision.approved_by, revision.approved_on = State.APPROVED, by, timezone.localdate()
    save(revision, action, by=by)


@service
def retire_revision(revision: Revision, *, reason: str, by: User) -> None:
    require_role(by, Role.QUALITY)
    _require_state(revision, State.APPROVED)
    revision.state = State.RETIRED
    save(revision, gettext_noop("Retired"), by=by, reason=reason)
