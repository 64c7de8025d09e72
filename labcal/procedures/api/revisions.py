import datetime
from typing import Annotated

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from ninja import Field, FilterLookup, FilterSchema, Query, Schema
from ninja.pagination import paginate

from labcal.accounts.access import Request, allow
from labcal.accounts.api import Pages, Router
from labcal.accounts.api.shapes import IdInQuery, Input, Prose, Reason, one_of
from labcal.accounts.models import STAFF, Role
from labcal.procedures import services
from labcal.procedures.definition import Definition
from labcal.procedures.models import Revision
from labcal.procedures.review.findings import Raised, findings_of

router = Router(tags=["procedures"])

State = Annotated[str, one_of(Revision.State.values)]


class RevisionChange(Input):
    definition: Definition


class RevisionApproval(Input):
    fingerprint: str = Field("", description="Of the revision as you read it. If it has changed, it is not approved.")
    accept: dict[str, Annotated[Prose, Field(min_length=1)]] = Field(
        {}, description="Why each open finding is accepted, by the finding's `fingerprint`."
    )


class RevisionSummary(Schema):
    id: int
    number: int
    state: State
    title: str
    approved_on: datetime.date | None


class RevisionOut(RevisionSummary):
    procedure_id: int
    code: str = Field(validation_alias="procedure.code")
    fingerprint: str
    definition: Definition


class FindingOut(Schema):
    fingerprint: str
    function: str
    code: str
    message: str = Field(validation_alias="text")
    accepted_because: str | None = Field(None, validation_alias="acceptance.reason")


class RevisionFilter(FilterSchema):
    procedure_id: IdInQuery | None = None
    code: Annotated[str | None, FilterLookup("procedure__code")] = None
    state: State | None = None


@router.get("", response=list[RevisionOut])
@allow(*STAFF)
@paginate(Pages)
def list_revisions(request: Request, filters: Query[RevisionFilter]) -> QuerySet[Revision]:
    """By code, and then the newest first."""
    found: QuerySet[Revision] = Revision.objects.restrict(request.user)
    return filters.filter(found.select_related("procedure"))


@router.get("/{int:id}", response=RevisionOut)
@allow(*STAFF)
def get_revision(request: Request, id: int) -> Revision:
    found: Revision = get_object_or_404(Revision.objects.restrict(request.user), pk=id)
    return found


@router.patch("/{int:id}", response=RevisionOut)
@allow(*services.AUTHORS)
def change_revision(request: Request, id: int, body: RevisionChange) -> Revision:
    """Replace a draft's whole definition."""
    revision = get_revision(request, id)
    services.edit_draft(revision, body.definition, by=request.user)
    return revision


@router.get("/{int:id}/findings", response=list[FindingOut])
@allow(*STAFF)
@paginate(Pages)
def list_findings(request: Request, id: int) -> list[Raised]:
    """What an assessor would ask about. Each is mended or accepted before approval."""
    return findings_of(get_revision(request, id))


@router.post("/{int:id}/submit", response=RevisionOut)
@allow(*services.AUTHORS)
def submit_revision(request: Request, id: int) -> Revision:
    """Send a draft for review."""
    revision = get_revision(request, id)
    services.send_for_review(revision, by=request.user)
    return revision


@router.post("/{int:id}/return", response=RevisionOut)
@allow(Role.QUALITY)
def return_revision(request: Request, id: int, body: Reason) -> Revision:
    revision = get_revision(request, id)
    services.return_revision(revision, reason=body.reason, by=request.user)
    return revision


@router.post("/{int:id}/approve", response=RevisionOut)
@allow(Role.QUALITY)
def approve_revision(request: Request, id: int, body: RevisionApproval) -> Revision:
    """It retires the revision that was approved before it."""
    revision = get_revision(request, id)
    if body.accept:
        services.accept_findings(revision, body.accept, by=request.user)
    services.approve_revision(revision, seen=body.fingerprint, by=request.user)
    return revision


@router.post("/{int:id}/retire", response=RevisionOut)
@allow(Role.QUALITY)
def retire_revision(request: Request, id: int, body: Reason) -> Revision:
    revision = get_revision(request, id)
    services.retire_revision(revision, reason=body.reason, by=request.user)
    return revision
