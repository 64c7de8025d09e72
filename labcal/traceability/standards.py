"""What a standard gives to a budget: its value and uncertainty, from the calibration in force on the day."""

import datetime
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from labcal.instruments.models import Instrument
from labcal.instruments.ranges import of_function
from labcal.instruments.units import convert, convertible
from labcal.traceability.models import Calibration
from labcal.ui.figures import decimal_text, exact, quantity


@dataclass(frozen=True)
class Given:
    """An input of a budget, in the unit that was asked for."""

    estimate: Decimal
    components: list[dict[str, Any]]


@dataclass
class StandardOnDay:
    """A standard as it stood on one date. It reads its records once, however many points ask."""

    instrument: Instrument
    day: datetime.date

    @cached_property
    def calibration(self) -> Calibration:
        code, day = self.instrument.code, date_format(self.day)
        latest = self.instrument.calibrations.filter(is_void=False, date__lte=self.day).prefetch_related("rows").first()
        if latest is None:
            raise ValidationError(
                _("Standard %(code)s has no calibration on or before %(day)s. Record one, or choose another standard.")
                % {"code": code, "day": day}
            )
        if latest.valid_until and latest.is_expired_on(self.day):
            raise ValidationError(
                _(
                    "Standard %(code)s was valid until %(until)s, before this run's date. "
                    "Choose another standard, or record its new calibration."
                )
                % {"code": code, "until": date_format(latest.valid_until)}
            )
        return latest

    def require_fit_for_use(self) -> None:
        if self.calibration and self.instrument.status != Instrument.Status.ACTIVE:
            raise ValidationError(
                _("Standard %(code)s is “%(status)s”. Choose another standard.")
                % {"code": self.instrument.code, "status": self.instrument.get_status_display()}
            )

    def at(self, point: Decimal, point_unit: str, *, function: str, as_correction: bool, unit: str) -> Given:
        usable = [row for row in self.calibration.rows.all() if not row.before_adjustment]
        rows = of_function(usable, function, point_unit)
        row = next((row for row in rows if row.nominal_in(point_unit) == point), None)
        if row is None or not convertible(row.figure_unit, unit):
            raise ValidationError(
                _("Certificate %(number)s of standard %(code)s has no value at %(point)s. Choose another standard.")
                % {
                    "number": self.calibration.number,
                    "code": self.instrument.code,
                    "point": quantity(decimal_text(point), point_unit),
                }
            )
        component = {
            "name": gettext_noop("Calibration of the standard"),
            "source": f"{self.instrument.code} · {self.calibration.number}",
            "expanded": float(convert(exact(row.expanded_uncertainty()), row.figure_unit, unit)),
            "k": float(row.k),
            **({"dof": float(row.dof)} if row.dof else {}),
        }
        return Given(convert(row.correction() if as_correction else row.value(), row.figure_unit, unit), [component])
