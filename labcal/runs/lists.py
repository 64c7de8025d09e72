from django.http import HttpResponse
from django.utils.translation import gettext_lazy as _

from labcal.accounts.access import Request, allow
from labcal.accounts.lists import owner_name
from labcal.accounts.models import STAFF, User
from labcal.runs.models import ListedRun, Run
from labcal.ui.lists.columns import Column, link_to, state_of
from labcal.ui.lists.filters import Choice, Words, period
from labcal.ui.lists.page import Listing

RUNS = Listing(
    "runs",
    [
        Column("number", _("Run"), link_to, ["pk"], wraps=False),
        Column("instrument", _("Instrument"), lambda each: str(each.instrument)),
        Column("owner", _("Owner"), lambda each: owner_name(each.instrument.owner)),
        Column("procedure", _("Procedure"), lambda each: each.revision.reference, wraps=False),
        Column("date", _("Date"), lambda each: each.performed_on, ["performed_on"], wraps=False),
        Column("technician", _("Technician"), lambda each: each.technician.name),
        Column("state", _("Status"), state_of, ["state"]),
    ],
    [
        Words("q", _("Run number, code or serial number"), ["code_key", "serial_key"], takes_id=True),
        Words("owner", _("Owner"), ["owner__name_key"]),
        Choice("state", _("Status"), lambda: Run.State.choices),
        Choice("technician", _("Technician"), lambda: User.objects.filter(customer=None).values_list("pk", "name")),
        *period("performed_on"),
    ],
    sort="-number",
    empty=_("No runs here. Open an instrument to start one."),
    load=lambda found: found.prefetch_related("instrument__owner", "revision__procedure", "technician"),
)


@allow(*STAFF)
def runs(request: Request) -> HttpResponse:
    found, copies = Run.objects.restrict(request.user), ListedRun.objects.restrict(request.user)
    return RUNS.page(request, found, "runs/list.html", copies=copies)
