import datetime
from typing import Annotated

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from ninja import Field, FilterSchema, Query, Schema
from ninja.pagination import paginate
from pydantic import StrictBool

from labcal.accounts.access import Request, allow
from labcal.accounts.api import Pages, Router
from labcal.accounts.api.shapes import UNSET, Day, Figure, Id, IdInQuery, Input, Reason, one_of, referred, within
from labcal.accounts.models import STAFF, Role
from labcal.instruments.models import Instrument
from labcal.traceability import services
from labcal.traceability.models import Calibration, Row
from labcal.ui.refusals import engine_refusals

router = Router(tags=["calibrations"])

States = Annotated[str, one_of(Row.States.values)]


class RowIn(Input):
    function: str = UNSET
    piece: str = Field(UNSET, description="The marking of one piece of a set.")
    full_scale: Figure | None = Field(UNSET, description="Of the range, in `unit`, where there are several.")
    nominal: Figure
    unit: str
    states: States = Field(description="What `figure` is. A correction is true − nominal; an error, indicated − true.")
    figure: Figure
    figure_unit: str = Field(UNSET, description="If it is not `unit`.")
    expanded: str = Field(description="U, such as `0.2 mV` or `15 ppm`. A bare number is in the figure's unit.")
    k: Figure
    dof: Figure | None = Field(UNSET, description="Null where they are infinite.")
    before_adjustment: StrictBool = UNSET


class CalibrationIn(Input):
    instrument_id: Id
    issuer: str
    accreditation: str = UNSET
    number: str
    date: Day
    valid_until: Day
    rows: list[RowIn] = Field(min_length=1, max_length=2000)


class RowOut(Schema):
    function: str
    piece: str
    full_scale: str | None
    nominal: str
    unit: str
    states: States
    figure: str
    figure_unit: str
    expanded: str
    k: str
    dof: str | None
    before_adjustment: bool

    @staticmethod
    def resolve_full_scale(row: Row) -> str | None:
        return row.full_scale or None

    @staticmethod
    def resolve_dof(row: Row) -> str | None:
        return row.dof or None


class CalibrationOut(Schema):
    id: int
    instrument_id: int
    external: bool
    issuer: str
    accreditation: str
    number: str
    date: datetime.date
    valid_until: datetime.date | None
    void: bool = Field(validation_alias="is_void")
    suspect: bool = Field(validation_alias="is_suspect")
    rests_on: list[int] = Field(description="The calibrations of the standards that it was made with.")
    rows: list[RowOut]

    @staticmethod
    def resolve_rests_on(calibration: Calibration) -> list[int]:
        return [each.pk for each in calibration.rests_on.all()]


class CalibrationFilter(FilterSchema):
    instrument_id: IdInQuery | None = None
    number: str | None = None
    external: bool | None = None


@router.get("", response=list[CalibrationOut])
@allow(*STAFF)
@paginate(Pages)
def list_calibrations(request: Request, filters: Query[CalibrationFilter]) -> QuerySet[Calibration]:
    """The last recorded first."""
    found: QuerySet[Calibration] = Calibration.objects.restrict(request.user).order_by("-pk")
    return filters.filter(found.prefetch_related("rows", "rests_on"))


@router.post("", response={201: CalibrationOut})
@allow(*services.RECORDERS)
def create_calibration(request: Request, body: CalibrationIn) -> Calibration:
    """Record an outside laboratory's certificate."""
    instrument = referred(Instrument.objects.restrict(request.user), body.instrument_id, "instrument_id")
    calibration = body.onto(Calibration(instrument=instrument), "instrument_id", "rows")
    rows = [each.onto(Row()) for each in body.rows]
    for index, row in enumerate(rows):
        with within(f"rows.{index}"), engine_refusals():
            row.full_clean(exclude=["calibration"])
    services.record_outside_calibration(calibration, rows, by=request.user)
    return calibration


@router.get("/{int:id}", response=CalibrationOut)
@allow(*STAFF)
def get_calibration(request: Request, id: int) -> Calibration:
    found: Calibration = get_object_or_404(Calibration.objects.restrict(request.user), pk=id)
    return found


@router.post("/{int:id}/void", response=CalibrationOut)
@allow(Role.QUALITY)
def void_calibration(request: Request, id: int, body: Reason) -> Calibration:
    """A wrong record is voided and entered again, never edited."""
    calibration = get_calibration(request, id)
    services.void_calibration(calibration, reason=body.reason, by=request.user)
    return calibration
