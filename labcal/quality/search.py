"""The search box: the start of a code, serial number, certificate or customer, or a scanned label."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from labcal.accounts.access import Request, allow
from labcal.accounts.lists import CUSTOMERS
from labcal.accounts.models import STAFF, Customer, Role, User
from labcal.certificates.lists import listing_for
from labcal.certificates.models import Certificate, ListedCertificate
from labcal.instruments.lists import IDENTITY, INSTRUMENTS
from labcal.instruments.models import Instrument
from labcal.runs.orders.labels import token_in
from labcal.runs.orders.lists import ORDERS
from labcal.runs.orders.models import WorkOrder
from labcal.ui.keys import LONGEST_KEY, begins, key_of
from labcal.ui.lists.columns import Cell
from labcal.ui.lists.filters import Records
from labcal.ui.lists.page import Listing

SHOWN = 10


@dataclass
class Group:
    """What was found of one kind of record."""

    title: str
    listing: Listing
    records: Records
    words: str
    names: Sequence[str]
    """The keys that identify a record, so that a single exact hit can be opened at once."""
    others: Sequence[str] = ()
    route: str = ""
    copies: Records | None = None

    @cached_property
    def hits(self) -> list[tuple[int, bool]]:
        """Ids, each with whether it is exact. An exact key sorts before all that only begin with it."""
        found: dict[int, bool] = {}
        rows = self.records if self.copies is None else self.copies
        for path in (*self.names, *self.others):
            starting = rows.filter(begins(path, self.words)).order_by(path, "pk")
            for pk, key in starting.values_list("pk", path)[: SHOWN + 1]:
                found[pk] = found.get(pk, False) or (path in self.names and key == key_of(self.words))
        return sorted(found.items(), key=lambda hit: not hit[1])

    @property
    def has_more(self) -> bool:
        return len(self.hits) > SHOWN

    @property
    def address(self) -> str:
        return reverse(self.route or self.listing.name)

    def table(self) -> SafeString:
        shown = [pk for pk, _is_exact in self.hits[:SHOWN]]
        in_order = replace(self.listing, prepare=lambda found: sorted(found, key=lambda each: shown.index(each.pk)))
        return in_order.table(self.records.filter(pk__in=shown))


def _address(record: Any, user: User) -> str:
    if isinstance(record, Instrument) and not user.has_role(*STAFF):
        return reverse("portal_instrument", args=[record.pk])
    return str(record.get_absolute_url())


def _groups(user: User, words: str) -> list[Group]:
    instruments = Group(
        _("Instruments"),
        INSTRUMENTS,
        Instrument.objects.restrict(user),
        words,
        ["code_key", "serial_key"],
        ["description_key"],
    )
    certificates = Group(
        _("Certificates"),
        listing_for(user),
        Certificate.objects.restrict(user),
        words,
        ["number_key"],
        copies=ListedCertificate.objects.restrict(user),
    )
    if not user.has_role(*STAFF):
        # The laboratory's own idea of a due date is not for a customer to see.
        code = replace(IDENTITY[0], read=lambda each: Cell(each.code, _address(each, user)))
        return [
            replace(instruments, listing=replace(INSTRUMENTS, columns=[code, *IDENTITY[1:]]), route="portal"),
            certificates,
        ]
    return [
        instruments,
        certificates,
        Group(_("Customers"), CUSTOMERS, Customer.objects.restrict(user), words, ["name_key"]),
        Group(_("Orders"), ORDERS, WorkOrder.objects.restrict(user), words, ["reference_key"]),
    ]


@allow(*Role)
def search(request: Request) -> HttpResponse:
    user, words = request.user, request.GET.get("q", "").replace("\0", "").strip()
    token = token_in(words)
    if token and (scanned := Certificate.objects.restrict(user).filter(token=token).first()):
        return redirect(scanned)
    words = words[:LONGEST_KEY]
    groups = _groups(user, words) if key_of(words) else []
    exact = [(group, pk) for group in groups for pk, is_exact in group.hits if is_exact]
    if len(exact) == 1:
        group, pk = exact[0]
        if record := group.records.filter(pk=pk).first():
            return redirect(_address(record, user))
    context = {
        "words": words,
        "groups": groups,
        "found": [each for each in groups if each.hits],
        "is_label": bool(token),
    }
    return render(request, "quality/search.html", context)
