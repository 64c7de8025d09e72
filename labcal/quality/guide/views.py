from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from labcal.accounts.access import Request, allow
from labcal.accounts.models import STAFF, Laboratory, Role, User
from labcal.accounts.services import save_laboratory
from labcal.instruments.services import save_instrument
from labcal.procedures.library import library
from labcal.procedures.services import AUTHORS
from labcal.quality.guide.forms import ALONE, TEAM, OwnPartForm, ProfileForm, StandardForm
from labcal.quality.guide.services import take_part
from labcal.quality.guide.steps import Guide
from labcal.traceability.services import RECORDERS
from labcal.ui.views import bind, form_page


@allow(*STAFF)
def overview(request: Request) -> HttpResponse:
    return render(request, "quality/guide/overview.html", {"guide": Guide()})


@allow(Role.ADMINISTRATOR)
def laboratory(request: Request) -> HttpResponse:
    found = Laboratory.get()
    initial = {} if found.address else {"url": request.build_absolute_uri("/").rstrip("/")}
    form = bind(request, ProfileForm, instance=found, initial=initial)

    def act() -> HttpResponse:
        save_laboratory(form.instance, logo=form.cleaned_data["new_logo"], by=request.user)
        return redirect("guide")

    return form_page(request, form, act, title=_("Describe the laboratory"), back=reverse("guide"))


@allow(Role.ADMINISTRATOR)
def people(request: Request) -> HttpResponse:
    team, me = Guide().team, User.objects.get(pk=request.user.pk)
    is_named = me.name != me.username
    way = ALONE if team.one_person_mode else TEAM if is_named or len(team.staff) > 1 else None
    form = bind(request, OwnPartForm, instance=me, initial={"way": way, "name": me.name if is_named else ""})

    def act() -> HttpResponse:
        take_part(form.instance, alone=form.cleaned_data["way"] == ALONE, by=request.user)
        return redirect("guide_people" if Guide().team.gaps() else "guide")

    return form_page(request, form, act, "quality/guide/people.html", team=team, is_team=way == TEAM)


@allow(*RECORDERS)
def standard(request: Request) -> HttpResponse:
    form = bind(request, StandardForm, wanted=request.GET.get("kind", ""))

    def act() -> HttpResponse:
        save_instrument(form.instance, form.kept_rows(), by=request.user)
        return redirect("record_calibration", form.instance.pk)

    return form_page(request, form, act, "instruments/form.html", title=_("Add the standard"), back=reverse("guide"))


@allow(*AUTHORS)
def procedure(request: Request) -> HttpResponse:
    guide = Guide()
    offers = [
        (template, guide.lacking([need.kind for need in template.definition.standards.values()]))
        for template in library().values()
    ]
    return render(request, "quality/guide/procedure.html", {"offers": sorted(offers, key=lambda each: len(each[1]))})
