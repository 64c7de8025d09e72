from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from labcal.accounts.access import Request, allow
from labcal.accounts.models import STAFF, Role
from labcal.runs.forms import PointForm
from labcal.runs.models import Run
from labcal.runs.services import setup, workflow
from labcal.runs.services.evaluation import request_evaluation
from labcal.ui.views import ask_reason, bind, download, form_page, refusals_as_messages


def run_for(request: Request, pk: int) -> Run:
    related = ("instrument__owner", "item__order", "revision__procedure", "technician")
    found: Run = get_object_or_404(Run.objects.restrict(request.user).select_related(*related), pk=pk)
    return found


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
