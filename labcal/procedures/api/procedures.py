from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from ninja import Field, FilterSchema, Query, Schema
from ninja.pagination import paginate

from labcal.accounts.access import Request, allow
from labcal.accounts.api import Pages, Router
from labcal.accounts.api.shapes import Input
from labcal.accounts.models import STAFF
from labcal.procedures import services
from labcal.procedures.api.revisions import RevisionOut, RevisionSummary
from labcal.procedures.definition import Definition
from labcal.procedures.models import Procedure, Revision

router = Router(tags=["procedures"])


class ProcedureIn(Input):
    code: str
    definition: Definition


class ProcedureOut(Schema):
    id: int
    code: str
    approved_revision_id: int | None = Field(description="The revision that a new run can use.")
    revisions: list[RevisionSummary] = Field(description="The newest first.")

    @staticmethod
    def resolve_approved_revision_id(procedure: Procedure) -> int | None:
        return next((each.pk for each in procedure.revisions.all() if each.state == Revision.State.APPROVED), None)


class ProcedureFilter(FilterSchema):
    code: str | None = None


def _visible(request: Request) -> QuerySet[Procedure]:
    revisions = Revision.objects.restrict(request.user)
    return Procedure.objects.filter(pk__in=revisions.values("procedure")).prefetch_related("revisions")


@router.get("", response=list[ProcedureOut])
@allow(*STAFF)
@paginate(Pages)
def list_procedures(request: Request, filters: Query[ProcedureFilter]) -> QuerySet[Procedure]:
    """By code."""
    return filters.filter(_visible(request))


@router.post("", response={201: ProcedureOut})
@allow(*services.AUTHORS)
def create_procedure(request: Request, body: ProcedureIn) -> Procedure:
    """With its first revision, as a draft."""
    return services.create_procedure(body.code, body.definition, by=request.user).procedure


@router.get("/{int:id}", response=ProcedureOut)
@allow(*STAFF)
def get_procedure(request: Request, id: int) -> Procedure:
    return get_object_or_404(_visible(request), pk=id)


@router.post("/{int:id}/revisions", response={201: RevisionOut})
@allow(*services.AUTHORS)
def create_revision(request: Request, id: int) -> Revision:
    """A new draft, copied from the latest revision."""
    return services.revise(get_procedure(request, id), by=request.user)
