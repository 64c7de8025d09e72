from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from labcal.accounts.access import Request, allow
from labcal.accounts.models import STAFF, Customer
from labcal.instruments import services
from labcal.instruments.forms import InstrumentForm
from labcal.instruments.models import Instrument
from labcal.ui.views import bind, form_page


@allow(*STAFF)
def instrument(request: Request, pk: int) -> HttpResponse:
    found = get_object_or_404(Instrument.objects.restrict(request.user), pk=pk)
    return render(request, "instruments/detail.html", {"instrument": found})


def _proposed(request: Request) -> Instrument:
    """A new instrument, as the link that led here describes it."""
    key = request.GET.get("owner", "")
    owner = Customer.objects.filter(pk=key).first() if key.isdecimal() and len(key) < 18 else None
    return Instrument(owner=owner, is_standard="standard" in request.GET)


@allow(*services.KEEPERS)
def edit_instrument(request: Request, pk: int | None = None) -> HttpResponse:
    found = get_object_or_404(Instrument.objects.restrict(request.user), pk=pk) if pk else None
    title, back = (str(found), found.get_absolute_url()) if found else (_("New instrument"), reverse("instruments"))
    form = bind(request, InstrumentForm, instance=found or _proposed(request))

    def act() -> HttpResponse:
        services.save_instrument(form.instance, form.kept_rows(), by=request.user)
        return redirect(form.instance)

    return form_page(request, form, act, "instruments/form.html", title=title, back=back)
