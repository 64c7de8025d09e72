from collections.abc import Mapping
from itertools import count

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from labcal.accounts.access import approval_action, require_role
from labcal.accounts.models import Role, User
from labcal.audit.services import log, save, service, snapshot
from labcal.metrology import parse_budget
from labcal.procedures.checks import faults
from labcal.procedures.definition import Definition
from labcal.procedures.models import Acceptance, Comment, Procedure, Revision
from labcal.procedures.review.findings import findings_of
from labcal.ui.refusals import engine_refusals, refuse_if

AUTHORS = (Role.TECHNICIAN, Role.QUALITY)
State = Revision.State


def _require_state(revision: Revision, state: Revision.State) -> None:
    revision.reload()
    if revision.state != state:
        raise ValidationError(
            _("%(revision)s is “%(state)s”, and this needs it to be “%(needed)s”.")
            % {"revision": revision.reference, "state": revision.get_state_display(), "needed": state.label}
        )


def _write(revision: Revision, definition: Definition, by: User) -> None:
    """A draft may lack anything, but its pages must be able to read its budgets."""
    for function in definition.functions:
        with engine_refusals(function.name):
            parse_budget(function.budget)
    revision.document = definition.to_document()
    vars(revision).pop("definition", None)
    save(revision, by=by)
    revision.authors.add(by)


def _new_draft(procedure: Procedure, number: int, definition: Definition, by: User) -> Revision:
    revision = Revision(procedure=procedure, number=number)
    _write(revision, definition, by)
    return revision


def _name(procedure: Procedure, code: str, by: User) -> None:
    if Procedure.objects.filter(code__iexact=code).exclude(pk=procedure.pk).exists():
        raise ValidationError(
            {"code": _("Another procedure has the code %(code)s. Choose a different one.") % {"code": code}}
        )
    procedure.code = code
    save(procedure, by=by)


@service
def create_procedure(code: str, definition: Definition, *, by: User) -> Revision:
    require_role(by, *AUTHORS)
    procedure = Procedure()
    _name(procedure, code, by)
    return _new_draft(procedure, 1, definition, by)


@service
def copy_procedure(code: str, definition: Definition, *, by: User) -> Revision:
    """Under `code`, or the next free one: MM-02 after MM-01."""
    taken = {each.casefold() for each in Procedure.objects.values_list("code", flat=True)}
    stem = code.rstrip("0123456789")
    digits = code.removeprefix(stem)
    later = (f"{stem if digits else stem + '-'}{number:0{len(digits)}}" for number in count(int(digits or 1) + 1))
    free = code if code.casefold() not in taken else next(each for each in later if each.casefold() not in taken)
    return create_procedure(free, definition, by=by)


@service
def revise(procedure: Procedure, *, by: User) -> Revision:
    """A new draft, copied from the latest revision."""
    require_role(by, *AUTHORS)
    latest = procedure.revisions.latest("number")
    if latest.is_open:
        raise ValidationError(_("%(revision)s is still open. Finish it first.") % {"revision": latest.reference})
    return _new_draft(procedure, latest.number + 1, latest.definition, by)


@service
def edit_draft(revision: Revision, definition: Definition, *, code: str = "", by: User) -> None:
    require_role(by, *AUTHORS)
    _require_state(revision, State.DRAFT)
    if code and code != revision.procedure.code:
        if revision.number > 1:
            raise ValidationError({"code": _("A revision was approved under this code, so the code stays.")})
        _name(revision.procedure, code, by)
    _write(revision, definition, by)


@service
def discard_draft(revision: Revision, *, reason: str, by: User) -> None:
    """The audit trail keeps what it held. A first draft takes its procedure with it, which frees the code."""
    require_role(by, *AUTHORS)
    _require_state(revision, State.DRAFT)
    for record in (revision, revision.procedure) if revision.number == 1 else (revision,):
        log(record, gettext_noop("Discarded"), by=by, before=snapshot(record), reason=reason)
        record.delete()


@service
def send_for_review(revision: Revision, *, by: User) -> None:
    require_role(by, *AUTHORS)
    _require_state(revision, State.DRAFT)
    refuse_if(faults(revision.definition))
    revision.state = State.IN_REVIEW
    save(revision, gettext_noop("Sent for review"), by=by)


@service
def add_comment(revision: Revision, text: str, *, by: User) -> None:
    require_role(by, *AUTHORS)
    revision.reload()
    if not revision.is_open:
        raise ValidationError(
            _("The review of %(revision)s is over. Start a new revision.") % {"revision": revision.reference}
        )
    save(Comment(revision=revision, author=by, text=text.strip()), by=by)


@service
def return_revision(revision: Revision, *, reason: str, by: User) -> None:
    require_role(by, Role.QUALITY)
    _require_state(revision, State.IN_REVIEW)
    save(Comment(revision=revision, author=by, text=reason.strip(), is_return=True), by=by)
    revision.state = State.DRAFT
    save(revision, gettext_noop("Returned"), by=by, reason=reason)


@service
def accept_findings(revision: Revision, reasons: Mapping[str, str], *, by: User) -> None:
    """`reasons` are by each finding's fingerprint."""
    require_role(by, Role.QUALITY)
    _require_state(revision, State.IN_REVIEW)
    approval_action(own_work=revision.authors.contains(by))
    still_open = {each.fingerprint: each for each in findings_of(revision) if not each.acceptance}
    for fingerprint, reason in reasons.items():
        if fingerprint not in still_open:
            raise ValidationError(_("A finding was mended or accepted meanwhile. Read the findings again."))
        finding = still_open[fingerprint]
        acceptance = Acceptance(
            revision=revision,
            fingerprint=fingerprint,
            function=finding.function,
            code=finding.code,
            message=finding.message.to_dict(),
            reason=reason.strip(),
            accepted_by=by,
        )
        save(acceptance, by=by)
        log(revision, gettext_noop("Finding accepted"), by=by, after={"code": finding.code}, reason=reason)


@service
def approve_revision(revision: Revision, *, seen: str = "", by: User) -> None:
    """It replaces the revision that was approved before it. `seen` is the fingerprint of what the reviewer read."""
    require_role(by, Role.QUALITY)
    _require_state(revision, State.IN_REVIEW)
    action = approval_action(own_work=revision.authors.contains(by))
    if seen and seen != revision.fingerprint:
        raise ValidationError(
            _("%(revision)s has changed since you opened it. Read it again.") % {"revision": revision.reference}
        )
    refuse_if(faults(revision.definition))
    findings = findings_of(revision)
    refuse_if(
        _("%(function)s: the finding “%(code)s” is open. Accept it with a reason, or return the revision to be mended.")
        % {"function": each.function, "code": each.code}
        for each in findings
        if not each.acceptance
    )
    for lapsed in revision.acceptances.exclude(fingerprint__in=[each.fingerprint for each in findings]):
        log(lapsed, gettext_noop("Lapsed"), by=by, before=snapshot(lapsed))
        lapsed.delete()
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
