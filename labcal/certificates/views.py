from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from labcal.accounts.access import Request, allow
from labcal.accounts.models import Role
from labcal.certificates import services
from labcal.certificates.models import Certificate
from labcal.runs.views import run_for
from labcal.ui.views import download, page_of, refusals_as_messages


def certificate_for(request: Request, pk: int) -> Certificate:
    found: Certificate = get_object_or_404(Certificate.objects.restrict(request.user), pk=pk)
    return found


@allow(*Role)
def certificates(request: Request) -> HttpResponse:
    found = Certificate.objects.restrict(request.user).select_related("run__instrument", "run__item__order__customer")
    return render(request, "certificates/list.html", {"page": page_of(request, found)})


@allow(*Role)
def certificate(request: Request, pk: int) -> HttpResponse:
    return render(request, "certificates/detail.html", {"certificate": certificate_for(request, pk)})


@allow(*Role)
def certificate_pdf(request: Request, pk: int) -> HttpResponse:
    file = certificate_for(request, pk).file
    if file is None:
        raise Http404
    return download(bytes(file.content), file.name, "application/pdf")


@allow(Role.SIGNATORY)
@require_POST
def approve(request: Request, pk: int) -> HttpResponse:
    run = run_for(request, pk)
    with refusals_as_messages(request):
        services.approve_and_issue(run, by=request.user)
    return redirect(run)


@allow(Role.SIGNATORY)
@require_POST
def render_again(request: Request, pk: int) -> HttpResponse:
    found = certificate_for(request, pk)
    with refusals_as_messages(request):
        services.render_again(found, by=request.user)
    return redirect(found.run)
