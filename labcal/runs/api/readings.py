import datetime
from dataclasses import dataclass
from typing import Annotated

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from ninja import Field, FilterLookup, FilterSchema, Query, Schema
from ninja.pagination import paginate

from labcal.accounts.access import Request, allow
from labcal.accounts.api import Pages, Router
from labcal.accounts.api.shapes import Figure, Id, IdInQuery, Input, Prose
from labcal.accounts.models import STAFF, Role
from labcal.procedures.definition import MOST_REPEATS
from labcal.runs.models import Reading, Run
from labcal.runs.services import readings
from labcal.runs.services.readings import Cell
from labcal.runs.views import run_for
from labcal.tables.numbers import is_overload

router = Router(tags=["readings"])


class ReadingIn(Input):
    point_id: Id
    input: str
    repeat: int = Field(ge=1, le=MOST_REPEATS, strict=True)
    value: Figure | None = Field(description="In the input's unit. Null takes a reading back.")


class ReadingsIn(Input):
    readings: list[ReadingIn] = Field(min_length=1, max_length=10_000)
    reason: Prose = Field("", description="Needed to change a saved reading. The record keeps both values.")


class ReadingOut(Schema):
    id: int
    point_id: int
    input: str
    repeat: int
    value: str | None
    entered_by: str = Field(validation_alias="entered_by.name")
    entered_at: datetime.datetime
    left_out: bool = Field(validation_alias="is_left_out")
    replaces_id: int | None
    reason: str

    @staticmethod
    def resolve_value(reading: Reading) -> str | None:
        return reading.text or None


class ReadingsOut(Schema):
    count: int
    items: list[ReadingOut]


@dataclass(frozen=True)
class Entered:
    count: int
    items: list[Reading]


class ReadingFilter(FilterSchema):
    point_id: IdInQuery | None = None
    input: str | None = None
    replaced: Annotated[bool, FilterLookup("is_replaced")] = Field(False, description="True gives those corrected.")


def _of(run: Run) -> QuerySet[Reading]:
    return (
        Reading.objects.filter(point__run=run)
        .select_related("entered_by")
        .order_by("point_id", "input", "repeat", "pk")
    )


@router.get("/{int:id}/readings", response=list[ReadingOut])
@allow(*STAFF)
@paginate(Pages)
def list_readings(request: Request, id: int, filters: Query[ReadingFilter]) -> QuerySet[Reading]:
    """By point, input and repeat."""
    return filters.filter(_of(run_for(request, id)))


@router.post("/{int:id}/readings", response={201: ReadingsOut})
@allow(Role.TECHNICIAN)
def enter_readings(request: Request, id: int, body: ReadingsIn) -> Entered:
    """One or many, all or nothing. The answer has them as they are stored."""
    run, texts = run_for(request, id), {}
    for index, each in enumerate(body.readings):
        cell = Cell(each.point_id, each.input, each.repeat)
        if cell in texts:
            message = _("An earlier entry has the same point, input and repeat. Count the repeats from 1.")
            raise ValidationError({f"readings.{index}": message})
        if each.value and is_overload(each.value):
            message = _("This is an instrument's code for an overload. Take the reading again.")
            raise ValidationError({f"readings.{index}.value": message})
        texts[cell] = each.value or ""
    readings.enter_readings(run, texts, reason=body.reason, by=request.user)
    current = _of(run).filter(is_replaced=False)
    stored = [each for each in current if Cell(each.point_id, each.input, each.repeat) in texts]
    return Entered(len(stored), stored)
