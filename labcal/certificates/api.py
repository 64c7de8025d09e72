import datetime
from typing import Annotated

from django.db.models import F, Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from ninja import Field, FilterLookup, FilterSchema, Query, Schema
from ninja.errors import HttpError
from ninja.pagination import paginate
from pydantic import StrictBool

from labcal.accounts.access import Request, allow
from labcal.accounts.api import Chosen, Failure, Pages, Router
from labcal.accounts.api.shapes import UNSET, Day, IdInQuery, Reason, Signed, one_of
from labcal.accounts.models import STAFF, Role
from labcal.certificates import life
from labcal.certificates.models import Certificate, ListedCertificate
from labcal.certificates.services import approve_and_issue
from labcal.runs.views import run_for
from labcal.traceability.api.trace import TraceOut
from labcal.traceability.links import Link, links_of
from labcal.ui.views import download

router = Router(tags=["certificates"])
approval = Router(tags=["runs"])

State = Annotated[str, one_of(Certificate.State.values)]

PDF = {"responses": {200: {"content": {"application/pdf": {"schema": {"type": "string", "format": "binary"}}}}}}
XML = {"responses": {200: {"content": {"application/xml": {"schema": {"type": "string", "format": "binary"}}}}}}


class CertificateOut(Schema):
    id: int
    number: str
    state: State
    run_id: int
    replaces_id: int | None = Field(description="The certificate that this one replaces.")
    instrument: str = Field(validation_alias="instrument.code")
    instrument_id: int = Field(validation_alias="run.instrument_id")
    customer: str | None = Field(None, validation_alias="run.item.order.customer.name")
    calibrated_on: datetime.date = Field(validation_alias="run.performed_on")
    issued_on: datetime.date
    due_on: datetime.date | None = Field(validation_alias="run.due_on", description="Where an interval was agreed.")
    language: str
    authorised_by: str = Field(validation_alias="signatory_name")
    sha256: str | None = Field(description="Of the PDF; null while it is being made.")


class CertificateFilter(FilterSchema):
    number: str | None = None
    state: State | None = None
    run_id: IdInQuery | None = None
    instrument_id: IdInQuery | None = None
    customer_id: IdInQuery | None = None
    issued_from: Annotated[Day | None, FilterLookup("issued_on__gte")] = None
    issued_until: Annotated[Day | None, FilterLookup("issued_on__lte")] = None

    def filter_number(self, number: str | None) -> Q:
        return _not_copied("number", number)

    def filter_run_id(self, run_id: int | None) -> Q:
        return _not_copied("run_id", run_id)

    def filter_instrument_id(self, instrument_id: int | None) -> Q:
        return _not_copied("run__instrument_id", instrument_id)


def _not_copied(path: str, value: object) -> Q:
    return Q() if value is None else Q(pk__in=Certificate.objects.filter(**{path: value}).values("pk"))


class RunApproval(Signed):
    annex: StrictBool = Field(
        UNSET, description="Whether the budgets are printed; left out, as the laboratory has set."
    )
    version: int = Field(UNSET, ge=0, strict=True, description="The run's, as it was reviewed. Any other is refused.")


class Withdrawal(Signed, Reason):
    pass


def _visible(request: Request) -> QuerySet[Certificate]:
    found = Certificate.objects.restrict(request.user).select_related("run__instrument", "run__item__order__customer")
    with_hash: QuerySet[Certificate] = found.annotate(sha256=F("file__sha256"))
    return with_hash


def _not_made_yet(certificate: Certificate) -> HttpError:
    message = _("Certificate %(number)s is still being made. Ask again in a moment.")
    return HttpError(409, message % {"number": certificate.number})


@router.get("", response=list[CertificateOut])
@allow(*Role)
@paginate(Pages)
def list_certificates(request: Request, filters: Query[CertificateFilter]) -> Chosen:
    """The newest first. A customer gets only their own."""
    return Chosen(_visible(request), filters.filter(ListedCertificate.objects.restrict(request.user).order_by("-pk")))


@router.get("/{int:id}", response=CertificateOut)
@allow(*Role)
def get_certificate(request: Request, id: int) -> Certificate:
    return get_object_or_404(_visible(request), pk=id)


@router.get("/{int:id}/pdf", response={200: None, 409: Failure}, openapi_extra=PDF)
@allow(*Role)
def get_certificate_pdf(request: Request, id: int) -> HttpResponse:
    """The bytes that were issued."""
    found = get_certificate(request, id)
    if found.file is None:
        raise _not_made_yet(found)
    return download(bytes(found.file.content), found.file.name, "application/pdf")


@router.get("/{int:id}/dcc", response={200: None, 409: Failure}, openapi_extra=XML)
@allow(*Role)
def get_certificate_dcc(request: Request, id: int) -> HttpResponse:
    """The Digital Calibration Certificate that was issued with the PDF."""
    found = get_certificate(request, id)
    if not found.file_id:
        raise _not_made_yet(found)
    if found.dcc is None:
        raise HttpError(404, _("Certificate %(number)s was issued without a DCC.") % {"number": found.number})
    return download(bytes(found.dcc.content), found.dcc.name, "application/xml")


@router.get("/{int:id}/trace", response={200: TraceOut, 409: Failure})
@allow(*Role)
def get_certificate_trace(request: Request, id: int) -> dict[str, list[Link]]:
    """The certificate's own calibration, then each one above it once, up to the outside laboratories."""
    found = get_certificate(request, id)
    if found.calibration is None:
        raise _not_made_yet(found)
    links = links_of(found.calibration)
    links[0].calibration.instrument = found.instrument
    if not request.user.has_role(*STAFF):
        # It follows from the instrument's own interval, to which the customer may never have agreed.
        links[0].calibration.valid_until = None
    return {"links": links}


@router.post("/{int:id}/withdraw", response=CertificateOut)
@allow(Role.SIGNATORY)
def withdraw_certificate(request: Request, id: int, body: Withdrawal) -> Certificate:
    life.withdraw_certificate(get_certificate(request, id), reason=body.reason, by=request.user)
    return get_certificate(request, id)


@approval.post("/{int:id}/approve", response={201: CertificateOut})
@allow(Role.SIGNATORY)
def approve_run(request: Request, id: int, body: RunApproval) -> Certificate:
    """It numbers the certificate. The PDF is there once the certificate's `sha256` is."""
    issued = approve_and_issue(run_for(request, id), annex=body.annex, seen=body.version, by=request.user)
    return get_certificate(request, issued.pk)
