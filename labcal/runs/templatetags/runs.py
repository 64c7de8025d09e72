from typing import Any

from django import template

from labcal.instruments.models import Instrument

register = template.Library()


@register.inclusion_tag("runs/_table.html")
def runs_of(instrument: Instrument) -> dict[str, Any]:
    return {"runs": instrument.runs.select_related("instrument__owner", "revision__procedure", "technician")[:50]}
