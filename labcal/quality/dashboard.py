"""The first page: what waits for the person who has logged in."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from labcal.accounts.access import Request, allow
from labcal.accounts.models import STAFF, Role, User
from labcal.certificates.lists import CERTIFICATES
from labcal.certificates.models import Certificate
from labcal.instruments.lists import INSTRUMENTS
from labcal.instruments.models import NOTICE_DAYS, Instrument
from labcal.instruments.services import KEEPERS
from labcal.procedures.lists import PROCEDURES
from labcal.procedures.models import Revision
from labcal.quality.failed_jobs import FAILED_JOBS, failed_jobs
from labcal.quality.models import Recall
from labcal.quality.recall.lists import RECALLS
from labcal.runs.lists import RUNS
from labcal.runs.models import Run
from labcal.runs.orders.lists import ITEMS
from labcal.runs.orders.models import Item, Stage
from labcal.traceability.lists import STANDARDS
from labcal.ui.lists.filters import Records
from labcal.ui.lists.page import Listing
from labcal.ui.paging import count_up_to

SHOWN = 8
COUNTED = 99


@dataclass
class Panel:
    title: str
    listing: Listing
    records: Records
    more: str = ""
    without: Sequence[str] = ()
    is_counted: bool = True

    @cached_property
    def count(self) -> int:
        return count_up_to(self.records, COUNTED + 1)

    @property
    def count_text(self) -> str:
        return f"{COUNTED}+" if self.count > COUNTED else str(self.count)

    def table(self) -> SafeString:
        return self.listing.table(self.records[:SHOWN], without=self.without)


def _alarms(user: User) -> Iterator[Panel]:
    if user.has_role(Role.ADMINISTRATOR):
        yield Panel(_("Failed jobs"), FAILED_JOBS, failed_jobs())
    recalls = Recall.objects.restrict(user).filter(state__in=[Recall.State.PROPOSED, Recall.State.OPEN])
    yield Panel(_("Open recalls"), RECALLS, recalls, reverse("recalls"))


def _work(user: User) -> Iterator[Panel]:
    runs = Run.objects.restrict(user)
    if user.has_role(Role.TECHNICIAN):
        mine = runs.filter(technician=user, state__in=[Run.State.DRAFT, Run.State.RETURNED])
        # By state first, which puts the returned ones on top and is the order of the index.
        more = f"{reverse('runs')}?technician={user.pk}"
        yield Panel(_("My open runs"), RUNS, mine.order_by("-state", "-pk"), more, ["technician"])
    if user.has_role(Role.QUALITY):
        in_review = Revision.objects.restrict(user).filter(state=Revision.State.IN_REVIEW)
        more = f"{reverse('procedures')}?state=in-review"
        yield Panel(_("Procedures waiting for review"), PROCEDURES, in_review, more, ["approved", "approver"])
    submitted = runs.filter(state=Run.State.SUBMITTED).order_by("pk")
    yield Panel(_("Runs waiting for approval"), RUNS, submitted, f"{reverse('runs')}?state=submitted", ["state"])
    if user.has_role(*KEEPERS):
        for stage, title in (
            (Stage.WAITING, _("Instruments waiting for a run")),
            (Stage.READY, _("Ready for delivery")),
        ):
            items = Item.objects.restrict(user).filter(stage=stage).order_by("pk")
            if stage == Stage.READY:
                items = items.exclude(order__customer=None)
            yield Panel(title, ITEMS, items, f"{reverse('orders')}?stage={stage}", ["stage", "delivered"])


def _due(user: User) -> Iterator[Panel]:
    due, query = Instrument.objects.restrict(user).due_within(NOTICE_DAYS), f"?due={NOTICE_DAYS}&sort=due"
    standards = due.all_standards().order_by("due_on", "pk")
    yield Panel(_("Standards due or overdue"), STANDARDS, standards, reverse("standards") + query, ["model", "serial"])
    if user.has_role(*KEEPERS):
        # Apart, or instruments that left for good years ago would hide those that are due next week.
        today, others, without = timezone.localdate(), due.filter(is_standard=False), ["model", "serial", "status"]
        soon = others.filter(due_on__gte=today).order_by("due_on", "pk")
        yield Panel(
            _("Instruments due soon"),
            INSTRUMENTS,
            soon,
            f"{reverse('instruments')}?due={NOTICE_DAYS}&sort=-due",
            without,
        )
        overdue = others.filter(due_on__lt=today).order_by("-due_on", "-pk")
        yield Panel(
            _("Instruments overdue"), INSTRUMENTS, overdue, f"{reverse('instruments')}?due=-1&sort=-due", without
        )


@allow(*Role)
def dashboard(request: Request) -> HttpResponse:
    user = request.user
    if not user.has_role(*STAFF):
        return redirect("portal")
    latest = Certificate.objects.restrict(user)
    panels = [
        *_alarms(user),
        *_work(user),
        *_due(user),
        Panel(_("Latest certificates"), CERTIFICATES, latest, reverse("certificates"), ["serial", "calibrated"], False),
    ]
    context = {
        "panels": [each for each in panels if each.count],
        "idle": [each for each in panels[:-1] if not each.count],
    }
    return render(request, "quality/dashboard.html", context)
