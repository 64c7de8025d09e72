"""The pages on which readings, or whole points, are left out or taken back."""

from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from labcal.accounts.access import Request, allow
from labcal.accounts.models import Role
from labcal.runs.models import Point
from labcal.runs.services import omitting, setup
from labcal.runs.views import run_for
from labcal.ui.figures import quantity
from labcal.ui.forms import ReasonForm, text_area
from labcal.ui.views import bind, form_page


class LeavingForm(forms.Form):
    readings = forms.TypedMultipleChoiceField(
        label=_("Readings that do not count"),
        coerce=int,
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("They stay on record, and the signatory sees them. Untick one to take it back."),
    )
    whole = forms.BooleanField(
        label=_("Leave the whole point out"),
        required=False,
        help_text=_("The certificate states it, with your reason, as a deviation from the procedure."),
    )
    reason = forms.CharField(label=_("Reason"), max_length=500, required=False, widget=text_area(2))

    def __init__(self, *args: Any, point: Point, **options: Any) -> None:
        super().__init__(*args, **options)
        held = sorted((each for each in point.current_readings if each.text), key=lambda each: each.input)
        self.initial = {
            "readings": [each.pk for each in held if each.is_left_out],
            "whole": bool(point.omission),
            "reason": point.omission,
        }
        choice, function = self.fields["readings"], point.function
        assert isinstance(choice, forms.TypedMultipleChoiceField)
        choice.choices = [
            (each.pk, f"{each.label}: {quantity(each.text, function.unit_of(each.input))}") for each in held
        ]
        if not held:
            del self.fields["readings"]


@allow(Role.TECHNICIAN)
def leave_out(request: Request, pk: int, point_pk: int) -> HttpResponse:
    run = run_for(request, pk)
    point = get_object_or_404(run.points, pk=point_pk)
    form, back = bind(request, LeavingForm, point=point), reverse("bench", args=[pk])

    def act() -> HttpResponse:
        data = form.cleaned_data
        if "readings" in form.changed_data:
            omitting.leave_readings_out(run, point, data["readings"], reason=data["reason"], by=request.user)
        if data["whole"]:
            omitting.leave_point_out(run, point, reason=data["reason"], by=request.user)
        elif point.omission:
            omitting.take_point_back(run, point, by=request.user)
        return redirect(back)

    title = gettext("Leave out: %(function)s, %(point)s") % {"function": point.function.name, "point": point}
    return form_page(request, form, act, title=title, back=back)


@allow(Role.TECHNICIAN)
def leave_empty_out(request: Request, pk: int) -> HttpResponse:
    run = run_for(request, pk)
    form, back = bind(request, ReasonForm), reverse("bench", args=[pk])
    form.fields["reason"].help_text = gettext(
        "The procedure asks for some of these points. The certificate states them, with your reason, as a deviation."
    )

    def act() -> HttpResponse:
        setup.remove_empty_points(run, reason=form.cleaned_data["reason"], by=request.user)
        return redirect(back)

    return form_page(request, form, act, title=gettext("Remove the empty points"), back=back)
