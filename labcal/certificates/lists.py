from dataclasses import replace

from django.db.models import Q
from django.http import HttpResponse
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from labcal.accounts.access import Request, allow
from labcal.accounts.lists import owner_name
from labcal.accounts.models import STAFF, Role, User
from labcal.certificates.models import Certificate, ListedCertificate
from labcal.ui.lists.columns import Badge, Cell, Column, link_to, state_of
from labcal.ui.lists.filters import Choice, Words, period
from labcal.ui.lists.page import Listing


def _state(certificate: Certificate) -> Cell:
    return state_of(certificate) if certificate.file_id else Cell(badge=Badge("warning", _("Not made yet")))


def _pdf(certificate: Certificate) -> Cell:
    return (
        Cell(gettext("Download the PDF"), reverse("certificate_pdf", args=[certificate.pk]))
        if certificate.file_id
        else Cell()
    )


def _dcc(certificate: Certificate) -> Cell:
    return Cell("DCC", reverse("certificate_dcc", args=[certificate.pk])) if certificate.dcc_id else Cell()


MARKS = ("code_key", "serial_key")
WORDS = Words("q", _("Certificate, code or serial number"), ["number_key", *MARKS])
CERTIFICATES = Listing(
    "certificates",
    [
        Column("number", _("Certificate"), link_to, ["number_key"], wraps=False),
        Column("state", _("Status"), _state, ["state"]),
        Column("instrument", _("Instrument"), lambda each: str(each.instrument)),
        Column("serial", _("Serial number"), lambda each: each.instrument.serial),
        Column("customer", _("Customer"), lambda each: owner_name(each.run.item.order.customer)),
        Column("calibrated", _("Calibrated on"), lambda each: each.run.performed_on, wraps=False),
        Column("issued", _("Issued on"), lambda each: each.issued_on, ["issued_on"], wraps=False),
        Column("pdf", "", _pdf, is_exported=False),
        Column("dcc", "", _dcc, is_exported=False),
    ],
    [
        WORDS,
        Words("customer", _("Customer"), ["customer__name_key"]),
        Choice("state", _("Status"), lambda: Certificate.State.choices),
        *period("issued_on"),
    ],
    sort="-issued",
    empty=_("No certificates yet. Each appears here as soon as it is issued."),
    load=lambda found: found.prefetch_related("run__instrument", "run__item__order__customer"),
)


def listing_for(user: User) -> Listing:
    if user.has_role(*STAFF):
        return CERTIFICATES
    columns = [each for each in CERTIFICATES.columns if each.name != "customer"]
    # Or a former owner could spell out what the present one entered.
    words = replace(WORDS, only_where=dict.fromkeys(MARKS, Q(owner=user.customer_id)))
    others = [each for each in CERTIFICATES.filters if each.name not in ("q", "customer")]
    return replace(CERTIFICATES, columns=columns, filters=[words, *others])


@allow(*Role)
def certificates(request: Request) -> HttpResponse:
    found, copies = Certificate.objects.restrict(request.user), ListedCertificate.objects.restrict(request.user)
    return listing_for(request.user).page(request, found, "certificates/list.html", copies=copies)
