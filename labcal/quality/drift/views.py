from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from labcal.accounts.access import Request, allow
from labcal.accounts.models import STAFF
from labcal.instruments.models import Instrument
from labcal.instruments.services import KEEPERS
from labcal.quality.drift import services
from labcal.quality.drift.outlook import outlooks_of, suggest_interval
from labcal.quality.drift.plot import history_plot
from labcal.quality.drift.trend import HORIZON_YEARS
from labcal.quality.models import IntervalDecision
from labcal.ui.views import bind, form_page

TEMPLATE = "quality/drift/history.html"


class DecisionForm(forms.Form):
    months = forms.IntegerField(widget=forms.HiddenInput)
    reason = forms.CharField(
        label=_("Reason"), max_length=2000, required=False, help_text=_("Needed only to keep the interval in force.")
    )


@allow(*STAFF)
def instrument_history(request: Request, pk: int) -> HttpResponse:
    instrument = get_object_or_404(Instrument.objects.restrict(request.user), pk=pk)
    return render(request, TEMPLATE, {"form": DecisionForm(), **_history(request, instrument)})


@allow(*KEEPERS)
@require_POST
def decide_interval(request: Request, pk: int) -> HttpResponse:
    instrument = get_object_or_404(Instrument.objects.restrict(request.user), pk=pk)
    form = bind(request, DecisionForm)

    def act() -> HttpResponse:
        services.decide_interval(instrument, **form.cleaned_data, accept="accept" in request.POST, by=request.user)
        return redirect("instrument_history", pk)

    return form_page(request, form, act, TEMPLATE, **_history(request, instrument))


def _history(request: Request, instrument: Instrument) -> dict[str, Any]:
    """`point` in the query is any row of the series to show; without it, the one that limits the interval."""
    outlooks = outlooks_of(instrument)
    if not outlooks:
        return {"instrument": instrument}
    suggestion, wanted = suggest_interval(outlooks), request.GET.get("point")
    chosen = [each for each in outlooks if any(str(seen.row.pk) == wanted for seen in each.series.observations)]
    limiting = [each for each in outlooks if suggestion and each.series is suggestion.limited_by]
    shown = (chosen or limiting or outlooks)[0]
    latest = instrument.calibrations.filter(is_void=False).first()
    decisions = IntervalDecision.objects.filter(calibration=latest)
    return {
        "instrument": instrument,
        "outlooks": outlooks,
        "shown": shown,
        "plot": history_plot(shown),
        "horizon": HORIZON_YEARS,
        "suggestion": suggestion,
        "decision": suggestion and decisions.filter(suggested_months=suggestion.months).first(),
        "may_decide": request.user.has_role(*services.deciders_of(instrument)),
    }
