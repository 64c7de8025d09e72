"""The error of a recalled standard, as a shift of each budget input that it gave."""

from collections.abc import Mapping
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from labcal.instruments.names import name_key
from labcal.instruments.units import convert, convertible
from labcal.quality.models import Recall
from labcal.traceability.lookup import Lookup, NoValue, Place, as_found, look_up
from labcal.traceability.models import Row
from labcal.ui.figures import decimal_text, exact, quantity


class StandardError:
    def __init__(self, recall: Recall) -> None:
        self.recall = recall

    @cached_property
    def _rows(self) -> dict[str, Row]:
        return {str(row.pk): row for row in Row.objects.filter(calibration__instrument=self.recall.standard)}

    @cached_property
    def _found_rows(self) -> list[Row]:
        return as_found(row for row in self._rows.values() if row.calibration_id == self.recall.found_id)

    @cached_property
    def _before_found(self) -> set[int]:
        """What was found says nothing of the calibrations after it, but does correct a voided record of itself."""
        found, calibrations = self.recall.found, self.recall.standard.calibrations.all()
        return {each.pk for each in calibrations if found and each != found and each.date <= found.date}

    def faults(self) -> list[str]:
        """An error that could reach nothing would make every result look sound."""
        recall = self.recall
        if recall.found and recall.found.instrument != recall.standard:
            return [_("That calibration is of another instrument.")]
        if recall.found and recall.since and recall.found.date <= recall.since:
            return [_("Choose a calibration that is later than the start of the period.")]
        if not recall.has_error:
            return []
        rows = [row for row in self._rows.values() if self._concerns(row.function) and self._is_the_piece(row)]
        if not rows:
            return [_("No calibration of %(code)s has that function or piece.") % {"code": recall.standard.code}]
        if recall.offset and not any(convertible(recall.unit, row.figure_unit) for row in rows):
            units = ", ".join(sorted({row.figure_unit for row in rows}))
            return [_("The offset needs a unit that converts to the standard's: %(units)s.") % {"units": units}]
        if recall.offset and recall.standard.lookup == Lookup.SET and not recall.piece:
            return [_("The standard is a set: say which piece has the offset.")]
        return []

    def shift(self, use: Mapping[str, Any], unit: str) -> float:
        """`use` is what an evaluation's basis says of one input, which is in `unit`."""
        found = self.recall.found
        if found and use["calibration"] not in self._before_found:
            return 0.0
        if use["weights"]:
            return sum(weight * self._of_row(self._rows[key]) for key, weight in use["weights"].items())
        # Within its specification, the standard was taken to have no error at all.
        function, value, own_unit = use["place"]
        place = Place(function, Decimal(value), own_unit)
        if not self._concerns(function):
            return 0.0
        if found:
            return float(self._found_at(place, unit, self._found_rows))
        return float(self._stated(convert(place.value, own_unit, unit), unit))

    def _of_row(self, row: Row) -> float:
        if not (self._concerns(row.function) and self._is_the_piece(row)):
            return 0.0
        if not self.recall.found:
            return float(self._stated(row.value(), row.figure_unit))
        twins = [each for each in self._found_rows if (each.piece, each.full_scale) == (row.piece, row.full_scale)]
        rows = twins or self._found_rows
        if self.recall.standard.lookup == Lookup.SET:
            rows = [each for each in twins if each.nominal_in(row.unit) == Decimal(row.nominal)]
        now = self._found_at(Place(row.function, Decimal(row.nominal), row.unit), row.figure_unit, rows)
        return float(now - (row.correction() if row.has_correction else row.value()))

    def _found_at(self, place: Place, unit: str, rows: list[Row]) -> Decimal:
        try:
            found = look_up(rows, place, Lookup.INTERPOLATE)
        except NoValue as cause:
            raise ValidationError(
                _("Certificate %(number)s of standard %(code)s gives no value at %(point)s: %(cause)s")
                % {
                    "number": self.recall.found,
                    "code": self.recall.standard.code,
                    "point": quantity(decimal_text(place.value), place.unit),
                    "cause": cause,
                }
            ) from cause
        return convert(exact(found.figure), found.unit, unit)

    def _stated(self, value: Decimal, unit: str) -> Decimal:
        recall = self.recall
        if recall.offset and not convertible(recall.unit, unit):
            return Decimal(0)
        offset = convert(Decimal(recall.offset), recall.unit, unit) if recall.offset else 0
        return offset + value * Decimal(recall.ppm or 0).scaleb(-6)

    def _concerns(self, function: str) -> bool:
        return name_key(self.recall.function) in ("", name_key(function))

    def _is_the_piece(self, row: Row) -> bool:
        names = ("", row.piece, row.nominal, f"{row.nominal} {row.unit}")
        return self.recall.piece in names or self.recall.piece.replace(",", ".") in names
