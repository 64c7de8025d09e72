import datetime
from dataclasses import dataclass
from typing import Annotated, Any

from django.shortcuts import get_object_or_404
from ninja import Field, Schema
from ninja.pagination import paginate

from labcal.accounts.access import Request, allow
from labcal.accounts.api import Pages, Router
from labcal.accounts.api.shapes import one_of
from labcal.accounts.models import STAFF, Role
from labcal.jobs.api import JobOut
from labcal.jobs.models import Job
from labcal.procedures.api.budgets import ResultOut
from labcal.procedures.verdicts import Verdict
from labcal.runs.api.schemas import Phase
from labcal.runs.models import Evaluation, Run
from labcal.runs.readiness import Readiness
from labcal.runs.results import Line
from labcal.runs.services.evaluation import EVALUATE, request_evaluation
from labcal.runs.views import run_for
from labcal.ui.refusals import refuse_if

router = Router(tags=["evaluations"])


class EvaluationOut(Schema):
    id: int = Field(validation_alias="evaluation.pk")
    run_id: int = Field(validation_alias="point.run_id")
    point_id: int = Field(validation_alias="point.pk")
    function: str = Field(validation_alias="function.name")
    phase: Phase = Field(validation_alias="point.phase")
    nominal: str = Field(validation_alias="point.nominal")
    nominal_unit: str = Field(validation_alias="function.unit")
    stale: bool = Field(description="A reading or a record has changed since. Evaluate the run again.")
    output: str = Field(validation_alias="function.output", description="The output that is reported.")
    value: str = Field(validation_alias="reported.value")
    expanded: str | None = Field(validation_alias="reported.U", description="U; null where `interval` is stated.")
    k: str | None = Field(validation_alias="reported.k")
    interval: list[str] | None = Field(validation_alias="reported.interval")
    unit: str
    verdict: Annotated[str, one_of(Verdict.values)] | None
    budget: dict[str, Any] = Field(validation_alias="evaluation.budget", description="With `seed`, it gives `result`.")
    seed: int = Field(validation_alias="evaluation.seed")
    result: ResultOut = Field(validation_alias="evaluation.result")
    engine_version: str = Field(validation_alias="evaluation.engine_version")
    evaluated_at: datetime.datetime = Field(validation_alias="evaluation.evaluated_at")


class ReadinessOut(Schema):
    obstacles: list[str] = Field(description="Why the run cannot be submitted or approved; empty if it can.")
    job: JobOut | None = Field(description="Its latest evaluation.")


@dataclass(frozen=True)
class Judged(Line):
    stale: bool


def _latest(run: Run) -> list[Judged]:
    """The results of an approved run stand, whatever has happened to its standards since."""
    if run.state == Run.State.APPROVED:
        points = [(point, False) for point in run.load_points()]
    else:
        points = [(each.point, not each.is_current) for each in Readiness(run).points]
    return [Judged(point, point.evaluation, stale) for point, stale in points if point.evaluation]


@router.post("/runs/{int:id}/evaluations", response={202: JobOut})
@allow(Role.TECHNICIAN)
def evaluate_run(request: Request, id: int) -> Job:
    """Start a job that evaluates every point that is complete. Follow it at `jobs/{id}`."""
    run = run_for(request, id)
    readiness = Readiness(run)
    if not any(each.resolved for each in readiness.points):
        refuse_if(readiness.gaps())
    return request_evaluation(run, by=request.user)


@router.get("/runs/{int:id}/evaluations", response=list[EvaluationOut])
@allow(*STAFF)
@paginate(Pages)
def list_evaluations(request: Request, id: int) -> list[Judged]:
    """The latest of each point that has one."""
    return _latest(run_for(request, id))


@router.get("/runs/{int:id}/readiness", response=ReadinessOut)
@allow(*STAFF)
def get_readiness(request: Request, id: int) -> dict[str, Any]:
    """What the run still lacks."""
    run = run_for(request, id)
    job = Job.objects.latest_for(EVALUATE, run)
    return {"obstacles": [] if run.state == Run.State.APPROVED else Readiness(run).obstacles(), "job": job}


@router.get("/evaluations/{int:id}", response=EvaluationOut)
@allow(*STAFF)
def get_evaluation(request: Request, id: int) -> Judged:
    """Earlier ones are kept too."""
    found = get_object_or_404(Evaluation, pk=id)
    latest = (each for each in _latest(run_for(request, found.point.run_id)) if each.evaluation == found)
    return next(latest, Judged(found.point, found, stale=True))
