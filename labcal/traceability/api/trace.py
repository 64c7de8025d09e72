"""A chain as the API gives it."""

import datetime
from collections.abc import Mapping
from typing import Any

from ninja import Field, Schema

from labcal.accounts.api import is_for_staff
from labcal.traceability.links import Link


class UncertaintyOut(Schema):
    expanded: str = Field(description="As the certificate states it. A bare number is in `unit`.")
    unit: str = Field(validation_alias="figure_unit")
    k: str
    nominal: str
    nominal_unit: str = Field(validation_alias="unit")


class SpanOut(Schema):
    function: str = Field(validation_alias="least.function")
    least: UncertaintyOut
    greatest: UncertaintyOut


class LinkOut(Schema):
    id: int = Field(validation_alias="calibration.pk")
    instrument: str = Field(validation_alias="calibration.instrument.code")
    description: str = Field(validation_alias="calibration.instrument.description")
    number: str = Field(validation_alias="calibration.number")
    external: bool = Field(validation_alias="calibration.external")
    issuer: str = Field(validation_alias="calibration.issuer")
    accreditation: str = Field(validation_alias="calibration.accreditation")
    date: datetime.date = Field(validation_alias="calibration.date")
    valid_until: datetime.date | None = Field(validation_alias="calibration.valid_until")
    void: bool = Field(validation_alias="calibration.is_void")
    suspect: bool | None = Field(description="Null for a customer, whom the quality manager tells of a recall.")
    broken: bool = Field(validation_alias="is_broken")
    uncertainties: list[SpanOut] = Field(validation_alias="spans")
    rests_on: list[int] = Field(description="The `id` of each link directly above this one.")

    @staticmethod
    def resolve_suspect(link: Link, context: Mapping[str, Any]) -> bool | None:
        return link.calibration.is_suspect if is_for_staff(context) else None

    @staticmethod
    def resolve_rests_on(link: Link) -> list[int]:
        return [each.pk for each in link.rests_on]


class TraceOut(Schema):
    links: list[LinkOut]
