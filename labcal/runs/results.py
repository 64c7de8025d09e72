"""A run's evaluations as the lines of a certificate's table: decimal text, rounded once from full precision."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Context, Decimal
from itertools import groupby
from typing import TYPE_CHECKING, Any

from labcal.instruments.units import convert, convertible, interchangeable
from labcal.metrology.rounding import plain, round_like
from labcal.procedures.definition import Function, States
from labcal.procedures.verdicts import Verdict
from labcal.ui.figures import decimal_text, exact

if TYPE_CHECKING:  # `labcal verify` derives the same lines without a database
    from labcal.runs.models import Evaluation, Point

MOST_DIGITS = 1000
"""Any double fits, however wild the reading that led to it."""


@dataclass(frozen=True)
class Line:
    """One point. `reference` and `indication` are in the function's unit; the rest is in the output's."""

    point: Point
    evaluation: Evaluation

    @property
    def function(self) -> Function:
        return self.point.function

    @property
    def output(self) -> Mapping[str, Any]:
        output: Mapping[str, Any] = self.evaluation.result["outputs"][self.function.output]
        return output

    @property
    def reported(self) -> Mapping[str, Any]:
        reported: Mapping[str, Any] = self.output["reported"]
        return reported

    @property
    def unit(self) -> str:
        return self.function.unit_of(self.function.output)

    @property
    def range(self) -> str:
        from labcal.instruments.models import range_text

        return range_text(*self.evaluation.basis["range"])

    @property
    def is_monte_carlo(self) -> bool:
        return bool(self.reported["method"] == "monte-carlo")

    @property
    def estimate(self) -> float:
        return float(self.output["monte_carlo" if self.is_monte_carlo else "gum"]["value"])

    @property
    def evaluated_uncertainty(self) -> float:
        """U before it was raised to any CMC."""
        if not self.is_monte_carlo:
            return float(self.output["gum"]["U"])
        lower, upper = self.output["monte_carlo"]["interval"]
        return float(upper - lower) / 2

    @property
    def in_scope(self) -> bool | None:
        """None where the laboratory had no accredited scope."""
        in_scope: bool | None = self.evaluation.basis["in_scope"]
        return in_scope

    @property
    def verdict(self) -> Verdict | None:
        conformity = self.output.get("conformity")
        return Verdict(conformity["verdict"]) if conformity else None

    @property
    def indication(self) -> str:
        """For a material measure, such as a weight, it is the nominal value (VIM 4.1)."""
        return self._rounded(self._indication(), self.function.unit) if self.function.indication else self.point.nominal

    @property
    def reference(self) -> str:
        """The value that the standards give to the point. Where the output is that value, in the output's unit."""
        if self.function.states == States.VALUE:
            return str(self.reported["value"])
        difference = convert(exact(self.estimate), self.unit, self.function.unit)
        sign = -1 if self.function.states == States.ERROR else 1
        return self._rounded(self._indication() + sign * difference, self.function.unit)

    def column(self, name: str) -> str:
        """The estimate of another input or output, in its own unit."""
        unit, outputs = self.function.unit_of(name), self.evaluation.result["outputs"]
        if convertible(self.unit, unit):
            return self._rounded(self._estimate_of(name), unit)
        if name in outputs:
            return str(outputs[name]["reported"]["value"])
        return decimal_text(Decimal(f"{self._estimate_of(name):.9g}"))

    @property
    def origin(self) -> Decimal | None:
        """What the output is measured from: the nominal value or zero. None where the two are different quantities."""
        if self.function.states != States.VALUE:
            return Decimal(0)
        if not interchangeable(self.function.unit, self.unit):
            return None
        return convert(Decimal(self.point.nominal), self.function.unit, self.unit)

    @property
    def difference(self) -> str | None:
        """The error, the correction or the deviation from the nominal value."""
        if self.origin is None:
            return None
        stated = Decimal(self.reported["value"])
        return plain(Context(prec=MOST_DIGITS).quantize(stated - self.origin, stated))

    @property
    def limits(self) -> tuple[Decimal | None, Decimal | None]:
        """The tolerance of `difference`, or of the value where there is no difference."""
        ends = (self.output.get("conformity") or {}).get("tolerance", (None, None))
        lower, upper = (None if end is None else exact(end) - (self.origin or 0) for end in ends)
        return lower, upper

    def _indication(self) -> Decimal:
        name = self.function.indication
        if not name:
            return Decimal(self.point.nominal)
        return convert(self._estimate_of(name), self.function.unit_of(name), self.function.unit)

    def _estimate_of(self, name: str) -> Decimal:
        result = self.evaluation.result
        found = result["outputs"][name]["gum"] if name in result["outputs"] else result["inputs"][name]
        return Decimal(repr(found["value"]))

    def _rounded(self, number: Decimal, unit: str) -> str:
        """To the place where the reported value ends."""
        last_digit = Decimal(1).scaleb(int(Decimal(self.reported["value"]).as_tuple().exponent))
        place = Decimal(1).scaleb(convert(last_digit, self.unit, unit).adjusted())
        ties = self.evaluation.budget.get("settings", {}).get("ties", "even")
        return plain(round_like(float(number), place, ties))


@dataclass(frozen=True)
class Section:
    """The lines of one function, as found or as left."""

    function: Function
    phase: Point.Phase
    lines: Sequence[Line]


def sections(points: Iterable[Point]) -> list[Section]:
    lines = (Line(point, point.evaluation) for point in points if point.evaluation)
    groups = (list(group) for _key, group in groupby(lines, lambda line: (line.point.function_index, line.point.phase)))
    return [Section(group[0].function, group[0].point.Phase(group[0].point.phase), group) for group in groups]


def worst_verdict(lines: Iterable[Line]) -> Verdict | None:
    return max((line.verdict for line in lines if line.verdict), key=list(Verdict).index, default=None)
