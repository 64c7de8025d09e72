from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from labcal.accounts.access import Request, allow
from labcal.accounts.models import STAFF, Role
from labcal.instruments.models import Instrument
from labcal.traceability import services
from labcal.traceability.forms import CalibrationForm
from labcal.traceability.models import Calibration
from labcal.ui.views import ask_reason, bind, download, form_page


def _calibration(request: Request, pk: int) -> Calibration:
    found: Calibration = get_object_or_404(Calibration.objects.restrict(request.user), pk=pk)
    return found


@allow(*services.RECORDERS)
def record_calibration(request: Request, pk: int) -> HttpResponse:
    instrument = get_object_or_404(Instrument.objects.restrict(request.user), pk=pk)
    form = bind(request, CalibrationForm, instance=Calibration(instrument=instrument))

    def act() -> HttpResponse:
        pdf = form.cleaned_data["pdf"]
        services.record_outside_calibration(form.instance, form.kept_rows(), file=pdf, by=request.user)
        return redirect(form.instance)

    title = _("Outside calibration of %(code)s") % {"code": instrument.code}
    return form_page(request, form, act, "traceability/form.html", title=title, back=instrument.get_absolute_url())


@allow(*STAFF)
def calibration(request: Request, pk: int) -> HttpResponse:
    return render(request, "traceability/calibration.html", {"calibration": _calibration(request, pk)})


@allow(*STAFF)
def calibration_file(request: Request, pk: int) -> HttpResponse:
    file = _calibration(request, pk).file
    if file is None:
        raise Http404
    return download(bytes(file.content), file.name, "application/pdf")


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
