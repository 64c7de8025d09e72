"""The administrator's pages about one person, and the page for a forgotten password."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from labcal.accounts.access import Request, allow, public
from labcal.accounts.forms import PersonForm
from labcal.accounts.models import Role, User
from labcal.accounts.services import save_person
from labcal.invitations import services
from labcal.invitations.views import report_link
from labcal.mail.delivery import uses_server
from labcal.ui.views import bind, form_page, refusals_as_messages


class ForgottenForm(forms.Form):
    login = forms.CharField(label=gettext_lazy("Login or e-mail"), max_length=254)


def _link_page(request: Request, person: User) -> HttpResponse:
    link = request.build_absolute_uri(services.hand_over_link(person, by=request.user))
    return render(request, "invitations/link.html", {"person": person, "link": link, "days": services.link_days()})


@allow(Role.ADMINISTRATOR)
@never_cache
def new_person(request: Request) -> HttpResponse:
    form = bind(request, PersonForm, initial={"roles": request.GET.getlist("role")})

    def act() -> HttpResponse:
        person = form.instance
        if not person.email:
            person.set_unusable_password()
            save_person(person, by=request.user)
            return _link_page(request, person)
        services.invite(person, by=request.user)
        if not uses_server():
            return _link_page(request, person)
        report_link(request, person)
        return redirect("people")

    return form_page(request, form, act, title=_("Invite a person"), button=_("Invite"), back=reverse("people"))


@allow(Role.ADMINISTRATOR)
def edit_person(request: Request, pk: int) -> HttpResponse:
    person = get_object_or_404(User, pk=pk)
    form = bind(request, PersonForm, instance=User.objects.get(pk=pk))

    def act() -> HttpResponse:
        save_person(form.instance, by=request.user)
        messages.success(request, _("%(name)s was saved.") % {"name": form.instance.name})
        return redirect("people")

    context = {"title": person.name, "person": person, "uses_server": uses_server()}
    return form_page(request, form, act, "invitations/person.html", **context)


@allow(Role.ADMINISTRATOR)
@require_POST
@never_cache
def show_link(request: Request, pk: int) -> HttpResponse:
    person = get_object_or_404(User, pk=pk)
    with refusals_as_messages(request):
        return _link_page(request, person)
    return redirect("edit_person", pk)


@public
def forgotten(request: HttpRequest) -> HttpResponse:
    """The answer is the same whether or not anybody has that login."""
    form = bind(request, ForgottenForm)

    def act() -> HttpResponse:
        services.request_reset(form.cleaned_data["login"])
        text = _("If that login exists and has an e-mail address, a link to set a password is on its way.")
        messages.success(request, text)
        return redirect("login")

    if not uses_server():
        return render(request, "invitations/forgotten.html")
    return form_page(request, form, act, "invitations/forgotten.html")
