"""A run as it is sent and given."""

import datetime
from typing import Annotated

from ninja import Field, FilterLookup, FilterSchema, Schema

from labcal.accounts.api.shapes import UNSET, Day, Figure, Id, IdInQuery, Input, Months, Prose, one_of
from labcal.procedures.definition import MOST_FUNCTIONS
from labcal.runs.decisions import Decision
from labcal.runs.models import Point, Run

State = Annotated[str, one_of(Run.State.values)]
Phase = Annotated[str, one_of(Point.Phase.values)]
Rule = Annotated[str, one_of(Decision.values)]


class RunIn(Input):
    instrument_id: Id
    revision_id: Id = Field(description="An approved revision of a procedure.")
    received_on: Day = UNSET
    condition: str = Field(UNSET, description="On receipt. Needed unless the instrument waits on an order.")
    request: str = Field(UNSET, description="What the customer asked for.")
    decision: Rule = Field(UNSET, description="The agreed decision rule.")
    specification: str = Field(UNSET, description="If the agreed one differs from the instrument's own.")
    interval_months: Months | None = Field(UNSET, description="If the customer wants a due date.")


class RunChange(Input):
    performed_on: Day = UNSET
    location: str = UNSET
    temperature: Figure | None = Field(UNSET, description="°C")
    humidity: Figure | None = Field(UNSET, description="%RH")
    pressure: Figure | None = Field(UNSET, description="hPa")
    deviations: Prose = UNSET
    remarks: Prose = UNSET
    standards: dict[str, Id | None] = Field(UNSET, description="An instrument's id for each need of the procedure.")


class PointIn(Input):
    function_index: int = Field(0, ge=0, lt=MOST_FUNCTIONS, strict=True)
    phase: Phase = Point.Phase.AS_FOUND.value
    nominal: Figure


class InputOut(Schema):
    name: str
    description: str
    unit: str
    repeats: int


class PointOut(Schema):
    id: int
    function: str = Field(validation_alias="function.name")
    function_index: int
    phase: Phase
    nominal: str
    unit: str = Field(validation_alias="function.unit")
    range_id: int
    omission: str = Field(description="Why the point is left out; empty if it counts.")
    inputs: list[InputOut] = Field(description="What is read at this point.")

    @staticmethod
    def resolve_inputs(point: Point) -> list[InputOut]:
        function = point.function
        return [
            InputOut(
                name=name, description=function.description_of(name), unit=function.unit_of(name), repeats=each.repeats
            )
            for name, each in function.readings.items()
        ]


class RunSummary(Schema):
    id: int
    state: State
    instrument: str = Field(validation_alias="instrument.code")
    instrument_id: int
    revision_id: int
    order_id: int = Field(validation_alias="item.order_id")
    technician: str = Field(validation_alias="technician.name")
    performed_on: datetime.date
    certificate_id: int | None = Field(None, validation_alias="certificate.pk")


class RunOut(RunSummary):
    version: int = Field(description="It grows with each change.")
    received_on: datetime.date = Field(validation_alias="item.order.received_on")
    condition: str = Field(validation_alias="item.condition")
    request: str = Field(validation_alias="item.request")
    decision: Rule = Field(validation_alias="item.decision")
    specification: str = Field(validation_alias="item.specification")
    interval_months: int | None = Field(validation_alias="item.interval_months")
    location: str
    temperature: str | None
    humidity: str | None
    pressure: str | None
    deviations: str
    remarks: str
    return_comment: str
    cancellation_reason: str
    standards: dict[str, int | None] = Field(description="Each need of the procedure, and the instrument chosen.")
    points: list[PointOut]

    @staticmethod
    def resolve_temperature(run: Run) -> str | None:
        return run.temperature or None

    @staticmethod
    def resolve_humidity(run: Run) -> str | None:
        return run.humidity or None

    @staticmethod
    def resolve_pressure(run: Run) -> str | None:
        return run.pressure or None

    @staticmethod
    def resolve_standards(run: Run) -> dict[str, int | None]:
        return dict.fromkeys(run.revision.definition.standards) | dict(run.standards.values_list("need", "instrument"))


class RunFilter(FilterSchema):
    state: State | None = None
    instrument_id: IdInQuery | None = None
    revision_id: IdInQuery | None = None
    performed_from: Annotated[Day | None, FilterLookup("performed_on__gte")] = None
    performed_until: Annotated[Day | None, FilterLookup("performed_on__lte")] = None
