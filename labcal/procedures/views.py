from dataclasses import replace

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from labcal.accounts.access import Request, allow
from labcal.accounts.models import STAFF, Role
from labcal.procedures import services
from labcal.procedures.budgets.services import request_simulation, save_copy
from labcal.procedures.checks import function_faults
from labcal.procedures.definition import Function
from labcal.procedures.library import as_archive, library
from labcal.procedures.models import Revision
from labcal.procedures.review.page import CommentForm, revision_context
from labcal.procedures.trial import TrialForm, sample_sheet, try_on
from labcal.ui.forms import show_refusal
from labcal.ui.views import ask_reason, bind, download, form_page, refusals_as_messages


def revision_or_404(request: Request, pk: int) -> Revision:
    found: Revision = get_object_or_404(Revision.objects.restrict(request.user).select_related("procedure"), pk=pk)
    return found


def function_or_404(revision: Revision, index: int) -> Function:
    if index >= len(revision.definition.functions):
        raise Http404
    return revision.definition.functions[index]


@allow(*STAFF)
def revision(request: Request, pk: int) -> HttpResponse:
    return render(request, "procedures/revision.html", revision_context(revision_or_404(request, pk)))


@allow(*STAFF)
def download_revision(request: Request, pk: int) -> HttpResponse:
    found = revision_or_404(request, pk)
    code = found.procedure.code
    return download(as_archive(code, found.definition), f"{code}-{found.number}.zip", "application/zip")


@allow(*STAFF)
def download_budget(request: Request, pk: int, index: int) -> HttpResponse:
    found = revision_or_404(request, pk)
    function = function_or_404(found, index)
    name = f"{found.procedure.code}-{found.number} {function.name}.toml"
    return download(function.budget.encode(), name, "application/toml")


@allow(*STAFF)
@require_POST
def simulate_function(request: Request, pk: int, index: int) -> HttpResponse:
    found = revision_or_404(request, pk)
    function = function_or_404(found, index)
    with refusals_as_messages(request):
        copy = save_copy(function.budget, f"{found.reference} · {function.name}", by=request.user)
        request_simulation(copy, by=request.user)
        messages.success(request, _("This is a copy, with the sample figures. Editing it leaves the procedure alone."))
        return redirect(copy)
    return redirect(found)


@allow(*STAFF)
def try_function(request: Request, pk: int, index: int) -> HttpResponse:
    found = revision_or_404(request, pk)
    function = function_or_404(found, index)
    if fault := next(function_faults(function, found.definition), None):
        messages.error(
            request, _("%(function)s cannot be tried yet. %(fault)s") % {"function": function.name, "fault": fault}
        )
        return redirect(found)
    form = bind(request, TrialForm, initial={"readings": sample_sheet(function)})
    context = {"revision": found, "function": function}

    def act() -> HttpResponse:
        points, warnings = try_on(function, form.content(), by=request.user)
        return render(
            request, "procedures/trial.html", {**context, "form": form, "points": points, "warnings": warnings}
        )

    return form_page(request, form, act, "procedures/trial.html", **context)


@allow(*services.AUTHORS)
@require_POST
def copy_from_library(request: Request, name: str) -> HttpResponse:
    template = library().get(name)
    if template is None:
        raise Http404
    with refusals_as_messages(request):
        return redirect(services.copy_procedure(template.code, template.definition, by=request.user))
    return redirect("procedures")


@allow(*services.AUTHORS)
@require_POST
def revise(request: Request, pk: int) -> HttpResponse:
    found = revision_or_404(request, pk)
    with refusals_as_messages(request):
        return redirect(services.revise(found.procedure, by=request.user))
    return redirect(found)


@allow(*services.AUTHORS)
@require_POST
def send_for_review(request: Request, pk: int) -> HttpResponse:
    found = revision_or_404(request, pk)
    with refusals_as_messages(request):
        services.send_for_review(found, by=request.user)
    return redirect(found)


@allow(*services.AUTHORS)
@require_POST
def comment(request: Request, pk: int) -> HttpResponse:
    found, form = revision_or_404(request, pk), CommentForm(request.POST)
    if form.is_valid():
        try:
            services.add_comment(found, form.cleaned_data["text"], by=request.user)
            return redirect(f"{found.get_absolute_url()}#comments")
        except ValidationError as refusal:
            show_refusal(form, refusal)
    return render(request, "procedures/revision.html", {**revision_context(found), "comment_form": form})


@allow(Role.QUALITY)
@require_POST
def accept_findings(request: Request, pk: int) -> HttpResponse:
    found = revision_or_404(request, pk)
    boxes = (key for key in request.POST if key.startswith("reason-"))
    typed = {
        key.removeprefix("reason-"): text for key in boxes if (text := str(request.POST[key]).replace("\0", "").strip())
    }
    with refusals_as_messages(request):
        if not typed:
            raise ValidationError(_("Write a reason under each finding that you accept."))
        services.accept_findings(found, typed, by=request.user)
        return redirect(found)
    context = revision_context(found)
    context["findings"] = [
        replace(each, earlier_reason=typed.get(each.fingerprint, "")) for each in context["findings"]
    ]
    return render(request, "procedures/revision.html", context)


@allow(Role.QUALITY)
@require_POST
def approve_revision(request: Request, pk: int) -> HttpResponse:
    found = revision_or_404(request, pk)
    with refusals_as_messages(request):
        services.approve_revision(found, seen=request.POST.get("seen", ""), by=request.user)
    return redirect(found)


@allow(Role.QUALITY)
def return_revision(request: Request, pk: int) -> HttpResponse:
    found = revision_or_404(request, pk)
    return ask_reason(
        request,
        found,
        lambda reason: services.return_revision(found, reason=reason, by=request.user),
        title=_("Return %(revision)s to its author") % {"revision": found.reference},
        button=_("Return"),
    )


@allow(Role.QUALITY)
def retire_revision(request: Request, pk: int) -> HttpResponse:
    found = revision_or_404(request, pk)
    return ask_reason(
        request,
        found,
        lambda reason: services.retire_revision(found, reason=reason, by=request.user),
        title=_("Retire %(revision)s") % {"revision": found.reference},
        button=_("Retire"),
    )
