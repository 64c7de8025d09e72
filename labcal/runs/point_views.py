"""The budget of one point of a run: its page, and its downloads."""

import tomli_w
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render

from labcal.accounts.access import Request, allow
from labcal.accounts.models import STAFF
from labcal.procedures.budgets.display import BudgetView, input_rows, notices
from labcal.procedures.budgets.formula import formula_html
from labcal.procedures.budgets.report import budget_report
from labcal.procedures.budgets.workbook import budget_workbook
from labcal.runs.models import Evaluation, Run
from labcal.runs.readiness import Readiness
from labcal.runs.views import run_for
from labcal.tables.writing import XLSX
from labcal.traceability.models import Calibration
from labcal.ui.views import download


def _evaluation(request: Request, pk: int, point_pk: int) -> Evaluation:
    evaluation = get_object_or_404(run_for(request, pk).points, pk=point_pk).evaluation
    if evaluation is None:
        raise Http404
    return evaluation


@allow(*STAFF)
def point(request: Request, pk: int, point_pk: int) -> HttpResponse:
    evaluation = _evaluation(request, pk, point_pk)
    budget, result, found = evaluation.budget, evaluation.result, evaluation.point
    uses = evaluation.basis["standards"]
    calibrations = Calibration.objects.select_related("instrument").in_bulk(use["calibration"] for use in uses.values())
    inputs = input_rows(budget, result)
    for row in inputs:
        row["source"] = found.function.sources.get(row["name"])
        if use := uses.get(row["name"]):
            row.update(calibration=calibrations[use["calibration"]], pieces=use["pieces"])
        row["readings"] = found.readings.filter(input=row["name"], is_replaced=False)
    is_stale = found.run.state != Run.State.APPROVED and not any(
        each.is_current for each in Readiness(found.run).points if each.point == found
    )
    names = sorted(result["outputs"], key=lambda name: name != found.function.output)
    context = {
        "formula": formula_html(budget["model"]),
        "run": found.run,
        "point": found,
        "evaluation": evaluation,
        "inputs": inputs,
        "is_stale": is_stale,
    }
    outputs = [BudgetView(budget, result, name) for name in names]
    return render(request, "runs/point.html", {**context, "outputs": outputs, "notices": notices(result)})


@allow(*STAFF)
def point_budget(request: Request, pk: int, point_pk: int) -> HttpResponse:
    """The resolved budget with its seed: `labcal evaluate` gives the stored figures from it."""
    evaluation = _evaluation(request, pk, point_pk)
    budget = {**evaluation.budget, "settings": {**evaluation.budget.get("settings", {}), "seed": evaluation.seed}}
    text = tomli_w.dumps(budget, multiline_strings=True)
    return download(text.encode(), f"run-{pk}-point-{point_pk}.toml", "application/toml")


@allow(*STAFF)
def point_report(request: Request, pk: int, point_pk: int) -> HttpResponse:
    evaluation = _evaluation(request, pk, point_pk)
    found = evaluation.point
    title = f"{found.run} · {found.run.instrument} · {found.function.name} · {found}"
    report = budget_report(evaluation.budget, evaluation.result, title=title)
    return download(report, f"run-{pk}-point-{point_pk}.pdf", "application/pdf")


@allow(*STAFF)
def point_workbook(request: Request, pk: int, point_pk: int) -> HttpResponse:
    evaluation = _evaluation(request, pk, point_pk)
    return download(budget_workbook(evaluation.budget, evaluation.result), f"run-{pk}-point-{point_pk}.xlsx", XLSX)
