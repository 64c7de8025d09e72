from django import forms
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.forms import SetPasswordForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from labcal.accounts.access import Request, allow, public
from labcal.accounts.login import admit
from labcal.accounts.models import STAFF, Customer, Role, User
from labcal.invitations import services
from labcal.mail.delivery import uses_server
from labcal.mail.services import Recipient
from labcal.ui.views import bind, form_page, refusals_as_messages


class InvitationForm(forms.Form):
    name = forms.CharField(label=gettext_lazy("Name"), max_length=200)
    email = forms.EmailField(
        label=gettext_lazy("E-mail"), max_length=150, help_text=gettext_lazy("It becomes their login.")
    )
    language = forms.ChoiceField(label=gettext_lazy("Language"), choices=settings.LANGUAGES)


def report_link(request: Request, person: User) -> None:
    names = {"address": person.email}
    if uses_server():
        messages.success(request, _("A link to set a password is on its way to %(address)s.") % names)
    else:
        text = _("No mail server is in use. The message for %(address)s goes to the folder “mail” in LABCAL_HOME.")
        messages.warning(request, text % names)


@allow(*STAFF)
def invite_for_customer(request: Request, pk: int) -> HttpResponse:
    customer = get_object_or_404(Customer.objects.restrict(request.user), pk=pk)
    contact = {} if customer.users.exists() else {"name": customer.contact, "email": customer.email}
    form = bind(request, InvitationForm, initial={"language": customer.language, **contact})

    def act() -> HttpResponse:
        person = User(**form.cleaned_data, roles=[Role.CUSTOMER], customer=customer)
        services.invite(person, by=request.user)
        report_link(request, person)
        return redirect(customer)

    title = _("Invite a person of %(customer)s") % {"customer": customer}
    return form_page(request, form, act, title=title, button=_("Send the invitation"), back=customer.get_absolute_url())


@allow(*STAFF)
@require_POST
def invite_again(request: Request, pk: int) -> HttpResponse:
    person = get_object_or_404(User, pk=pk)
    with refusals_as_messages(request):
        services.invite_again(person, by=request.user)
        report_link(request, person)
    return redirect(person.customer or "people")


@allow(*STAFF)
@require_POST
def deactivate(request: Request, pk: int) -> HttpResponse:
    person = get_object_or_404(User, pk=pk)
    with refusals_as_messages(request):
        services.deactivate(person, by=request.user)
        messages.success(request, _("%(name)s can no longer log in.") % {"name": person.name})
    return redirect(person.customer or "people")


@public
@never_cache
def accept(request: HttpRequest, pk: int, token: str) -> HttpResponse:
    """Opening the link spends nothing, since mail scanners open links too."""
    person = services.invited_by_link(pk, token)
    if person is None:
        return render(request, "invitations/spent.html", status=404)
    has_chosen = settings.LANGUAGE_COOKIE_NAME in request.COOKIES
    language = Recipient.of(person).language
    if not has_chosen:
        translation.activate(language)
    form = SetPasswordForm(person, request.POST if request.method == "POST" else None)

    def act() -> HttpResponse:
        response = admit(request, services.accept_invitation(pk, token, form.cleaned_data["new_password1"]), "home")
        messages.success(request, _("Your password is set. Your login is %(login)s.") % {"login": person.username})
        return response

    response = form_page(request, form, act, "invitations/accept.html", person=person)
    if not has_chosen:
        response.set_cookie(settings.LANGUAGE_COOKIE_NAME, language, samesite="Lax")
    return response
