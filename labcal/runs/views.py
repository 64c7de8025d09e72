from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from labcal.accounts.access import Request, allow
from labcal.accounts.models import STAFF, Role
from labcal.jobs.models import Job
from labcal.procedures.budgets.display import notices
from labcal.runs.bench import BenchForm
from labcal.runs.forms import PointForm
from labcal.runs.models import Reading, Run
from labcal.runs.readiness import Readiness
from labcal.runs.results import Line, sections, worst_verdict
from labcal.runs.services import setup, workflow
from labcal.runs.services.evaluation import EVALUATE, request_evaluation
from labcal.runs.tables import tables
from labcal.ui.views import ask_reason, bind, download, form_page, refusals_as_messages


def run_for(request: Request, pk: int) -> Run:
    related = ("instrument__owner", "item__order", "revision__procedure", "technician")
    found: Run = get_object_or_404(Run.objects.restrict(request.user).select_related(*related), pk=pk)
    return found


@allow(*STAFF)
def run(request: Request, pk: int) -> HttpResponse:
    found = run_for(request, pk)
    # The job is read first: were it to finish meanwhile, the page would only poll once more.
    context: dict[str, Any] = {"run": found, "job": Job.objects.latest_for(EVALUATE, found)}
    if found.state == Run.State.APPROVED:
        points = found.load_points()
    else:
        readiness = Readiness(found)
        points = [each.point for each in readiness.points if each.is_current]
        context.update(gaps=readiness.gaps(), is_stale=bool(readiness.to_evaluate))
    results = sections(points)
    lines = [line for section in results for line in section.lines]
    warned: dict[str, list[Line]] = {}
    for line in lines:
        for notice in notices(line.evaluation.result):
            if notice.level == "warning":
                warned.setdefault(notice.text, []).append(line)
    context.update(
        tables=tables(results),
        verdict=worst_verdict(lines),
        warnings=warned.items(),
        standards=found.standards.select_related("instrument", "calibration"),
        files=found.files.defer("content"),
        corrections=Reading.objects.filter(point__run=found, replaces__isnull=False)
        .select_related("replaces", "entered_by", "point")
        .order_by("pk"),
    )
    return render(request, "runs/run.html", context)


@allow(Role.TECHNICIAN)
def bench(request: Request, pk: int) -> HttpResponse:
    found = run_for(request, pk)
    if not found.is_editable and request.method != "POST":
        return redirect(found)
    form = bind(request, BenchForm, run=found)

    def act() -> HttpResponse:
        for warning in form.save(by=request.user):
            messages.warning(request, warning)
        with refusals_as_messages(request):
            match request.POST.get("then"):
                case "evaluate":
                    return _evaluate_or_show_gaps(request, found)
                case "add-point":
                    return redirect("add_point", pk)
                case "as-left":
                    setup.add_as_left_points(found, by=request.user)
                case "remove-empty":
                    setup.remove_empty_points(found, by=request.user)
            messages.success(request, _("Saved."))
        return redirect("bench", pk)

    return form_page(request, form, act, "runs/bench.html", run=found)


def _evaluate_or_show_gaps(request: Request, found: Run) -> HttpResponse:
    readiness = Readiness(found)
    if any(each.resolved for each in readiness.points):
        with refusals_as_messages(request):
            request_evaluation(found, by=request.user)
        return redirect(found)
    messages.warning(request, _("All that you typed is saved, but no point can be evaluated yet."))
    for gap in readiness.gaps():
        messages.error(request, gap)
    return redirect("bench", found.pk)


@allow(Role.TECHNICIAN)
def add_point(request: Request, pk: int) -> HttpResponse:
    found = run_for(request, pk)
    form = bind(request, PointForm, run=found)

    def act() -> HttpResponse:
        data = form.cleaned_data
        setup.add_point(found, data["function"], data["phase"], data["nominal"], by=request.user)
        return redirect("bench", pk)

    return form_page(request, form, act, title=_("Add a point"), back=found.get_absolute_url())


@allow(Role.TECHNICIAN)
@require_POST
def evaluate_run(request: Request, pk: int) -> HttpResponse:
    found = run_for(request, pk)
    with refusals_as_messages(request):
        request_evaluation(found, by=request.user)
    return redirect(found)


@allow(Role.TECHNICIAN)
@require_POST
def submit_run(request: Request, pk: int) -> HttpResponse:
    found = run_for(request, pk)
    with refusals_as_messages(request):
        workflow.submit_run(found, by=request.user)
    return redirect(found)


@allow(Role.SIGNATORY)
def return_run(request: Request, pk: int) -> HttpResponse:
    found = run_for(request, pk)
    return ask_reason(
        request,
        found,
        lambda reason: workflow.return_run(found, reason=reason, by=request.user),
        title=_("Return %(run)s to the technician") % {"run": found},
        button=_("Return"),
    )


@allow(*STAFF)
def run_file(request: Request, pk: int, file_pk: int) -> HttpResponse:
    file = get_object_or_404(run_for(request, pk).files, pk=file_pk)
    return download(bytes(file.content), file.name, "application/octet-stream")
