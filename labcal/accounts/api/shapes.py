"""The parts that requests are made of. Nothing is coerced: `true` is no id, and a JSON number is no reading."""

import datetime
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Annotated, Any, TypeVar

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db.models import Model, QuerySet
from django.utils.translation import gettext as _
from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetPydanticSchema,
    Strict,
    StringConstraints,
    WithJsonSchema,
)
from pydantic_core import core_schema

from labcal.metrology import Refusal
from labcal.tables.numbers import typed_number
from labcal.ui.fields import DecimalText
from labcal.ui.refusals import say

Record = TypeVar("Record", bound=Model)

UNSET: Any = None
"""The default of a field that may be left out, whether or not it may be null."""
_DECIMAL = r"[+-]?([0-9]{1,40}(\.[0-9]{0,40})?|\.[0-9]{1,40})([eE][+-]?[0-9]{1,3})?"
_LONGEST_FIGURE = DecimalText().max_length or 0


def _figure(sent: object) -> str:
    try:
        text = typed_number(sent) if isinstance(sent, str) and re.fullmatch(_DECIMAL, sent) else ""
    except Refusal as refusal:
        raise ValueError(say(refusal.message)) from refusal
    if not 0 < len(text) <= _LONGEST_FIGURE:
        raise ValueError(_('Send the number as text with a decimal point, such as "10.020", so that no digit is lost.'))
    return text


def _day(sent: object) -> object:
    if not (isinstance(sent, str) and re.fullmatch(r"(19|2[0-9])[0-9]{2}-[0-9]{2}-[0-9]{2}", sent)):
        raise ValueError(_("Send the date as YYYY-MM-DD, in a year from 1900 to 2999."))
    return sent


Figure = Annotated[
    str, BeforeValidator(_figure), WithJsonSchema({"type": "string", "format": "decimal", "pattern": f"^{_DECIMAL}$"})
]
Day = Annotated[datetime.date, BeforeValidator(_day)]
IdInQuery = Annotated[int, Field(ge=1, le=2**53)]
Id = Annotated[IdInQuery, Strict()]
Months = Annotated[int, Field(ge=1, le=240, strict=True)]
Prose = Annotated[str, Field(max_length=2000)]


def one_of(values: Iterable[str]) -> GetPydanticSchema:
    """For `Annotated[str, ...]`. As enums, the several classes named `State` would be one in the schema."""
    return GetPydanticSchema(lambda *_unused: core_schema.literal_schema(list(values)))


class Input(BaseModel):
    model_config = ConfigDict(extra="forbid", str_strip_whitespace=True)

    def sent(self, *but: str) -> dict[str, Any]:
        return self.model_dump(exclude_unset=True, exclude=set(but))

    def onto(self, record: Record, *but: str) -> Record:
        """Set the fields that were sent. The record has None for null only where its column has."""
        for name, value in self.sent(*but).items():
            setattr(record, name, "" if value is None and not record._meta.get_field(name).null else value)
        return record


class Reason(Input):
    reason: Prose = Field(min_length=1)


class Signed(Input):
    """The router checks the password before the operation's transaction begins."""

    password: Annotated[str, StringConstraints(strip_whitespace=False)] = Field(
        repr=False, description="Of the token's holder.", json_schema_extra={"format": "password"}
    )


def referred(records: QuerySet[Record], pk: int, where: str) -> Record:
    """The record that a field of the body names."""
    if found := records.filter(pk=pk).first():
        return found
    raise ValidationError({where: _("No record here has the id %(id)s. Take the id from its list.") % {"id": pk}})


@contextmanager
def within(path: str) -> Iterator[None]:
    """Say which entry of a list a refusal is about."""
    try:
        yield
    except ValidationError as refusal:
        by_field = refusal.update_error_dict({})
        placed = {path if name == NON_FIELD_ERRORS else f"{path}.{name}": each for name, each in by_field.items()}
        raise ValidationError(placed) from refusal
