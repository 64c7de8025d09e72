from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from labcal.accounts.access import Request, allow
from labcal.accounts.models import STAFF, Role
from labcal.instruments.models import Instrument
from labcal.traceability import services
from labcal.traceability.entry.page import Entry
from labcal.traceability.models import Calibration
from labcal.traceability.presentation import sections
from labcal.ui.views import ask_reason, download


def _calibration(request: Request, pk: int) -> Calibration:
    found: Calibration = get_object_or_404(Calibration.objects.restrict(request.user), pk=pk)
    return found


@allow(*services.RECORDERS)
def record_calibration(request: Request, pk: int) -> HttpResponse:
    instrument = get_object_or_404(Instrument.objects.restrict(request.user), pk=pk)
    entry = Entry(instrument, request.user, request.POST, request.FILES)
    if request.method == "POST" and (recorded := entry.submit()):
        return redirect(recorded)
    title = _("Outside calibration of %(code)s") % {"code": instrument.code}
    return render(request, "traceability/form.html", {"entry": entry, "title": title})


@allow(*STAFF)
def calibration(request: Request, pk: int) -> HttpResponse:
    found = _calibration(request, pk)
    originals = found.originals.defer("content").order_by("pk")
    context = {"calibration": found, "sections": sections(found.rows.all()), "originals": originals}
    return render(request, "traceability/calibration.html", context)


@allow(*STAFF)
def calibration_file(request: Request, pk: int) -> HttpResponse:
    file = _calibration(request, pk).file
    if file is None:
        raise Http404
    return download(bytes(file.content), file.name, "application/pdf")


@allow(*STAFF)
def calibration_original(request: Request, pk: int, file: int) -> HttpResponse:
    original = get_object_or_404(_calibration(request, pk).originals, pk=file)
    return download(bytes(original.content), original.name, "application/octet-stream")


@allow(Role.QUALITY)
def void_calibration(request: Request, pk: int) -> HttpResponse:
    found = _calibration(request, pk)
    return ask_reason(
        request,
        found,
        lambda reason: services.void_calibration(found, reason=reason, by=request.user),
        title=_("Void the record of certificate %(number)s") % {"number": found.number},
        button=_("Void the record"),
    )
