"""The parts of a standard's page that look across the records."""

from typing import Any

from django import template

from labcal.accounts.access import Request
from labcal.instruments.models import Instrument
from labcal.quality.checks.charts import charts_of
from labcal.quality.models import Check
from labcal.quality.recall.downstream import runs_resting_on
from labcal.runs.models import Run
from labcal.ui.views import page_of

register = template.Library()


@register.simple_tag
def latest_checks_of(standard: Instrument) -> list[Check]:
    return [chart.latest for chart in charts_of(standard) if chart.latest]


@register.simple_tag
def page_resting_on(standard: Instrument, request: Request) -> Any:
    order = ("-performed_on", "-pk")
    runs = Run.objects.select_related("instrument__owner", "certificate__calibration").order_by(*order)
    return page_of(request, runs.prefetch_related("standards__instrument"), runs_resting_on(standard).order_by(*order))
