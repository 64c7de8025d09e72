"""What a standard gives to a budget: its value and uncertainty, from the calibration in force on the day."""

import datetime
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from labcal.instruments.models import Instrument, Range
from labcal.instruments.ranges import of_function, smallest_covering
from labcal.instruments.units import convert, convertible, interchangeable
from labcal.traceability.chain import broken_links
from labcal.traceability.conformity import fails
from labcal.traceability.drift import drift
from labcal.traceability.effects import Effect, Loadings, Name, combine
from labcal.traceability.lookup import Found, Lookup, NoValue, Place, as_left, look_up
from labcal.traceability.models import Calibration, Row
from labcal.ui.figures import decimal_text, exact, quantity
from labcal.ui.refusals import refuse_if


@dataclass(frozen=True)
class Given:
    """An input of a budget, in the unit that was asked for."""

    estimate: Decimal
    components: list[dict[str, Any]]
    loadings: Loadings
    weights: dict[str, float]
    """By a row's id: how much the estimate moves when that row's value moves by one of its own unit."""
    pieces: Sequence[str] = ()


@dataclass
class StandardOnDay:
    """A standard as it stood on one date. It reads its records once, however many points ask."""

    instrument: Instrument
    day: datetime.date

    @cached_property
    def history(self) -> list[Calibration]:
        """Up to the day, newest first."""
        return list(self.instrument.calibrations.filter(is_void=False, date__lte=self.day).prefetch_related("rows"))

    @property
    def calibration(self) -> Calibration:
        names = {"code": self.instrument.code, "day": date_format(self.day)}
        if not self.history:
            raise ValidationError(
                _("Standard %(code)s has no calibration on or before %(day)s. Record one, or choose another standard.")
                % names
            )
        latest = self.history[0]
        if latest.valid_until is None:
            raise ValidationError(
                _(
                    "Standard %(code)s had no calibration interval when certificate %(number)s was issued, so that "
                    "calibration has no validity. Give it an interval and calibrate it again."
                )
                % {**names, "number": latest.number}
            )
        if latest.is_expired_on(self.day):
            raise ValidationError(
                _(
                    "Standard %(code)s was valid until %(until)s, before this run's date. "
                    "Choose another standard, or record its new calibration."
                )
                % {**names, "until": date_format(latest.valid_until)}
            )
        return latest

    def require_fit_for_use(self, calibrating: Instrument, *, corrected: Collection[int] = ()) -> None:
        """`corrected` are the calibrations whose error, found by a recall, the run makes up for."""
        if self.calibration.pk not in corrected:
            self._require_undoubted()
        refuse_if(broken_links(self.calibration, calibrating=calibrating))

    def _require_undoubted(self) -> None:
        calibration, names = self.calibration, {"code": self.instrument.code}
        withdrawal = self.instrument.withdrawals.filter(since__lte=self.day).exclude(until__lte=self.day).first()
        if withdrawal:
            raise ValidationError(
                _("Standard %(code)s was out of service on this run's date, since %(since)s. Choose another standard.")
                % {**names, "since": date_format(withdrawal.since)}
            )
        if calibration.is_suspect:
            raise ValidationError(
                _(
                    "Certificate %(number)s of standard %(code)s rests on a recalled standard. Choose another "
                    "standard, or ask the quality manager to decide on it in the recall."
                )
                % {**names, "number": calibration.number}
            )

    def range_at(self, place: Place) -> Range:
        ranges = of_function(self.instrument.ranges.all(), place.function, place.unit)
        on = smallest_covering(ranges, place.value, place.unit)
        if on is None:
            raise ValidationError(
                _("Standard %(code)s has no range that holds %(point)s. Add the range, or choose another standard.")
                % {"code": self.instrument.code, "point": _text(place)}
            )
        return on

    def at(self, place: Place, unit: str, *, as_correction: bool = False, with_drift: bool = True) -> Given:
        try:
            if self.instrument.lookup == Lookup.SPECIFICATION:
                return self._within_specification(place, unit, as_correction)
            return self._from_table(place, unit, as_correction, with_drift)
        except NoValue as cause:
            raise ValidationError(
                _("Certificate %(number)s of standard %(code)s gives no value at %(point)s: %(cause)s")
                % {"number": self.calibration, "code": self.instrument.code, "point": _text(place), "cause": cause}
            ) from cause

    def _from_table(self, place: Place, unit: str, as_correction: bool, with_drift: bool) -> Given:
        instrument = self.instrument
        found = look_up(as_left(self.calibration.rows.all()), place, instrument.lookup, instrument.degree)
        if instrument.lookup != Lookup.SET and instrument.ranges.all():
            self.range_at(place)
        estimate = _estimate(found, place, unit, as_correction)
        effects = [found.inherited(), *found.effects]
        if with_drift:
            effects.append(drift(self.history, place, found, self.day))
        pieces = [_name_of_piece(row) for row in found.weights] if instrument.lookup == Lookup.SET else []
        weights = {str(row.pk): weight * _factor(row.figure_unit, unit) for row, weight in found.weights.items()}
        return replace(self._given(estimate, effects, _factor(found.unit, unit)), weights=weights, pieces=pieces)

    def _within_specification(self, place: Place, unit: str, as_correction: bool) -> Given:
        """The specification holds for the whole interval, so it stands for the correction and the drift alike."""
        rows, on = of_function(as_left(self.calibration.rows.all()), place.function, place.unit), self.range_at(place)
        if not rows:
            raise NoValue(_("it has no lines for “%(function)s” in %(unit)s.") % vars(place))
        if not on.specification:
            raise NoValue(
                _("the standard is used within its specification, and its range %(range)s has none.") % {"range": on}
            )
        if failed := next((row for row in rows if fails(row, self.instrument.ranges.all())), None):
            raise NoValue(_("it shows the standard outside its specification at %(point)s.") % {"point": failed})
        _require_unit(place.unit, unit, is_difference=as_correction)
        value = decimal_text(convert(place.value, place.unit, on.unit))
        effect = Effect.within(
            Name.SPECIFICATION,
            on.limit(on.specification, place.value, place.unit),
            {f"specification:{self.calibration.pk}:{on.pk}:{value}": 1},
        )
        estimate = Decimal(0) if as_correction else convert(place.value, place.unit, unit)
        return self._given(estimate, [effect], _factor(on.unit, unit))

    def _given(self, estimate: Decimal, effects: Sequence[Effect], factor: float) -> Given:
        effects = [replace(effect, u=effect.u * factor) for effect in effects]
        source = f"{self.instrument.code} · {self.calibration.number}"
        components = [effect.component(source) for effect in effects]
        return Given(estimate, components, combine((1, effect.loadings) for effect in effects), {})


