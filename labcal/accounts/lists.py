from django.http import HttpResponse
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from labcal.accounts.access import Request, allow
from labcal.accounts.models import STAFF, Customer, Role, User
from labcal.ui.lists.columns import Badge, Cell, Column, link_to
from labcal.ui.lists.filters import Choice, Words
from labcal.ui.lists.page import Listing


def owner_name(customer: Customer | None) -> str:
    return customer.name if customer else gettext("The laboratory")


CUSTOMERS = Listing(
    "customers",
    [
        Column("name", _("Name"), link_to, ["name_key"]),
        Column("contact", _("Contact person"), lambda each: each.contact),
        Column("email", _("E-mail"), lambda each: each.email),
        Column("phone", _("Telephone"), lambda each: each.phone, wraps=False),
    ],
    [Words("q", _("Name"), ["name_key"])],
    sort="name",
    empty=_("No customers yet. Add one, then register their instruments."),
)


def _standing(person: User) -> Cell:
    return Cell(badge=Badge("active", _("Active")) if person.is_active else Badge("retired", _("Deactivated")))


PEOPLE = Listing(
    "people",
    [
        Column("name", _("Name"), lambda each: Cell(each.name, reverse("edit_person", args=[each.pk])), ["name_key"]),
        Column("login", _("Login"), lambda each: each.username, ["username"]),
        Column("email", _("E-mail"), lambda each: each.email),
        Column("roles", _("Roles"), lambda each: each.role_names),
        Column("customer", _("Customer"), lambda each: each.customer.name if each.customer else ""),
        Column("status", _("Status"), _standing, ["is_active", "name_key"]),
    ],
    [
        Words("q", _("Name, login or e-mail"), ["name_key", "username", "email"], by_prefix=False),
        Choice("role", _("Role"), lambda: Role.choices, lambda found, role: found.filter(roles__contains=role)),
        Choice("is_active", _("Status"), lambda: [(1, _("Active")), (0, _("Deactivated"))]),
    ],
    sort="name",
    empty=_("Nobody has a login yet."),
    load=lambda found: found.select_related("customer"),
)


@allow(*STAFF)
def customers(request: Request) -> HttpResponse:
    return CUSTOMERS.page(request, Customer.objects.restrict(request.user), "accounts/customers.html")


@allow(Role.ADMINISTRATOR)
def people(request: Request) -> HttpResponse:
    return PEOPLE.page(request, User.objects.all(), "accounts/people.html")
