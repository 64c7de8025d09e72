"""All that a revision of a procedure holds (docs/procedures.md). Stored revisions rely on these names."""

from decimal import Decimal
from functools import cached_property
from typing import Annotated, Any, Literal

from django.db import models
from django.utils.translation import gettext_lazy as _
from pydantic import BaseModel, ConfigDict, Field

from labcal.metrology import parse_budget
from labcal.tables.numbers import LONGEST_NUMBER

Number = Annotated[Decimal, Field(allow_inf_nan=False, max_digits=LONGEST_NUMBER)]

MOST_FUNCTIONS = 20
MOST_REPEATS = 100

INSTRUMENT = "instrument"
"""As a source's `display`: the instrument under calibration, rather than one of the standards."""


class Part(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, populate_by_name=True, serialize_by_alias=True)


class Origin(models.TextChoices):
    BUDGET = "budget", _("The budget itself")
    READINGS = "readings", _("Readings")
    NOMINAL = "nominal", _("The point's nominal value")
    RANGE = "range", _("The instrument's full scale")
    RESOLUTION = "resolution", _("The instrument's resolution")
    ENVIRONMENT = "environment", _("The environment")
    STANDARD = "standard", _("A standard")


class Condition(models.TextChoices):
    TEMPERATURE = "temperature", _("Temperature")
    HUMIDITY = "humidity", _("Relative humidity")
    PRESSURE = "pressure", _("Air pressure")

    @property
    def unit(self) -> str:
        return {"temperature": "°C", "humidity": "%RH", "pressure": "hPa"}[self.value]


class Discipline(models.TextChoices):
    """The field of a procedure, which says what components an assessor expects."""

    DIMENSIONAL = "dimensional", _("Dimensional")
    MASS = "mass", _("Mass")
    ELECTRICITY = "electricity", _("Electricity")
    TEMPERATURE = "temperature", _("Temperature")
    PRESSURE = "pressure", _("Pressure")
    TORQUE = "torque", _("Torque")
    OTHER = "other", _("Other")


class Series(models.TextChoices):
    """From which side a point is approached."""

    ANY = "", _("Either direction")
    RISING = "rising", _("Rising")
    FALLING = "falling", _("Falling")


class States(models.TextChoices):
    """What the reported output is."""

    ERROR = "error", _("The error of indication")
    CORRECTION = "correction", _("The correction")
    VALUE = "value", _("The item's value")
    DEVIATION = "deviation", _("The item's deviation from its nominal value")

    @property
    def is_about_indication(self) -> bool:
        """An instrument that indicates, as opposed to a material measure."""
        return self in (States.ERROR, States.CORRECTION)


class Source(Part):
    """Where one input of the budget gets its figures in a run."""

    origin: Origin = Field(Origin.BUDGET, alias="from")
    repeats: int = Field(1, ge=1, le=MOST_REPEATS)
    series: Series = Series.ANY
    condition: Condition = Condition.TEMPERATURE
    standard: str = ""
    figure: Literal["value", "correction"] = "value"
    at: str = ""
    """The input at whose estimate the standard is read; without one, the point's nominal value."""
    drift: bool = True
    """False where the budget accounts for the standard's drift in an input of its own."""
    display: str = ""
    """Whose full scale and resolution become the input's `range` and `step`: `instrument`, or a standard's key."""


class Need(Part):
    """A standard that the procedure needs."""

    kind: str = Field(min_length=1, max_length=60)
    description: str = Field(min_length=1, max_length=200)


class Limits(Part):
    lower: Number
    upper: Number


class Function(Part):
    """One measured quantity, with its budget and its points."""

    name: str = Field(min_length=1, max_length=100)
    unit: str = Field(max_length=30)
    points: tuple[Number, ...] = ()
    percent_of_range: tuple[Number, ...] = ()
    budget: str = Field(description="The budget itself, as TOML text.")
    """TOML, as it was written."""
    output: str
    states: States = States.ERROR
    indication: str = ""
    """The input or output that is the instrument's indication; without one, the point's nominal value."""
    tolerance: Literal["instrument", "budget"] = "instrument"
    columns: tuple[str, ...] = ()
    """More inputs or outputs whose estimates the table of results shows, such as the hysteresis."""
    curve: int | None = Field(None, ge=1, le=5)
    """The degree of a curve to fit through the results of all points."""
    scope: str = Field("", max_length=100)
    """The quantity of the accredited scope whose lines apply; without one, the function's name."""
    sources: dict[str, Source] = {}

    @cached_property
    def parsed_budget(self) -> dict[str, Any]:
        return parse_budget(self.budget)

    @property
    def readings(self) -> dict[str, Source]:
        return {name: source for name, source in self.sources.items() if source.origin == Origin.READINGS}

    @property
    def scope_quantity(self) -> str:
        return self.scope or self.name

    @property
    def inputs(self) -> dict[str, dict[str, Any]]:
        return self._tables("inputs")

    @property
    def outputs(self) -> dict[str, dict[str, Any]]:
        return self._tables("outputs")

    def _tables(self, key: str) -> dict[str, dict[str, Any]]:
        """The budget of a draft may lack them, or hold something else in their place."""
        tables = self.parsed_budget.get(key)
        return (
            {name: each for name, each in tables.items() if isinstance(each, dict)} if isinstance(tables, dict) else {}
        )

    def source_of(self, name: str) -> Source:
        return self.sources.get(name, Source())

    def _table_of(self, name: str) -> dict[str, Any]:
        return self.inputs.get(name) or self.outputs.get(name, {})

    def unit_of(self, name: str) -> str:
        return str(self._table_of(name).get("unit", ""))

    def description_of(self, name: str) -> str:
        """With the direction of its readings, unless the description has it already."""
        text, series = str(self._table_of(name).get("description", name)), self.source_of(name).series
        direction = str(series.label).lower()
        return f"{text}, {direction}" if series and direction not in text.lower() else text


class Definition(Part):
    title: str = Field(min_length=1, max_length=200)
    method: str = Field(max_length=20_000)
    field: Discipline = Discipline.OTHER
    environment: dict[Condition, Limits] = {}
    standards: dict[str, Need] = {}
    functions: tuple[Function, ...] = Field((), max_length=MOST_FUNCTIONS)

    @property
    def conditions(self) -> list[Condition]:
        """Those that a run must record: the temperature, those with limits, and those that a budget uses."""
        sources = (source for function in self.functions for source in function.sources.values())
        used = {source.condition for source in sources if source.origin == Origin.ENVIRONMENT}
        return [each for each in Condition if each in {Condition.TEMPERATURE, *self.environment, *used}]

    def to_document(self) -> dict[str, Any]:
        return self.model_dump(mode="json")
