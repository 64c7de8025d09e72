"""Jobs that failed and were not tried again, each with the page from which to mend it."""

import datetime

from django.db.models import Exists, OuterRef, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from labcal.certificates.services import RENDER
from labcal.jobs.models import Job
from labcal.mail.services import SEND
from labcal.procedures.budgets.services import SIMULATE
from labcal.quality.recall.services import EXAMINE
from labcal.quality.reminders import REMIND
from labcal.runs.services.evaluation import EVALUATE
from labcal.ui.lists.columns import Cell, Column
from labcal.ui.lists.page import Listing

REMEMBERED = datetime.timedelta(days=30)
OF_A_RECORD = {
    EVALUATE: (_("Evaluating a run"), "run"),
    RENDER: (_("Making a certificate"), "certificate"),
    EXAMINE: (_("Examining a recall"), "recall"),
    SIMULATE: (_("Monte Carlo of a budget"), "budget"),
}


def failed_jobs() -> QuerySet[Job]:
    again = Job.objects.filter(kind=OuterRef("kind"), record_id=OuterRef("record_id"), pk__gt=OuterRef("pk"))
    recent = Job.objects.filter(state=Job.State.FAILED, beat_at__gte=timezone.now() - REMEMBERED)
    return recent.filter(~Exists(again)).order_by("-pk")


def _work(job: Job) -> Cell:
    if job.kind in OF_A_RECORD:
        label, route = OF_A_RECORD[job.kind]
        return Cell(str(label), reverse(route, args=[job.record_id]))
    if job.kind == SEND:
        return Cell(str(_("Sending an e-mail")), reverse("outbox") + "?failed")
    return Cell(str(_("Sending reminders")) if job.kind == REMIND else job.kind)


FAILED_JOBS = Listing(
    "jobs",
    [
        Column("work", _("Job"), _work, wraps=False),
        Column("when", _("When"), lambda each: timezone.localtime(each.beat_at), wraps=False),
        Column("cause", _("Cause"), lambda each: each.cause),
    ],
)
