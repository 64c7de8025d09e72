from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from labcal.accounts.access import Request, allow
from labcal.accounts.models import STAFF, Role
from labcal.procedures import services
from labcal.procedures.forms import DraftForm
from labcal.procedures.library import library
from labcal.procedures.models import Revision
from labcal.ui.views import ask_reason, bind, form_page, page_of, refusals_as_messages


def _revision(request: Request, pk: int) -> Revision:
    found: Revision = get_object_or_404(Revision.objects.restrict(request.user).select_related("procedure"), pk=pk)
    return found


@allow(*STAFF)
def procedures(request: Request) -> HttpResponse:
    revisions = Revision.objects.restrict(request.user).select_related("procedure", "approved_by")
    return render(request, "procedures/list.html", {"page": page_of(request, revisions), "library": library().values()})


@allow(*STAFF)
def revision(request: Request, pk: int) -> HttpResponse:
    return render(request, "procedures/revision.html", {"revision": _revision(request, pk)})


@allow(*services.AUTHORS)
@require_POST
def copy_from_library(request: Request, name: str) -> HttpResponse:
    template = library().get(name)
    if template is None:
        raise Http404
    with refusals_as_messages(request):
        return redirect(services.create_procedure(template.code, template.definition, by=request.user))
    return redirect("procedures")


@allow(*services.AUTHORS)
def edit_revision(request: Request, pk: int) -> HttpResponse:
    found = _revision(request, pk)
    form = bind(request, DraftForm, definition=found.definition)

    def act() -> HttpResponse:
        services.edit_draft(found, form.definition, by=request.user)
        return redirect(found)

    return form_page(request, form, act, title=str(found), back=found.get_absolute_url())


@allow(*services.AUTHORS)
@require_POST
def revise(request: Request, pk: int) -> HttpResponse:
    found = _revision(request, pk)
    with refusals_as_messages(request):
        return redirect("edit_revision", services.revise(found.procedure, by=request.user).pk)
    return redirect(found)


@allow(*services.AUTHORS)
@require_POST
def send_for_review(request: Request, pk: int) -> HttpResponse:
    found = _revision(request, pk)
    with refusals_as_messages(request):
        services.send_for_review(found, by=request.user)
    return redirect(found)


@allow(Role.QUALITY)
@require_POST
def approve_revision(request: Request, pk: int) -> HttpResponse:
    found = _revision(request, pk)
    with refusals_as_messages(request):
        services.approve_revision(found, by=request.user)
    return redirect(found)


@allow(Role.QUALITY)
def return_revision(request: Request, pk: int) -> HttpResponse:
    found = _revision(request, pk)
    return ask_reason(
        request,
        found,
        lambda reason: services.return_revision(found, reason=reason, by=request.user),
        title=_("Return %(revision)s to its author") % {"revision": found.reference},
        button=_("Return"),
    )


@allow(Role.QUALITY)
def retire_revision(request: Request, pk: int) -> HttpResponse:
    found = _revision(request, pk)
    return ask_reason(
        request,
        found,
        lambda reason: services.retire_revision(found, reason=reason, by=request.user),
        title=_("Retire %(revision)s") % {"revision": found.reference},
        button=_("Retire"),
    )
