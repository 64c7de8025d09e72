"""An instrument's history as its owner sees it in the portal."""

from typing import Any

from django import template

from labcal.accounts.access import Request
from labcal.certificates.models import Certificate
from labcal.certificates.records import has_monte_carlo
from labcal.instruments.models import Instrument
from labcal.quality.drift.outlook import Outlook
from labcal.quality.drift.plot import history_plot
from labcal.quality.drift.series import history_of
from labcal.traceability.models import Calibration

register = template.Library()


@register.inclusion_tag("portal/_history.html")
def customer_history(instrument: Instrument, request: Request) -> dict[str, Any]:
    """From their own valid certificates. It has no forecast, which would advise an interval that nobody agreed."""
    valid = Certificate.objects.restrict(request.user).filter(state=Certificate.State.VALID)
    history = history_of(instrument, Calibration.objects.filter(certificate__in=valid))
    if not history:
        return {}
    shown = next((each for each in history if str(each.latest.pk) == request.GET.get("point")), history[0])
    return {
        "history": history,
        "shown": shown,
        "plot": history_plot(Outlook(shown, None, None)),
        "has_monte_carlo": has_monte_carlo(each.row.calibration for each in shown.observations),
    }
