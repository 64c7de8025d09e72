from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.forms import SetPasswordForm
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from labcal.accounts import services
from labcal.accounts.access import Request, allow
from labcal.accounts.forms import CustomerForm, LaboratoryForm
from labcal.accounts.models import STAFF, Customer, Laboratory, Role
from labcal.accounts.reauthentication import OwnPasswordField
from labcal.ui.views import bind, form_page, page_of


@allow(Role.ADMINISTRATOR)
def edit_laboratory(request: Request) -> HttpResponse:
    form = bind(request, LaboratoryForm, instance=Laboratory.get())

    def act() -> HttpResponse:
        services.save_laboratory(form.instance, logo=form.cleaned_data["new_logo"], by=request.user)
        messages.success(request, _("The laboratory's profile was saved."))
        return redirect("laboratory")

    return form_page(request, form, act, "accounts/laboratory.html", title=_("Laboratory"), back=reverse("home"))


@allow(*Role)
def change_password(request: Request) -> HttpResponse:
    form = SetPasswordForm(request.user, request.POST if request.method == "POST" else None)
    form.fields = {"old_password": OwnPasswordField(request.user), **form.fields}

    def act() -> HttpResponse:
        services.change_own_password(form.cleaned_data["new_password1"], by=request.user)
        update_session_auth_hash(request, request.user)
        messages.success(request, _("Your password was changed."))
        return redirect("home")

    return form_page(request, form, act, title=_("Change your password"), back=reverse("home"))


@allow(*STAFF)
def customer(request: Request, pk: int) -> HttpResponse:
    found = get_object_or_404(Customer.objects.restrict(request.user), pk=pk)
    return render(
        request, "accounts/customer.html", {"customer": found, "page": page_of(request, found.instruments.all())}
    )


@allow(*STAFF)
def edit_customer(request: Request, pk: int | None = None) -> HttpResponse:
    found = get_object_or_404(Customer.objects.restrict(request.user), pk=pk) if pk else None
    title = found.name if found else _("New customer")
    form = bind(request, CustomerForm, instance=found)

    def act() -> HttpResponse:
        services.save_customer(form.instance, by=request.user)
        return redirect(form.instance)

    return form_page(request, form, act, title=title, back=reverse("customers"))