def _estimate(found: Found, place: Place, unit: str, as_correction: bool) -> Decimal:
    if not next(iter(found.weights)).has_correction:
        if as_correction:
            raise NoValue(
                _("it states values in %(unit)s, and the procedure needs a correction.") % {"unit": found.unit}
            )
        _require_unit(found.unit, unit, is_difference=False)
        return convert(exact(found.figure), found.unit, unit)
    _require_unit(place.unit, unit, is_difference=as_correction)
    correction = convert(Decimal(f"{found.figure:.12g}"), found.unit, unit)
    return correction if as_correction else convert(place.value, place.unit, unit) + correction


def _require_unit(given: str, needed: str, *, is_difference: bool) -> None:
    if not (convertible if is_difference else interchangeable)(given, needed):
        raise NoValue(_("it is in %(given)s, and the procedure needs %(needed)s.") % {"given": given, "needed": needed})


def _factor(from_unit: str, to_unit: str) -> float:
    return float(convert(Decimal(1), from_unit, to_unit))


def _text(place: Place) -> str:
    return quantity(decimal_text(Decimal(f"{place.value:.12g}")), place.unit)


def _name_of_piece(row: Row) -> str:
    """The same in every language, as it is stored with the evaluation."""
    return f"{row.nominal} {row.unit}" + (f" ({row.piece})" if row.piece else "")
