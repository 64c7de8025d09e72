"""Where a run meets its order: starting it, its agreement, and giving it up."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from labcal.accounts.access import Request, allow
from labcal.accounts.models import Role
from labcal.audit.services import service
from labcal.instruments.models import Instrument
from labcal.runs.forms import AgreementForm, ProcedureForm, StartForm
from labcal.runs.orders.services import save_order
from labcal.runs.orders.views import item_for
from labcal.runs.services import cancelling, setup, starting
from labcal.runs.views import run_for
from labcal.ui.views import ask_reason, bind, form_page


@allow(Role.TECHNICIAN)
def start_run(request: Request, pk: int) -> HttpResponse:
    """On the instrument's waiting item, or else on a new order of one item."""
    instrument = get_object_or_404(Instrument.objects.restrict(request.user), pk=pk)
    item = starting.item_to_start(instrument)
    form = bind(request, StartForm, instance=item)

    def act() -> HttpResponse:
        data = form.cleaned_data
        run = starting.start_once(item, data["revision"], data["received_on"], by=request.user)
        return redirect("bench", run.pk)

    waiting = item if item.pk else None
    return form_page(
        request, form, act, "orders/start.html", instrument=instrument, item=waiting, back=instrument.get_absolute_url()
    )


@allow(Role.TECHNICIAN)
def start_item(request: Request, pk: int) -> HttpResponse:
    item = item_for(request, pk)
    form = bind(request, ProcedureForm)

    def act() -> HttpResponse:
        return redirect("bench", starting.start_once(item, form.cleaned_data["revision"], by=request.user).pk)

    return form_page(
        request, form, act, "orders/start.html", instrument=item.instrument, item=item, back=item.get_absolute_url()
    )


@allow(Role.TECHNICIAN)
def change_agreement(request: Request, pk: int) -> HttpResponse:
    found = run_for(request, pk)
    item = found.item
    form = bind(request, AgreementForm, instance=item)

    @service
    def act() -> HttpResponse:
        item.order.received_on = form.cleaned_data["received_on"]
        save_order(item.order, by=request.user)
        setup.change_agreement(found, item, by=request.user)
        return redirect(found)

    return form_page(request, form, act, title=_("Receipt and agreement"), back=found.get_absolute_url())


@allow(*cancelling.CANCELLERS)
def cancel_run(request: Request, pk: int) -> HttpResponse:
    found = run_for(request, pk)
    return ask_reason(
        request,
        found,
        lambda reason: cancelling.cancel_run(found, reason=reason, by=request.user),
        title=_("Cancel %(run)s") % {"run": found},
        button=_("Cancel the run"),
    )
