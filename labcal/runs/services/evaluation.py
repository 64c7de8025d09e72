"""Evaluating a run's points, in a job."""

import secrets

from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from labcal import __version__
from labcal.accounts.access import require_role
from labcal.accounts.models import Role, User
from labcal.audit.services import log, service
from labcal.jobs.models import Job
from labcal.jobs.quota import require_room, trials_of
from labcal.jobs.services import enqueue
from labcal.metrology import evaluate
from labcal.runs.models import Evaluation, Point, Run
from labcal.runs.readiness import Readiness
from labcal.runs.resolution import Resolved
from labcal.runs.trail import fingerprint
from labcal.ui.refusals import engine_refusals, refuse_if

EVALUATE = "evaluate-run"


@service
def request_evaluation(run: Run, *, by: User) -> Job:
    require_role(by, Role.TECHNICIAN)
    run.refresh_from_db()
    if not run.is_editable:
        raise ValidationError(_("%(run)s was submitted, so its results stand.") % {"run": run})
    require_room(by, sum(trials_of(resolved.budget) for _point, resolved in Readiness(run).to_evaluate))
    log(run, gettext_noop("Evaluation requested"), by=by)
    return enqueue(EVALUATE, run, by=by)


def evaluate_points(job: Job) -> None:
    """Every point that is complete and not current. One that the engine refuses does not stop the others."""
    pending = Readiness(Run.objects.get(pk=job.record_id)).to_evaluate
    causes = []
    for done, (point, resolved) in enumerate(pending):
        job.report(done, len(pending))
        try:
            _store(evaluated(point, resolved), resolved, job.requester)
        except ValidationError as refusal:
            causes += refusal.messages
    job.report(len(pending), len(pending))
    refuse_if(causes)


def evaluated(point: Point, resolved: Resolved) -> Evaluation:
    # 53 bits survive any reader of JSON.
    seed = resolved.budget.get("settings", {}).get("seed", secrets.randbits(53))
    with engine_refusals(str(point)):
        result = evaluate(resolved.budget, seed=seed, threads=settings.LABCAL_THREADS).to_dict()
    return Evaluation(
        point=point, budget=resolved.budget, basis=resolved.basis, seed=seed, result=result, engine_version=__version__
    )


@service
def _store(evaluation: Evaluation, resolved: Resolved, by: User) -> None:
    point = Point.objects.select_related("run", "evaluation").get(pk=evaluation.point_id)
    if point.run.is_editable and not resolved.matches(point.evaluation):
        keep(evaluation, by)


def keep(evaluation: Evaluation, by: User) -> None:
    """As its point's latest. Call it from a service."""
    evaluation.save()
    Point.objects.filter(pk=evaluation.point_id).update(evaluation=evaluation)
    log(evaluation, gettext_noop("Evaluated"), by=by, after=fingerprint(evaluation))
