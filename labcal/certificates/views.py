from functools import partial

from django import forms
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from labcal.accounts.access import Request, allow
from labcal.accounts.models import STAFF, Role
from labcal.accounts.reauthentication import with_password
from labcal.certificates import life, plots, services
from labcal.certificates.models import Certificate
from labcal.runs.models import Run
from labcal.runs.readiness import Readiness
from labcal.runs.results import sections
from labcal.runs.services.amending import Corrections
from labcal.runs.tables import tables
from labcal.runs.views import run_for
from labcal.ui.forms import ReasonForm
from labcal.ui.plots import plot_response
from labcal.ui.views import bind, download, form_page, refusals_as_messages


class ApprovalForm(forms.Form):
    annex = forms.CharField(required=False, widget=forms.HiddenInput)
    version = forms.IntegerField(required=False, widget=forms.HiddenInput)


def certificate_for(request: Request, pk: int) -> Certificate:
    found: Certificate = get_object_or_404(Certificate.objects.restrict(request.user), pk=pk)
    return found


@allow(*Role)
def certificate(request: Request, pk: int) -> HttpResponse:
    return render(request, "certificates/detail.html", {"certificate": certificate_for(request, pk)})


@allow(*Role)
def certificate_pdf(request: Request, pk: int) -> HttpResponse:
    file = certificate_for(request, pk).file
    if file is None:
        raise Http404
    return download(bytes(file.content), file.name, "application/pdf")


@allow(*STAFF)
def run_plot(request: Request, pk: int, function: int, phase: str) -> HttpResponse:
    """Of one table on the run's page."""
    run = run_for(request, pk)
    points = [each for each in run.load_points() if (each.function_index, each.phase) == (function, phase)]
    if run.state != Run.State.APPROVED:
        points = Readiness(run, points).current_points
    for table in tables(sections(points)):
        if plots.has_plot(table):
            return plot_response(partial(plots.paint_errors, table=table), plots.SIZE)
    raise Http404


@allow(Role.SIGNATORY)
@require_POST
def approve(request: Request, pk: int) -> HttpResponse:
    run = run_for(request, pk)
    form = with_password(bind(request, ApprovalForm), request.user)

    def act() -> HttpResponse:
        with refusals_as_messages(request):
            annex = {"yes": True, "no": False}.get(form.cleaned_data["annex"])
            services.approve_and_issue(run, annex=annex, seen=form.cleaned_data["version"], by=request.user)
        return redirect(run)

    title = _("Approve %(run)s") % {"run": run}
    return form_page(request, form, act, title=title, button=_("Approve and issue"), back=run.get_absolute_url())


@allow(Role.SIGNATORY)
@require_POST
def render_again(request: Request, pk: int) -> HttpResponse:
    found = certificate_for(request, pk)
    with refusals_as_messages(request):
        services.render_again(found, by=request.user)
    return redirect(found.run)


@allow(Role.SIGNATORY)
def withdraw(request: Request, pk: int) -> HttpResponse:
    found = certificate_for(request, pk)
    form = with_password(bind(request, ReasonForm), request.user)

    def act() -> HttpResponse:
        life.withdraw_certificate(found, reason=form.cleaned_data["reason"], by=request.user)
        return redirect(found)

    title = _("Withdraw certificate %(number)s") % {"number": found.number}
    return form_page(request, form, act, title=title, button=_("Withdraw"), back=found.get_absolute_url())


@allow(*life.AMENDERS)
def replace(request: Request, pk: int) -> HttpResponse:
    return ask_what_changes(request, certificate_for(request, pk))


def ask_what_changes(request: Request, original: Certificate, corrections: Corrections | None = None) -> HttpResponse:
    form = bind(request, ReasonForm)
    form.fields["reason"].label = _("What changes, and why")
    form.fields["reason"].help_text = _(
        "The replacement states this. It starts as a copy of the run, which a technician mends and submits. "
        "The original stays valid until the replacement is issued."
    )

    def act() -> HttpResponse:
        reason = form.cleaned_data["reason"]
        return redirect(life.start_replacement(original, reason=reason, corrections=corrections, by=request.user))

    title = _("Replace certificate %(number)s") % {"number": original.number}
    return form_page(
        request, form, act, title=title, button=_("Start the replacement"), back=original.get_absolute_url()
    )
