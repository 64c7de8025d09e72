"""Readings that look like slips. They are pointed out, and count until a person corrects them or leaves them out."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from statistics import fmean, median

from django.utils.translation import gettext as _

from labcal.instruments.units import convert, interchangeable
from labcal.procedures.definition import INSTRUMENT, Function, Origin
from labcal.runs.models import Point, Reading
from labcal.runs.repeats import counted
from labcal.runs.slips import statistics
from labcal.ui.figures import figure, quantity, significant


@dataclass(frozen=True)
class Slip:
    point: Point
    readings: Sequence[Reading]
    cause: str

    def __str__(self) -> str:
        return _("%(input)s, reading %(repeats)s: %(cause)s") % {
            "input": self.point.function.description_of(self.readings[0].input),
            "repeats": ", ".join(str(each.repeat) for each in self.readings),
            "cause": self.cause,
        }


def slips_of(points: Iterable[Point]) -> list[Slip]:
    """In the order of the points. Series of one input on one range lend each other their scatter."""
    series = [_Series(point, name) for point in points for name in point.function.readings if counted(point, name)]
    alike = defaultdict(list)
    for each in series:
        alike[each.kind].append(each)
    return [slip for each in series for slip in each.slips([other for other in alike[each.kind] if other is not each])]


def _is_the_instruments(function: Function, name: str) -> bool:
    source = function.readings[name]
    return name == function.indication or source.display == INSTRUMENT or bool(source.series)


def _follows_the_nominal(function: Function, name: str) -> bool:
    """As an indication does, and a difference or a ratio does not. The budget's sample figures tell them apart."""
    if not interchangeable(function.unit_of(name), function.unit):
        return False
    if name == function.indication:
        return True

    def sample(of: str) -> float:
        table = function.inputs.get(of, {})
        figures = [each for each in table.get("readings") or [table.get("value")] if isinstance(each, int | float)]
        if not figures or not interchangeable(function.unit_of(of), function.unit):
            return 0
        return float(convert(Decimal(fmean(figures)), function.unit_of(of), function.unit))

    set_to_it = [
        each for each, source in function.sources.items() if source.origin in (Origin.NOMINAL, Origin.STANDARD)
    ]
    own = sample(name)
    return bool(own) and any(math.isclose(own, sample(each), rel_tol=0.1) for each in [*set_to_it, function.indication])


class _Series:
    def __init__(self, point: Point, name: str) -> None:
        self.point, self.readings, function = point, counted(point, name), point.function
        self.unit, self.kind = function.unit_of(name), (point.function_index, name, point.range_id)
        self.values = [float(each.text) for each in self.readings]
        self.is_own = _is_the_instruments(function, name) and interchangeable(point.range.unit, self.unit)
        self.nominal = self._in_unit(point.nominal, function.unit) if _follows_the_nominal(function, name) else None
        exact = [Decimal(each.text) for each in self.readings]
        place = min(int(each.as_tuple().exponent) for each in exact)
        if self.is_own and point.range.resolution:
            self.digit = self.step = max(10.0**place, self._in_unit(point.range.resolution, point.range.unit))
        else:
            # A display that counts in twos or fives shows it in what its readings have in common.
            self.digit = 10.0**place
            self.step = self.digit * (math.gcd(*(int(each.scaleb(-place)) for each in exact)) or 1)

    def _in_unit(self, text: str, unit: str) -> float:
        return float(convert(Decimal(text), unit, self.unit))

    def slips(self, neighbours: Sequence["_Series"]) -> Iterator[Slip]:
        gross = defaultdict(list)
        for index, reading in enumerate(self.readings):
            if cause := self._wrong_size(index) or self._out_of_place(self.values[index]):
                gross[cause].append(reading)
        yield from (Slip(self.point, readings, cause) for cause, readings in gross.items())
        if gross:
            return
        if (odd := statistics.outlier(self.values, self.step, [each.values for each in neighbours])) is not None:
            cause = _("%(value)s lies far from the other repeats.")
            yield Slip(
                self.point, [self.readings[odd]], cause % {"value": quantity(self.readings[odd].text, self.unit)}
            )
        elif change := statistics.trend([each.repeat for each in self.readings], self.values, self.step):
            cause = _("the repeats drift steadily, by %(change)s in all. Had the reading settled?")
            yield Slip(self.point, self.readings, cause % {"change": quantity(significant(change, 2), self.unit)})

    def _wrong_size(self, index: int) -> str:
        value, expected = self.values[index], self.nominal
        if expected is None:
            others = [*self.values[:index], *self.values[index + 1 :]]
            expected = median(others) if len(others) > 1 else 0.0
            if not expected or sum(abs(each - expected) < 0.03 * abs(expected) for each in others) < 0.7 * len(others):
                return ""
        if statistics.has_wrong_sign(value, expected, self.digit):
            return _("the sign looks wrong.")
        if power := statistics.factor(value, expected, self.digit):
            if power > 0:
                cause = _("about %(factor)s times too large. Check the decimal mark and the unit.")
            else:
                cause = _("about %(factor)s times too small. Check the decimal mark and the unit.")
            return cause % {"factor": figure(str(10 ** abs(power)))}
        return ""

    def _out_of_place(self, value: float) -> str:
        on = self.point.range
        if self.nominal is None or not interchangeable(on.unit, self.unit):
            return ""
        lower, upper = self._in_unit(on.lower, on.unit), self._in_unit(on.upper, on.unit)
        # An instrument's own error takes it a little past its full scale.
        margin = max(0.05 * (upper - lower or abs(upper)), 10 * self.digit)
        if self.is_own and not lower - margin <= value <= upper + margin:
            return _("beyond the range, %(range)s.") % {"range": on}
        if abs(value - self.nominal) > max(0.1 * abs(self.nominal), 0.02 * (upper - lower), 10 * self.digit):
            return _("far from the nominal value. Check the point and the unit.")
        return ""
