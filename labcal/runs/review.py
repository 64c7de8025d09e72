"""The run's page: all that a signatory weighs, in a fixed number of queries."""

from collections.abc import Sequence
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render

from labcal.accounts.access import Request, allow
from labcal.accounts.models import STAFF
from labcal.jobs.models import Job
from labcal.procedures.budgets.display import is_answered, notices
from labcal.procedures.verdicts import Verdict
from labcal.runs.models import Point, Reading, Run
from labcal.runs.readiness import Readiness, outside_limits
from labcal.runs.results import Line, sections, worst_verdict
from labcal.runs.services.evaluation import EVALUATE
from labcal.runs.slips import slips_of
from labcal.runs.tables import tables
from labcal.runs.views import run_for


@allow(*STAFF)
def run(request: Request, pk: int) -> HttpResponse:
    found = run_for(request, pk)
    # The job is read first: were it to finish meanwhile, the page would only poll once more.
    context: dict[str, Any] = {"run": found, "job": Job.objects.latest_for(EVALUATE, found)}
    everything = found.load_points(with_left_out=True)
    points = measured = [point for point in everything if not point.omission]
    if found.state != Run.State.APPROVED:
        readiness = Readiness(found, measured)
        points = readiness.current_points
        has_draft = points and points == measured and found.state != Run.State.CANCELLED
        context.update(gaps=readiness.gaps(), is_stale=bool(readiness.to_evaluate), has_draft=has_draft)
    results = sections(points)
    outside = (outside_limits(found, each) for each in found.revision.definition.conditions)
    lines = [line for section in results for line in section.lines]
    context.update(
        tables=tables(results),
        # While a point has no current result, the worst of the others could pass an item that fails.
        verdicts=_verdicts(lines) if points == measured else [],
        warnings=_warnings(lines),
        slips=slips_of(measured),
        outside=[text for text in outside if text and text not in context.get("gaps", ())],
        standards=found.standards.select_related("instrument", "calibration"),
        files=found.files.defer("content"),
        corrections=_corrections(found, everything),
    )
    return render(request, "runs/run.html", context)


def _verdicts(lines: Sequence[Line]) -> list[tuple[str, Verdict]]:
    """The worst of each series: an item that failed as found may pass as left."""
    worst = {phase: worst_verdict(line for line in lines if line.point.phase == phase) for phase in Point.Phase}
    return [
        (str(phase.label) if worst[Point.Phase.AS_LEFT] else "", verdict) for phase, verdict in worst.items() if verdict
    ]


def _warnings(lines: Sequence[Line]) -> list[list[tuple[str, list[Point]]]]:
    """One group for each kind of warning, and in it the points of each wording."""
    groups: dict[str, dict[str, list[Point]]] = {}
    for line in lines:
        result = line.evaluation.result
        for warning, notice in zip(result["warnings"], notices(result), strict=True):
            if notice.level == "warning" and not is_answered(warning, result, line.function.output):
                groups.setdefault(warning["code"], {}).setdefault(notice.text, []).append(line.point)
    return [list(group.items()) for group in groups.values()]


def _corrections(found: Run, points: Sequence[Point]) -> list[Reading]:
    """Every change to a reading that had been entered, leaving it out included."""
    by_id = {point.pk: point for point in points}
    changes = Reading.objects.filter(point__run=found, replaces__isnull=False).select_related("replaces", "entered_by")
    readings = list(changes.order_by("pk"))
    for reading in readings:
        reading.point = by_id[reading.point_id]
    return readings
