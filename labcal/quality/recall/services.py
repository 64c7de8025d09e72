import datetime
from collections.abc import Iterable
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import F, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from labcal.accounts.access import require_role
from labcal.accounts.models import Role, User
from labcal.audit.services import log, save, service
from labcal.instruments.models import Withdrawal
from labcal.instruments.services import set_withdrawal
from labcal.jobs.models import Job
from labcal.jobs.services import enqueue
from labcal.quality.models import Finding, Recall
from labcal.quality.recall.downstream import runs_resting_on
from labcal.quality.recall.error import StandardError
from labcal.quality.recall.examination import examine
from labcal.quality.recall.notices import tell_of_recall
from labcal.traceability.conformity import failures_as_found
from labcal.traceability.models import Calibration
from labcal.ui.refusals import refuse_if

EXAMINE = "examine-recall"
BATCH = 20
"""Runs that one job examines. The next batch joins the end of the queue, so mail gets its turn."""

EXAMINED = ("is_examined", "through", "points", "row_shifts", "largest_move", "changed_verdicts", "fault")


def propose_on_failure(*, calibration: Calibration, by: User, **_signal: Any) -> None:
    """A standard that fails as found has been suspect since the calibration before."""
    standard = calibration.instrument
    earlier = standard.calibrations.filter(is_void=False, date__lte=calibration.date).exclude(pk=calibration.pk).first()
    failures = failures_as_found(calibration) if standard.is_standard and earlier else []
    if earlier and failures:
        until = calibration.date if all(row.before_adjustment for row in failures) else None
        recall = Recall(standard=standard, since=earlier.date, until=until, found=calibration)
        # Until the quality manager has decided, runs of that period cannot be approved.
        _withdraw(recall, calibration.date, by)
        save(recall, gettext_noop("Proposed, as the standard failed as found"), by=by)


def propose_on_voiding(*, calibration: Calibration, by: User, **_signal: Any) -> None:
    """Certificates were issued on figures that are now known to be wrong."""
    if calibration.supports.exists():
        reason = _("The record of certificate %(number)s was voided.") % {"number": calibration.number}
        recall = Recall(
            standard=calibration.instrument, since=calibration.date, until=timezone.localdate(), reason=reason
        )
        save(recall, gettext_noop("Proposed, as a calibration was voided"), by=by)


def _withdraw(recall: Recall, until: datetime.date | None, by: User, reason: str = "") -> None:
    withdrawal = recall.withdrawal or Withdrawal(instrument=recall.standard, is_recall=True)
    withdrawal.since, withdrawal.until = recall.since, until
    set_withdrawal(withdrawal, reason=reason, by=by)
    recall.withdrawal = withdrawal


def mark_if_recalled(*, calibration: Calibration, by: User, **_signal: Any) -> None:
    """A recall between a run's approval and its PDF found the run, but no calibration to mark."""
    if not calibration.external and _is_in_doubt(calibration):
        calibration.is_suspect = True
        save(calibration, by=by)


def _is_in_doubt(calibration: Calibration) -> bool:
    findings = Finding.objects.filter(run__certificate__number=calibration.number)
    return findings.exclude(decision=Finding.Decision.NO_EFFECT).exclude(recall__state=Recall.State.DISMISSED).exists()


def _review_standards_among(findings: QuerySet[Finding], reason: str, by: User) -> None:
    for calibration in Calibration.objects.filter(pk__in=_standards_among(findings)):
        calibration.is_suspect = _is_in_doubt(calibration)
        save(calibration, by=by, reason=reason)


def _require_state(recall: Recall, state: Recall.State, by: User) -> None:
    """By the stored state: `recall` may carry a form's changes."""
    require_role(by, Role.QUALITY)
    stored = Recall.objects.filter(pk=recall.pk).first() or recall
    if stored.state != state:
        raise ValidationError(
            _("%(recall)s is “%(state)s”, and this needs it to be “%(needed)s”.")
            % {"recall": recall, "state": stored.get_state_display(), "needed": state.label}
        )
    recall.round = stored.round


@service
def declare_suspect(recall: Recall, *, by: User) -> None:
    """Open a new recall, or a proposed one. The standard is withdrawn, and jobs examine all that rests on it."""
    _require_state(recall, Recall.State.PROPOSED, by)
    if not recall.reason.strip():
        raise ValidationError({"reason": _("Say why the standard is suspect.")})
    refuse_if(StandardError(recall).faults())
    recall.state = Recall.State.OPEN
    recall.full_clean()
    _withdraw(recall, recall.until, by, recall.reason)
    save(recall, gettext_noop("Declared suspect"), by=by, reason=recall.reason)
    runs = runs_resting_on(recall.standard, recall.since, recall.until)
    # A certificate is numbered after those that it rests on, so this order examines each level before the next.
    ordered = runs.order_by(F("certificate__pk").asc(nulls_last=True), "pk").values_list("pk", flat=True)
    Finding.objects.bulk_create((Finding(recall=recall, run_id=pk) for pk in ordered), batch_size=2000)
    _start_examining(recall, by)


