"""The list of standards, which says of each whether it could be used today."""

from django.db.models import OuterRef, Subquery, prefetch_related_objects
from django.http import HttpResponse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from labcal.accounts.access import Request, allow
from labcal.accounts.models import STAFF
from labcal.instruments.lists import DUE, IDENTITY, KEYS, STATE_FILTERS
from labcal.instruments.models import Instrument
from labcal.traceability.chain import broken_links
from labcal.traceability.models import Calibration
from labcal.ui.lists.columns import Badge, Cell, Column, state_of
from labcal.ui.lists.filters import Records, Words
from labcal.ui.lists.page import Listing


def _with_chains(records: Records) -> list[Instrument]:
    """Each gets `in_force`, its latest calibration. All the chains are read together, a level at a time."""
    standards = list(records)
    latest = Calibration.objects.select_related("instrument").in_bulk([each.latest_id for each in standards])
    level = list(latest.values())
    while level:
        prefetch_related_objects(level, "rests_on__instrument")
        level = list({id(parent): parent for each in level for parent in each.rests_on.all()}.values())
    for each in standards:
        each.in_force = latest.get(each.latest_id)
    return standards


def _obstacle(calibration: Calibration | None) -> StrOrPromise:
    if calibration is None:
        return _("Blocked: no calibration")
    if calibration.valid_until is None:
        return _("Blocked: no validity")
    if calibration.is_expired_on(timezone.localdate()):
        return _("Blocked: expired")
    if calibration.is_suspect:
        return _("Blocked: recall")
    return _("Blocked: broken chain") if any(broken_links(calibration)) else ""


def _fitness(standard: Instrument) -> Cell:
    obstacle = standard.status == Instrument.Status.ACTIVE and _obstacle(vars(standard)["in_force"])
    return Cell(badge=Badge("fail", obstacle)) if obstacle else state_of(standard, "status")


STANDARDS = Listing(
    "standards",
    [
        *IDENTITY,
        Column("kind", _("Kind"), lambda each: each.kind, ["kind"]),
        DUE,
        Column("status", _("Status"), _fitness),
    ],
    [Words("q", _("Code, description, serial number or kind"), [*KEYS, "kind"], by_prefix=False), *STATE_FILTERS],
    sort="code",
    empty=_("No standards yet. Register one, then record its calibration."),
    load=lambda found: found.annotate(
        latest_id=Subquery(Calibration.objects.filter(instrument=OuterRef("pk"), is_void=False).values("pk")[:1])
    ),
    prepare=_with_chains,
)


@allow(*STAFF)
def standards(request: Request) -> HttpResponse:
    found = Instrument.objects.restrict(request.user).all_standards()
    return STANDARDS.page(request, found, "instruments/list.html", standards=True)
