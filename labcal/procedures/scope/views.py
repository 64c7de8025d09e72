from itertools import groupby
from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from labcal.accounts.access import Request, allow
from labcal.accounts.models import STAFF, Role
from labcal.instruments.units import convert, convertible
from labcal.procedures.models import Revision, ScopeLine
from labcal.procedures.scope import services
from labcal.ui.forms import SuggestingInput
from labcal.ui.views import ask_reason, bind, form_page


class LineForm(forms.ModelForm[ScopeLine]):
    class Meta:
        model = ScopeLine
        fields = ["quantity", "unit", "lower", "upper", "includes_lower", "includes_upper", "cmc", "either_sign"]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        approved = Revision.objects.filter(state=Revision.State.APPROVED)
        names = {function.scope_quantity for revision in approved for function in revision.definition.functions}
        self.fields["quantity"].widget = SuggestingInput(sorted(names))


def line_for(request: Request, pk: int) -> ScopeLine:
    found: ScopeLine = get_object_or_404(ScopeLine.objects.restrict(request.user).in_force(), pk=pk)
    return found


@allow(*STAFF)
def scope(request: Request) -> HttpResponse:
    lines = sorted(ScopeLine.objects.restrict(request.user).in_force(), key=lambda line: line.quantity.casefold())
    groups = [list(group) for _name, group in groupby(lines, lambda line: line.quantity.casefold())]
    rows = [(line, [line.cmc_at(end, line.unit) for end in line.ends]) for each in groups for line in _rising(each)]
    return render(request, "procedures/scope.html", {"rows": rows})


def _rising(lines: list[ScopeLine]) -> list[ScopeLine]:
    unit = lines[0].unit
    if not all(convertible(line.unit, unit) for line in lines):
        return lines
    return sorted(lines, key=lambda line: convert(line.ends[1], line.unit, unit))


@allow(Role.QUALITY)
def edit_line(request: Request, pk: int | None = None) -> HttpResponse:
    form = bind(request, LineForm, instance=line_for(request, pk) if pk else None)

    def act() -> HttpResponse:
        services.save_line(form.instance, by=request.user)
        return redirect("scope")

    return form_page(request, form, act, title=_("A line of the accredited scope"), back=reverse("scope"))


@allow(Role.QUALITY)
def remove_line(request: Request, pk: int) -> HttpResponse:
    line = line_for(request, pk)
    return ask_reason(
        request,
        line,
        lambda reason: services.remove_line(line, reason=reason, by=request.user),
        title=_("Remove %(range)s from the scope of %(quantity)s") % {"range": line, "quantity": line.quantity},
        button=_("Remove"),
    )