def _start_examining(recall: Recall, by: User) -> None:
    standards = _standards_among(recall.findings.all())
    log(recall, gettext_noop("Standards downstream marked as suspect"), by=by, after={"calibrations": standards})
    Calibration.objects.filter(pk__in=standards).update(is_suspect=True)
    enqueue(EXAMINE, recall, by=by)


def _standards_among(findings: QuerySet[Finding]) -> list[int]:
    """The ids of the calibrations that these runs gave to the laboratory's own instruments."""
    own = findings.filter(run__instrument__owner=None, run__certificate__calibration__isnull=False)
    return list(own.order_by().values_list("run__certificate__calibration", flat=True))


@service
def restate_error(recall: Recall, *, by: User) -> None:
    """The error has become known, or better known. Every run is examined, and decided, afresh."""
    _require_state(recall, Recall.State.OPEN, by)
    refuse_if(StandardError(recall).faults())
    recall.round += 1
    save(recall, gettext_noop("Error stated"), by=by)
    blank = Finding()
    recall.findings.update(**{name: getattr(blank, name) for name in (*EXAMINED, "decision", "note", "decided_by")})
    _start_examining(recall, by)


@service
def resume_examining(recall: Recall, *, by: User) -> None:
    _require_state(recall, Recall.State.OPEN, by)
    log(recall, gettext_noop("Examination requested again"), by=by)
    enqueue(EXAMINE, recall, by=by)


def examine_batch(job: Job) -> None:
    recall = Recall.objects.get(pk=job.record_id)
    error, pending = StandardError(recall), recall.findings.filter(is_examined=False).order_by("pk")
    total, left = recall.findings.count(), pending.count()
    for done, finding in enumerate(pending.select_related("run__revision")[:BATCH], start=total - left):
        job.report(done, total)
        examine(finding, error)
        _store(finding, recall.round, job.requester)
        if job.should_give_way():
            break
    if pending.exists():
        enqueue(EXAMINE, recall, by=job.requested_by)


@service
def _store(finding: Finding, of_round: int, by: User) -> None:
    current = Finding.objects.filter(pk=finding.pk, is_examined=False, recall__round=of_round)
    if current.update(**{name: getattr(finding, name) for name in EXAMINED}):
        outcome = {"largest_move": finding.largest_move, "changed_verdicts": finding.changed_verdicts}
        log(finding, gettext_noop("Examined"), by=by, after=outcome)


@service
def decide(recall: Recall, finding_ids: Iterable[int], decision: str, note: str, *, by: User) -> None:
    """A standard that is found unaffected may be used again; with any other decision it stays blocked."""
    _require_state(recall, Recall.State.OPEN, by)
    findings = recall.findings.filter(pk__in=list(finding_ids))
    if not findings:
        raise ValidationError(_("Tick the runs that this decision is for."))
    tell_of_recall(findings.exclude(decision=decision), decision, by=by)
    for finding in findings:
        if not finding.is_examined:
            raise ValidationError(_("%(run)s is not examined yet. Wait for its result.") % {"run": finding.run})
        if decision == Finding.Decision.NO_EFFECT and (finding.changed_verdicts or finding.fault) and not note.strip():
            message = _(
                "A verdict of %(run)s changes, or could not be checked. Say in the note why that is not significant."
            )
            raise ValidationError({"note": message % {"run": finding.run}})
        finding.decision, finding.note, finding.decided_by = decision, note, by
        save(finding, gettext_noop("Decided"), by=by, reason=note)
    _review_standards_among(findings, note, by)


@service
def close_recall(recall: Recall, *, by: User) -> None:
    _require_state(recall, Recall.State.OPEN, by)
    if undecided := recall.findings.filter(decision="").count():
        raise ValidationError(_("Runs without a decision: %(count)s. Decide on them first.") % {"count": undecided})
    recall.state = Recall.State.CLOSED
    save(recall, gettext_noop("Closed"), by=by)


@service
def dismiss_recall(recall: Recall, *, reason: str, by: User) -> None:
    """A false alarm, at any stage: the standard counts as having been sound throughout."""
    require_role(by, Role.QUALITY)
    recall.refresh_from_db()
    if recall.withdrawal:
        _withdraw(recall, recall.since, by, reason)
    recall.state = Recall.State.DISMISSED
    save(recall, gettext_noop("Dismissed"), by=by, reason=reason)
    _review_standards_among(recall.findings.all(), reason, by)


@service
def put_back_in_service(recall: Recall, *, by: User) -> None:
    """From the day of the calibration that follows the fault."""
    require_role(by, Role.QUALITY)
    recall.refresh_from_db()
    if not recall.keeps_standard_out:
        raise ValidationError(_("This recall does not keep the standard out of service."))
    latest = recall.standard.calibrations.filter(is_void=False, date__gt=recall.since).first()
    if latest is None or (
        latest != recall.found and recall.findings.filter(run__standards__calibration=latest).exists()
    ):
        raise ValidationError(
            _("Record a new calibration of %(code)s first. If it was sound all along, dismiss the recall.")
            % {"code": recall.standard.code}
        )
    _withdraw(recall, latest.date, by)
    recall.until = latest.date
    save(recall, gettext_noop("Put back in service"), by=by)
