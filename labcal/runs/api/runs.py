"""A run from its start to its submission. Approving it issues a certificate, so that is with the certificates."""

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from ninja import Query
from ninja.pagination import paginate

from labcal.accounts.access import Request, allow
from labcal.accounts.api import Pages, Router
from labcal.accounts.api.shapes import Reason, referred
from labcal.accounts.models import STAFF, Role
from labcal.instruments.models import Instrument
from labcal.procedures.models import Revision
from labcal.runs.api.schemas import PointIn, PointOut, RunChange, RunFilter, RunIn, RunOut, RunSummary
from labcal.runs.models import Point, Run
from labcal.runs.services import cancelling, setup, starting, workflow
from labcal.runs.views import run_for

router = Router(tags=["runs"])


@router.get("", response=list[RunSummary])
@allow(*STAFF)
@paginate(Pages)
def list_runs(request: Request, filters: Query[RunFilter]) -> QuerySet[Run]:
    """The newest first."""
    found: QuerySet[Run] = Run.objects.restrict(request.user)
    return filters.filter(found.select_related("instrument", "item", "technician", "certificate"))


@router.post("", response={201: RunOut})
@allow(Role.TECHNICIAN)
def start_run(request: Request, body: RunIn) -> Run:
    """On the order where the instrument waits, or else on a new order of one item."""
    instrument = referred(Instrument.objects.restrict(request.user), body.instrument_id, "instrument_id")
    revision = referred(Revision.objects.restrict(request.user), body.revision_id, "revision_id")
    item = body.onto(starting.item_to_start(instrument), "instrument_id", "revision_id", "received_on")
    return starting.receive_and_start(item, body.received_on or item.order.received_on, revision, by=request.user)


@router.get("/{int:id}", response=RunOut)
@allow(*STAFF)
def get_run(request: Request, id: int) -> Run:
    return run_for(request, id)


@router.patch("/{int:id}", response=RunOut)
@allow(Role.TECHNICIAN)
def change_run(request: Request, id: int, body: RunChange) -> Run:
    """Set its circumstances and choose its standards."""
    run, chosen = run_for(request, id), {}
    needs, instruments = run.revision.definition.standards, Instrument.objects.restrict(request.user)
    for need, pk in (body.standards or {}).items():
        if need not in needs:
            message = _("The procedure has no such need. Its needs are: %(names)s.")
            raise ValidationError({f"standards.{need}": message % {"names": ", ".join(needs) or "—"}})
        chosen[need] = referred(instruments, pk, f"standards.{need}") if pk else None
    setup.describe_run(run, {name: value or "" for name, value in body.sent("standards").items()}, by=request.user)
    setup.choose_standards(run, chosen, by=request.user)
    return run


@router.post("/{int:id}/points", response={201: PointOut})
@allow(Role.TECHNICIAN)
def add_point(request: Request, id: int, body: PointIn) -> Point:
    """One more than the procedure plans, or one as left after an adjustment."""
    run = run_for(request, id)
    if body.function_index >= len(run.revision.definition.functions):
        raise ValidationError({"function_index": _("The procedure has no such function. They are counted from 0.")})
    setup.add_point(run, body.function_index, body.phase, body.nominal, by=request.user)
    return run.points.latest("pk")


@router.delete("/{int:id}/empty-points", response=RunOut)
@allow(Role.TECHNICIAN)
def remove_empty_points(request: Request, id: int) -> Run:
    """Those that never had a reading. The procedure's own stay, with an `omission` that the certificate states."""
    run = run_for(request, id)
    setup.remove_empty_points(run, by=request.user)
    return run


@router.post("/{int:id}/submit", response=RunOut)
@allow(Role.TECHNICIAN)
def submit_run(request: Request, id: int) -> Run:
    run = run_for(request, id)
    workflow.submit_run(run, by=request.user)
    return run


@router.post("/{int:id}/return", response=RunOut)
@allow(Role.SIGNATORY)
def return_run(request: Request, id: int, body: Reason) -> Run:
    run = run_for(request, id)
    workflow.return_run(run, reason=body.reason, by=request.user)
    return run


@router.post("/{int:id}/cancel", response=RunOut)
@allow(*cancelling.CANCELLERS)
def cancel_run(request: Request, id: int, body: Reason) -> Run:
    run = run_for(request, id)
    cancelling.cancel_run(run, reason=body.reason, by=request.user)
    return run
