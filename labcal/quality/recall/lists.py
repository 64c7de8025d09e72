from django.http import HttpResponse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from labcal.accounts.access import Request, allow
from labcal.accounts.models import STAFF
from labcal.quality.models import Recall
from labcal.ui.lists.columns import Column, link_to, state_of
from labcal.ui.lists.filters import Choice, Words, period
from labcal.ui.lists.page import Listing

RECALLS = Listing(
    "recalls",
    [
        Column("number", _("Recall"), link_to, ["pk"], wraps=False),
        Column("standard", _("Standard"), lambda each: str(each.standard), ["standard__code_key"]),
        Column("since", _("Suspect since"), lambda each: each.since, ["since"], wraps=False),
        Column("reason", _("Reason"), lambda each: each.reason or gettext("It failed as found.")),
        Column("state", _("Status"), state_of, ["state"]),
    ],
    [
        Words(
            "q", _("Standard or reason"), ["standard__code_key", "standard__description_key", "reason"], by_prefix=False
        ),
        Choice("state", _("Status"), lambda: Recall.State.choices),
        *period("since"),
    ],
    sort="-number",
    empty=_("No recalls. The quality manager starts one from the page of a suspect standard."),
    load=lambda found: found.prefetch_related("standard"),
)


@allow(*STAFF)
def recalls(request: Request) -> HttpResponse:
    return RECALLS.page(request, Recall.objects.restrict(request.user), "quality/recall/list.html")
