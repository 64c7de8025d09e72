"""The pages on which a draft is written."""

from collections.abc import Callable, Iterable
from functools import wraps
from itertools import count
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from labcal.accounts.access import Request, allow
from labcal.procedures import services
from labcal.procedures.budgets.editor_page import editor_page
from labcal.procedures.checks import function_faults
from labcal.procedures.definition import MOST_FUNCTIONS, Function
from labcal.procedures.drafting.details import DetailsForm
from labcal.procedures.drafting.function import FunctionForm
from labcal.procedures.drafting.renames import with_budget
from labcal.procedures.models import Revision
from labcal.procedures.review.wording import decision_rule
from labcal.procedures.views import function_or_404, revision_or_404
from labcal.ui.forms import ReasonForm
from labcal.ui.refusals import engine_refusals
from labcal.ui.views import bind, form_page, refusals_as_messages

DETAILS = "procedures/details.html"


def of_a_draft(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """Nobody is led to type into a frozen revision. A post goes on, so that its refusal keeps what was typed."""

    @allow(*services.AUTHORS)
    @wraps(view)
    def opened(request: Request, pk: int, **parts: Any) -> HttpResponse:
        revision = revision_or_404(request, pk)
        if request.method != "POST" and revision.state != Revision.State.DRAFT:
            messages.error(
                request, _("%(revision)s is not a draft, so it cannot be edited.") % {"revision": revision.reference}
            )
            return redirect(revision)
        return view(request, revision, **parts)

    return opened


def _splice(request: Request, revision: Revision, start: int, end: int, functions: Iterable[Function]) -> None:
    """Put these functions in the place of those from `start` up to `end`."""
    present = revision.definition.functions
    spliced = (*present[:start], *functions, *present[end:])
    if len(spliced) > MOST_FUNCTIONS:
        raise ValidationError(
            _("A procedure holds at most %(limit)s functions. Put the others in a second one.")
            % {"limit": MOST_FUNCTIONS}
        )
    services.edit_draft(revision, revision.definition.model_copy(update={"functions": spliced}), by=request.user)


@allow(*services.AUTHORS)
def new_procedure(request: Request) -> HttpResponse:
    form = bind(request, DetailsForm)

    def act() -> HttpResponse:
        revision = services.create_procedure(form.cleaned_data["code"], form.definition(), by=request.user)
        return redirect("add_function", revision.pk)

    return form_page(
        request,
        form,
        act,
        DETAILS,
        title=_("New procedure"),
        button=_("Save and add a function"),
        back=reverse("procedures"),
    )


@of_a_draft
def edit_details(request: Request, revision: Revision) -> HttpResponse:
    form = bind(request, DetailsForm, revision=revision)

    def act() -> HttpResponse:
        services.edit_draft(revision, form.definition(), code=form.cleaned_data["code"], by=request.user)
        return redirect(revision)

    return form_page(request, form, act, DETAILS, title=str(revision), back=revision.get_absolute_url())


@of_a_draft
def add_function(request: Request, revision: Revision) -> HttpResponse:
    blank = Function.model_construct(name="", unit="", budget="", output="")
    return _function_page(request, revision, blank, len(revision.definition.functions), _("New function"))


@of_a_draft
def edit_function(request: Request, revision: Revision, index: int) -> HttpResponse:
    function = function_or_404(revision, index)
    return _function_page(request, revision, function, index, function.name)


def _function_page(request: Request, revision: Revision, function: Function, index: int, title: str) -> HttpResponse:
    form = bind(request, FunctionForm, revision=revision, function=function)

    def act() -> HttpResponse:
        _splice(request, revision, index, index + 1, [form.function()])
        if "to_tolerance" in request.POST:
            return redirect(reverse("edit_function_budget", args=[revision.pk, index]) + "#results")
        if not function.budget or "to_budget" in request.POST:
            return redirect("edit_function_budget", revision.pk, index)
        return redirect(revision)

    return form_page(
        request,
        form,
        act,
        "procedures/function.html",
        title=f"{revision.reference} · {title}",
        button=_("Save") if function.budget else _("Save and write the budget"),
        back=revision.get_absolute_url(),
        function=function,
        rule=decision_rule(function),
        faults=list(function_faults(function, revision.definition)) if function.budget and not form.is_bound else [],
    )


@of_a_draft
def edit_budget(request: Request, revision: Revision, index: int) -> HttpResponse:
    function = function_or_404(revision, index)

    def save(text: str) -> HttpResponse:
        with engine_refusals():
            changed, notes = with_budget(function, text)
        _splice(request, revision, index, index + 1, [changed])
        for note in notes:
            messages.warning(request, note)
        if changed.inputs.keys() == function.inputs.keys():
            return redirect(revision)
        messages.success(request, _("The budget is saved. Check where each of its inputs comes from in a run."))
        return redirect("edit_function", revision.pk, index)

    title = _("%(revision)s · Budget of %(function)s") % {"revision": revision.reference, "function": function.name}
    return editor_page(request, text=function.budget, save=save, title=title, back=revision.get_absolute_url())


@of_a_draft
@require_POST
def copy_function(request: Request, revision: Revision, index: int) -> HttpResponse:
    function = function_or_404(revision, index)
    taken = {each.name.casefold() for each in revision.definition.functions}
    name = next(each for number in count(2) if (each := f"{function.name[:95]} {number}").casefold() not in taken)
    with refusals_as_messages(request):
        _splice(request, revision, len(taken), len(taken), [function.model_copy(update={"name": name})])
        return redirect("edit_function", revision.pk, len(taken))
    return redirect(revision)


@of_a_draft
def remove_function(request: Request, revision: Revision, index: int) -> HttpResponse:
    function = function_or_404(revision, index)

    def act() -> HttpResponse:
        if request.POST.get("name") != function.name:
            raise ValidationError(_("The draft has changed since you opened this page. Check the function's name."))
        _splice(request, revision, index, index + 1, [])
        return redirect(revision)

    return form_page(
        request,
        bind(request, forms.Form),
        act,
        "procedures/remove_function.html",
        title=_("Remove %(function)s from %(revision)s") % {"function": function.name, "revision": revision.reference},
        button=_("Remove"),
        back=revision.get_absolute_url(),
        function=function,
    )


@of_a_draft
def discard_draft(request: Request, revision: Revision) -> HttpResponse:
    form, names = bind(request, ReasonForm), {"revision": revision.reference}

    def act() -> HttpResponse:
        services.discard_draft(revision, reason=form.cleaned_data["reason"], by=request.user)
        messages.success(request, _("%(revision)s is discarded.") % names)
        return redirect("procedures")

    title = _("Discard the draft %(revision)s") % names
    return form_page(request, form, act, title=title, button=_("Discard"), back=revision.get_absolute_url())
