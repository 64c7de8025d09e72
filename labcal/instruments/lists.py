from collections.abc import Sequence
from typing import Any

from django.http import HttpResponse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from labcal.accounts.access import Request, allow
from labcal.accounts.lists import owner_name
from labcal.accounts.models import STAFF
from labcal.instruments.models import NOTICE_DAYS, Instrument
from labcal.ui.lists.columns import Badge, Cell, Column, link_to, state_of
from labcal.ui.lists.filters import Choice, Words
from labcal.ui.lists.page import Listing

KEYS = ("code_key", "serial_key", "description_key")
WORDS = Words("q", _("Code, description or serial number"), KEYS)


def _due(instrument: Instrument) -> Cell:
    if instrument.due_on is None or instrument.status != Instrument.Status.ACTIVE:
        return Cell(instrument.due_on)
    days = (instrument.due_on - timezone.localdate()).days
    if days < 0:
        return Cell(instrument.due_on, badge=Badge("expired", _("Overdue")))
    return Cell(instrument.due_on, badge=Badge("warning", _("Due soon")) if days <= NOTICE_DAYS else None)


def _periods() -> Sequence[tuple[int, Any]]:
    within = [(days, gettext("Within %(days)s days") % {"days": days}) for days in (NOTICE_DAYS, 90)]
    return [(-1, _("Overdue")), *within]


IDENTITY = [
    Column("code", _("Code"), lambda each: link_to(each, each.code), ["code_key"], wraps=False),
    Column("description", _("Description"), lambda each: each.description, ["description_key"]),
    Column("model", _("Maker and model"), lambda each: f"{each.maker} {each.model}".strip()),
    Column("serial", _("Serial number"), lambda each: each.serial, ["serial_key"]),
]
DUE = Column("due", _("Due on"), _due, ["due_on"], may_be_null=True, wraps=False)
STATE_FILTERS = [
    Choice("status", _("Status"), lambda: Instrument.Status.choices),
    Choice("due", _("Due"), _periods, lambda found, days: found.due_within(int(days))),
]

INSTRUMENTS = Listing(
    "instruments",
    [
        *IDENTITY,
        Column("owner", _("Owner"), lambda each: owner_name(each.owner)),
        DUE,
        Column("status", _("Status"), lambda each: state_of(each, "status"), ["status", "code_key"]),
    ],
    [
        WORDS,
        Words("owner", _("Owner"), ["owner__name_key"]),
        *STATE_FILTERS,
    ],
    sort="code",
    empty=_("No instruments yet. Register one, then start a run on it."),
    load=lambda found: found.prefetch_related("owner"),
)


@allow(*STAFF)
def instruments(request: Request) -> HttpResponse:
    found = Instrument.objects.restrict(request.user).filter(is_standard=False)
    return INSTRUMENTS.page(request, found, "instruments/list.html")
