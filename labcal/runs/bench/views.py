from dataclasses import asdict
from http import HTTPStatus

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse, JsonResponse
from django.middleware.csrf import get_token
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from labcal.accounts.access import Request, allow
from labcal.accounts.models import Role
from labcal.runs.bench.form import BenchForm
from labcal.runs.bench.live import awaits_monte_carlo, live_state
from labcal.runs.bench.saving import save_boxes, save_form
from labcal.runs.field_sheet import blank_sheet
from labcal.runs.models import Run
from labcal.runs.readiness import Readiness
from labcal.runs.services import setup
from labcal.runs.services.evaluation import request_evaluation
from labcal.runs.views import run_for
from labcal.tables.writing import XLSX
from labcal.ui.forms import show_refusal
from labcal.ui.views import bind, download, refusals_as_messages


@allow(Role.TECHNICIAN)
@never_cache
def bench(request: Request, pk: int) -> HttpResponse:
    run = run_for(request, pk)
    if not run.is_editable and request.method != "POST":
        return redirect(run)
    form = bind(request, BenchForm, run=run)
    if form.is_valid():
        try:
            for warning in save_form(form, by=request.user):
                messages.warning(request, warning)
            return _go_on(request, run)
        except ValidationError as refusal:
            show_refusal(form, refusal)
            run.refresh_from_db()
    live = live_state(form)
    for name, mark in live.marks.items():
        form.fields[name].widget.attrs["data-mark"] = mark
    grids = [
        (
            grid,
            awaits_monte_carlo(grid.function.parsed_budget),
            grid.function.unit_of(grid.function.output),
            [(point, cells, _parts_of(point.pk, live.parts)) for point, cells in grid.rows],
        )
        for grid in form.grids
    ]
    return render(request, "runs/bench.html", {"form": form, "run": run, "grids": grids, "parts": live.parts})


def _parts_of(point_id: int, parts: dict[str, str]) -> dict[str, str]:
    return {part: parts[f"{part}-{point_id}"] for part in ("error", "u", "verdict", "pieces", "notes")}


def _go_on(request: Request, run: Run) -> HttpResponse:
    with refusals_as_messages(request):
        match request.POST.get("then", "").split(":"):
            case ["evaluate"]:
                return _evaluate_or_show_gaps(request, run)
            case ["add-point"]:
                return redirect("add_point", run.pk)
            case ["leave-out", point] if point.isascii() and point.isdecimal():
                return redirect("leave_out", run.pk, point)
            case ["as-left"]:
                setup.add_as_left_points(run, by=request.user)
            case ["remove-empty"]:
                asked, _spare = setup.unmeasured_points(run)
                if asked:
                    return redirect("leave_empty_out", run.pk)
                setup.remove_empty_points(run, by=request.user)
        messages.success(request, _("Saved."))
    return redirect("bench", run.pk)


def _evaluate_or_show_gaps(request: Request, run: Run) -> HttpResponse:
    readiness = Readiness(run)
    if any(each.resolved for each in readiness.points):
        request_evaluation(run, by=request.user)
        return redirect(run)
    messages.warning(request, _("All that you typed is saved, but no point can be evaluated yet."))
    for gap in readiness.gaps():
        messages.error(request, gap)
    return redirect("bench", run.pk)


@allow(Role.TECHNICIAN)
@never_cache
def bench_sync(request: Request, pk: int) -> HttpResponse:
    """For bench-saving.js: saves the posted boxes, and answers with the run as it now stands and a fresh CSRF token."""
    run, problems = run_for(request, pk), {}
    # What one person typed must not be recorded under the name of the next to log in at that browser.
    if request.GET.get("typist", str(request.user.pk)) != str(request.user.pk):
        return HttpResponse(status=HTTPStatus.UNAUTHORIZED)
    answer: dict[str, object] = {"token": get_token(request)}
    if request.method == "POST":
        try:
            problems = save_boxes(run, request.POST, by=request.user)
        except ValidationError as refusal:
            return JsonResponse(answer | {"closed": " ".join(refusal.messages)})
    elif request.GET.get("version") == str(run.version):
        return JsonResponse(answer)
    form = BenchForm(run=run)
    return JsonResponse(
        answer
        | asdict(live_state(form))
        | {
            "version": run.version,
            "boxes": {name: [held, form.shown(name)] for name, held in form.held.items()},
            "problems": {name: asdict(problem) for name, problem in problems.items()},
        }
    )


@allow(Role.TECHNICIAN)
def bench_sheet(request: Request, pk: int) -> HttpResponse:
    run = run_for(request, pk)
    return download(blank_sheet(run), f"run-{pk}-{run.instrument.code}.xlsx", XLSX)
