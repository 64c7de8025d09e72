"""The first page: what waits for the person who has logged in."""

from django.http import HttpResponse
from django.shortcuts import redirect, render

from labcal.accounts.access import Request, allow
from labcal.accounts.models import STAFF, Role
from labcal.certificates.models import Certificate
from labcal.procedures.models import Revision
from labcal.quality.models import Recall
from labcal.runs.models import Run

SHOWN = 10


@allow(*Role)
def dashboard(request: Request) -> HttpResponse:
    user = request.user
    if not user.has_role(*STAFF):
        return redirect("portal")
    runs = Run.objects.restrict(user).select_related("instrument__owner", "revision__procedure", "technician")
    certificates = Certificate.objects.restrict(user).select_related("run__instrument", "run__item__order__customer")
    context = {
        "my_runs": runs.filter(technician=user, state__in=[Run.State.DRAFT, Run.State.RETURNED])[:SHOWN],
        "submitted": runs.filter(state=Run.State.SUBMITTED)[:SHOWN],
        "in_review": Revision.objects.restrict(user).filter(state=Revision.State.IN_REVIEW).select_related("procedure"),
        "certificates": certificates[:SHOWN],
        "recalls": Recall.objects.restrict(user)
        .filter(state__in=[Recall.State.PROPOSED, Recall.State.OPEN])
        .select_related("standard"),
    }
    return render(request, "quality/dashboard.html", context)
