from typing import Any

from django import template
from django.utils import timezone

from labcal.accounts.models import User
from labcal.instruments.models import Instrument
from labcal.traceability.diagram import lay_out
from labcal.traceability.links import links_of
from labcal.traceability.models import Calibration

register = template.Library()


@register.inclusion_tag("traceability/_chain.html")
def chain_diagram(calibration: Calibration, user: User) -> dict[str, Any]:
    return {"diagram": lay_out(links_of(calibration)), "subject": calibration, "user": user}


@register.inclusion_tag("traceability/_chain.html")
def chain_of_standard(standard: Instrument, user: User) -> dict[str, Any]:
    """The chain that a run made today would rest on."""
    latest = standard.calibrations.filter(is_void=False).first()
    if latest is None:
        return {}
    return {**chain_diagram(latest, user), "has_expired": latest.is_expired_on(timezone.localdate())}
