import datetime
from typing import Annotated, Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.db.models import Q, QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from ninja import Field, FilterLookup, FilterSchema, Query, Schema
from ninja.pagination import paginate
from pydantic import StrictBool

from labcal.accounts.access import Request, allow
from labcal.accounts.api import Pages, Router, is_for_staff
from labcal.accounts.api.shapes import UNSET, Day, Figure, Id, IdInQuery, Input, Months, one_of, referred, within
from labcal.accounts.models import STAFF, Customer, Role
from labcal.instruments.models import Instrument, Range
from labcal.instruments.services import KEEPERS, save_instrument
from labcal.ui.keys import key_of

router = Router(tags=["instruments"])

Status = Annotated[str, one_of(Instrument.Status.values)]
Lookup = Annotated[str, one_of(Instrument.Lookup.values)]
FOR_STAFF = "The laboratory's own plan; null for a customer. An agreed date is the certificate's `due_on`."


class RangeIn(Input):
    id: Id = Field(UNSET, description="Of a range that the instrument already has, and keeps.")
    function: str = UNSET
    lower: Figure
    upper: Figure
    unit: str
    resolution: Figure | None = UNSET
    specification: str = Field(UNSET, description="The limit of error, such as `0.1 % + 3 digits`.")


class InstrumentChange(Input):
    code: str = UNSET
    description: str = UNSET
    customer_id: Id | None = Field(UNSET, description="The owner; null for the laboratory.")
    maker: str = UNSET
    model: str = UNSET
    serial: str = UNSET
    status: Status = UNSET
    interval_months: Months | None = UNSET
    is_standard: StrictBool = UNSET
    kind: str = Field(UNSET, description="Procedures ask for their standards by kind.")
    lookup: Lookup = Field(UNSET, description="How a standard is read between its calibrated points.")
    degree: int = Field(UNSET, ge=1, le=5, strict=True, description="Of the curve, where `lookup` is `fit`.")
    ranges: list[RangeIn] = Field(UNSET, max_length=100, description="All that it has afterwards.")


class InstrumentIn(InstrumentChange):
    code: str
    description: str


class RangeOut(Schema):
    id: int
    function: str
    lower: str
    upper: str
    unit: str
    resolution: str | None
    specification: str

    @staticmethod
    def resolve_resolution(each: Range) -> str | None:
        return each.resolution or None


class InstrumentOut(Schema):
    id: int
    code: str
    description: str
    customer_id: int | None = Field(validation_alias="owner_id")
    maker: str
    model: str
    serial: str
    status: Status
    interval_months: int | None = Field(description=FOR_STAFF)
    due_on: datetime.date | None = Field(description=FOR_STAFF)
    is_standard: bool
    kind: str
    lookup: Lookup
    degree: int
    ranges: list[RangeOut]

    @staticmethod
    def resolve_interval_months(each: Instrument, context: Any) -> int | None:
        return each.interval_months if is_for_staff(context) else None

    @staticmethod
    def resolve_due_on(each: Instrument, context: Any) -> datetime.date | None:
        return each.due_on if is_for_staff(context) else None


class InstrumentFilter(FilterSchema):
    code: str | None = None
    serial: str | None = None
    customer_id: Annotated[IdInQuery | None, FilterLookup("owner_id")] = None
    status: Status | None = None
    is_standard: bool | None = None
    kind: str | None = None
    due_until: Annotated[Day | None, FilterLookup("due_on__lte")] = None

    def filter_serial(self, serial: str | None) -> Q:
        """Only its key has an index."""
        return Q() if serial is None else Q(serial=serial, serial_key=key_of(serial))


def _save(request: Request, instrument: Instrument, body: InstrumentChange) -> Instrument:
    held = {each.pk: each for each in Range.objects.filter(instrument_id=instrument.pk or 0)}
    ranges = [] if "ranges" in body.model_fields_set else list(held.values())
    for index, each in enumerate(body.ranges or ()):
        with within(f"ranges.{index}"):
            if each.id and each.id not in held:
                raise ValidationError({"id": _("Name each of the instrument's own ranges once. A new one has no id.")})
            ranges.append(each.onto(held.pop(each.id) if each.id else Range(), "id"))
            ranges[-1].full_clean(exclude=["instrument"])
    if "customer_id" in body.model_fields_set:
        customers = Customer.objects.restrict(request.user)
        instrument.owner = referred(customers, body.customer_id, "customer_id") if body.customer_id else None
    save_instrument(body.onto(instrument, "ranges", "customer_id"), ranges, by=request.user)
    return get_instrument(request, instrument.pk)


@router.get("", response=list[InstrumentOut])
@allow(*Role)
@paginate(Pages)
def list_instruments(request: Request, filters: Query[InstrumentFilter]) -> QuerySet[Instrument]:
    """By code. A customer gets only their own, and cannot filter by `due_until`."""
    if filters.due_until and not request.user.has_role(*STAFF):
        raise PermissionDenied(
            _("`due_until` is for the laboratory's staff. An agreed date is a certificate's `due_on`.")
        )
    found: QuerySet[Instrument] = Instrument.objects.restrict(request.user).order_by("code_key", "pk")
    return filters.filter(found.prefetch_related("ranges"))


@router.post("", response={201: InstrumentOut})
@allow(*KEEPERS)
def create_instrument(request: Request, body: InstrumentIn) -> Instrument:
    return _save(request, Instrument(), body)


@router.get("/{int:id}", response=InstrumentOut)
@allow(*Role)
def get_instrument(request: Request, id: int) -> Instrument:
    found: Instrument = get_object_or_404(Instrument.objects.restrict(request.user), pk=id)
    return found


@router.patch("/{int:id}", response=InstrumentOut)
@allow(*KEEPERS)
def change_instrument(request: Request, id: int, body: InstrumentChange) -> Instrument:
    return _save(request, get_instrument(request, id), body)
