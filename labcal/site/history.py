"""The history of any record, which its page loads when it is asked for."""

from dataclasses import dataclass

from django.apps import apps
from django.db.models import Model, Q
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from labcal.accounts.access import Request, allow, require_role
from labcal.accounts.models import STAFF, Role
from labcal.audit.history import lines
from labcal.audit.models import Entry
from labcal.certificates.printing.services import EDITORS
from labcal.runs.models import Run

PAGE = 50


@dataclass(frozen=True)
class Kind:
    parts: tuple[str, ...] = ()
    """Relations whose entries belong to the record's history too."""
    roles: tuple[Role, ...] = STAFF
    """Those of the record's own page."""


KINDS = {
    "accounts.customer": Kind(),
    "accounts.laboratory": Kind(roles=(Role.ADMINISTRATOR,)),
    "accounts.user": Kind(roles=(Role.ADMINISTRATOR,)),
    "certificates.certificate": Kind(("file", "dcc", "calibration")),
    "certificates.certificatesettings": Kind(roles=EDITORS),
    "instruments.instrument": Kind(("ranges", "withdrawals", "checks")),
    "procedures.revision": Kind(("procedure", "comments", "acceptances")),
    "procedures.scopeline": Kind(),
    "quality.finding": Kind(),
    "quality.recall": Kind(("withdrawal",)),
    "runs.run": Kind(("item", "standards", "points", "files")),
    "runs.workorder": Kind(("items",)),
    "traceability.calibration": Kind(("file", "originals")),
}


def _about(record: Model, parts: tuple[str, ...]) -> Q:
    about = Q(record_type=record._meta.label_lower, record_id=record.pk)
    itself = type(record)._base_manager.filter(pk=record.pk).order_by()
    for part in parts:
        kind = record._meta.get_field(part).related_model
        assert isinstance(kind, type)
        # As a list: with a subquery inside OR, PostgreSQL would read every entry of that kind.
        ids = [pk for pk in itself.values_list(part, flat=True) if pk]
        about |= Q(record_type=kind._meta.label_lower, record_id__in=ids)
    return about


@allow(*STAFF)
def history(request: Request, kind: str, pk: int) -> HttpResponse:
    before = request.GET.get("before", "")
    if kind not in KINDS or (before and not (before.isdecimal() and len(before) <= 18)):
        raise Http404
    require_role(request.user, *KINDS[kind].roles)
    record = get_object_or_404(apps.get_model(kind), pk=pk)
    # Sorted here, as SQLite would rather walk the whole trail in order than sort what the index finds.
    numbers = Entry.objects.filter(_about(record, KINDS[kind].parts)).order_by().values_list("number", flat=True)
    older = sorted((number for number in numbers if not before or number < int(before)), reverse=True)
    entries = list(Entry.objects.filter(number__in=older[:PAGE]).reverse())
    points = {str(point.pk): str(point) for point in record.points.all()} if isinstance(record, Run) else {}
    context = {
        "title": _("History of %(record)s") % {"record": record},
        "lines": list(lines(record, entries, points)),
        "last": str(entries[-1].number) if older[PAGE:] else "",
    }
    return render(request, "audit/entries.html", context)
