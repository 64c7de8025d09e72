from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from labcal.accounts.access import Request, allow
from labcal.accounts.models import STAFF, Role
from labcal.instruments.models import Instrument
from labcal.quality.checks import services
from labcal.quality.checks.charts import charts_of, control_plot
from labcal.quality.models import Check
from labcal.ui.forms import DateInput, SuggestingInput
from labcal.ui.views import ask_reason, bind, form_page, page_of

CARRIED_OVER = ("point", "unit", "reference", "uncertainty")


class CheckForm(forms.ModelForm[Check]):
    class Meta:
        model = Check
        fields = ["point", "date", "value", "unit", "reference", "uncertainty", "remark"]
        widgets = {"date": DateInput()}

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["point"].widget = SuggestingInput([chart.point for chart in charts_of(self.instance.instrument)])


def _check(request: Request, pk: int) -> Check:
    found: Check = get_object_or_404(Check.objects.restrict(request.user), pk=pk)
    return found


@allow(*services.CHECKERS)
def record_check(request: Request, pk: int) -> HttpResponse:
    """`point` in the query starts from the latest check of that chart."""
    standard = get_object_or_404(Instrument.objects.restrict(request.user), pk=pk)
    last = next((chart.latest for chart in charts_of(standard) if chart.point == request.GET.get("point")), None)
    initial = {name: getattr(last, name) for name in CARRIED_OVER} if last else {}
    form = bind(request, CheckForm, instance=Check(instrument=standard), initial=initial)

    def act() -> HttpResponse:
        services.record_check(form.instance, by=request.user)
        return redirect(form.instance)

    title = _("Intermediate check of %(code)s") % {"code": standard.code}
    return form_page(request, form, act, title=title, back=(last or standard).get_absolute_url())


@allow(*STAFF)
def control_chart(request: Request, pk: int) -> HttpResponse:
    """The chart that this check belongs to."""
    check = _check(request, pk)
    standard = check.instrument
    chart = next(chart for chart in charts_of(standard) if chart.point == check.point)
    context = {
        "standard": standard,
        "chart": chart,
        "plot": control_plot(chart) if chart.checks else None,
        "page": page_of(request, standard.checks.filter(point=chart.point).select_related("checked_by").reverse()),
    }
    return render(request, "quality/checks/chart.html", context)


@allow(Role.QUALITY)
def void_check(request: Request, pk: int) -> HttpResponse:
    check = _check(request, pk)
    return ask_reason(
        request,
        check,
        lambda reason: services.void_check(check, reason=reason, by=request.user),
        title=_("Void the check “%(check)s”") % {"check": check},
        button=_("Void the record"),
    )
