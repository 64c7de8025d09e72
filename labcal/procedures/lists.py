from django.db.models import Exists, OuterRef
from django.http import HttpResponse
from django.utils.translation import gettext_lazy as _

from labcal.accounts.access import Request, allow
from labcal.accounts.models import STAFF
from labcal.procedures.library import library
from labcal.procedures.models import Comment, Revision
from labcal.ui.lists.columns import Badge, Cell, Column, link_to, state_of
from labcal.ui.lists.filters import Choice, Words
from labcal.ui.lists.page import Listing


def _state(revision: Revision) -> Cell:
    if revision.state == Revision.State.DRAFT and vars(revision)["was_returned"]:
        return Cell(badge=Badge("returned", _("Returned")))
    return state_of(revision)


PROCEDURES = Listing(
    "procedures",
    [
        Column("code", _("Procedure"), lambda each: link_to(each, each.reference), ["procedure__code"], wraps=False),
        Column("title", _("Title"), lambda each: each.title),
        Column(
            "approved", _("Approved on"), lambda each: each.approved_on, ["approved_on"], may_be_null=True, wraps=False
        ),
        Column("approver", _("Approved by"), lambda each: each.approved_by.name if each.approved_by else ""),
        Column("state", _("Status"), _state, ["state"]),
    ],
    [
        Words("q", _("Code, or words in the procedure"), ["procedure__code", "document"], by_prefix=False),
        Choice("state", _("Status"), lambda: Revision.State.choices),
    ],
    sort="code",
    empty=_("No procedures yet. Copy one from the library or write a new one, and have it approved."),
    load=lambda found: found.select_related("procedure", "approved_by").annotate(
        was_returned=Exists(Comment.objects.filter(revision=OuterRef("pk"), is_return=True))
    ),
)


@allow(*STAFF)
def procedures(request: Request) -> HttpResponse:
    found = Revision.objects.restrict(request.user)
    return PROCEDURES.page(request, found, "procedures/list.html", library=library().values())
