"""From a run's records to one plain budget a point. No sample figure of the procedure survives it."""

import copy
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from labcal.instruments.models import Range
from labcal.instruments.units import convert
from labcal.procedures.definition import INSTRUMENT, Origin, Source
from labcal.procedures.models import ScopeLine
from labcal.runs.ancestry import correlate, join_twins
from labcal.runs.models import Evaluation, Point, Run
from labcal.runs.repeats import counted, recount, require_enough
from labcal.runs.scope import apply_scope
from labcal.runs.tolerances import agreed_tolerance
from labcal.traceability.lookup import Place
from labcal.traceability.standards import Given, StandardOnDay
from labcal.ui.figures import exact
from labcal.ui.refusals import engine_refusals


@dataclass(frozen=True)
class Resolved:
    budget: dict[str, Any]
    basis: dict[str, Any]

    def matches(self, evaluation: Evaluation | None) -> bool:
        """False once anything behind the evaluation has changed: a reading, a standard, the range, the agreement."""
        return evaluation is not None and (evaluation.budget, evaluation.basis) == (self.budget, self.basis)


class Resolver:
    """For points of `Run.load_points`. What is missing is refused with its cause."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.scope = list(ScopeLine.objects.in_force())
        used = run.standards.select_related("instrument").prefetch_related("instrument__ranges")
        self._standards = {each.need: StandardOnDay(each.instrument, run.performed_on) for each in used}

    def standard(self, need: str) -> StandardOnDay:
        if need not in self._standards:
            raise ValidationError(
                _("No standard is chosen for “%(need)s”. Choose one under Standards.")
                % {"need": self.run.revision.definition.standards[need].description}
            )
        return self._standards[need]

    def pieces(self, point: Point) -> list[str]:
        """The pieces of a set to put together for a point, as far as that is known before it is measured."""
        function = point.function
        place = Place(function.name, Decimal(point.nominal), function.unit)
        pieces: list[str] = []
        for name, source in function.sources.items():
            if source.origin == Origin.STANDARD and not source.at and not pieces:
                with suppress(ValidationError):
                    pieces += self.standard(source.standard).at(place, function.unit_of(name), with_drift=False).pieces
        return pieces

    def resolve(self, point: Point, readings: dict[str, list[float]] | None = None) -> Resolved:
        """`readings` stand in for the recorded ones, where a point is only rehearsed."""
        with engine_refusals(str(point)):
            return _PointResolver(self, point, readings or {}).resolve()


class _PointResolver:
    def __init__(self, resolver: Resolver, point: Point, readings: dict[str, list[float]]) -> None:
        self.run, self.standard, self.point, self.function = resolver.run, resolver.standard, point, point.function
        self.budget = copy.deepcopy(self.function.parsed_budget)
        self.nominal, self.scope = Decimal(point.nominal), resolver.scope
        self.given: dict[str, Given] = {}
        self.rehearsed = readings

    def resolve(self) -> Resolved:
        if not self.point.range.covers(self.nominal, self.function.unit):
            raise ValidationError(
                _("The point %(point)s no longer lies on its range, %(range)s. Correct the range, or remove the point.")
                % {"point": self.point, "range": self.point.range}
            )
        # Standards come last: they may be read at another input's estimate.
        for name, source in sorted(self.function.sources.items(), key=lambda item: item[1].origin == Origin.STANDARD):
            if source.origin != Origin.BUDGET:
                self._fill(name, source)
        for name, source in self.function.sources.items():
            if source.display:
                self._set_display(name, source)
        if self.point.pk:
            recount(self.budget, self.point)
        if self.budget.get("settings", {}).get("trials") == 0:
            del self.budget["settings"]["trials"]
        specification = agreed_tolerance(self.budget, self.point, self.run.item)
        joined = join_twins(self.budget, self.given, keep={self.function.indication, *self.function.columns})
        uses = {name: self._use(name) for name in self.given if name not in joined}
        correlate(self.budget, {name: use["loadings"] for name, use in uses.items()})
        on = self.point.range
        basis = {"range": [on.lower, on.upper, on.unit], "specification": specification, "standards": uses}
        return Resolved(self.budget, {**basis, "in_scope": apply_scope(self.budget, self.point, self.scope)})

    def _use(self, name: str) -> dict[str, Any]:
        """How an input follows from its standard's record. The next link of the chain and a recall build on it."""
        source, given = self.function.sources[name], self.given[name]
        place = self._place(source)
        return {
            "calibration": self.standard(source.standard).calibration.pk,
            "place": [place.function, str(place.value), place.unit],
            "weights": given.weights,
            "loadings": {key: float(f"{weight:.12g}") for key, weight in given.loadings.items()},
            "pieces": list(given.pieces),
        }

    def _fill(self, name: str, source: Source) -> None:
        table = self.budget["inputs"][name]
        table.pop("value", None)
        table.pop("readings", None)
        if source.origin == Origin.READINGS:
            table["readings"] = self.rehearsed.get(name) or self._readings(name, source)
            return
        table.pop("type_a", None)
        unit = self.function.unit_of(name)
        if source.origin == Origin.STANDARD:
            given = self.given[name] = self.standard(source.standard).at(
                self._place(source), unit, as_correction=source.figure == "correction", with_drift=source.drift
            )
            table.update(value=float(given.estimate), components=given.components)
            wrong, shift = self.point.corrections.get(name, (None, 0))
            if wrong == self.standard(source.standard).calibration.pk:
                table["value"] += shift
        else:
            table["value"] = float(convert(*self._plain_value(source), unit))

    def _readings(self, name: str, source: Source) -> list[float]:
        taken = [each for each in self.point.current_readings if each.input == name and each.text]
        if len(taken) < source.repeats:
            raise ValidationError(
                _("Readings are missing at %(point)s: “%(input)s” has %(taken)s of %(needed)s.")
                % {
                    "point": self.point,
                    "input": self.function.description_of(name),
                    "taken": len(taken),
                    "needed": source.repeats,
                },
                code="incomplete",
            )
        require_enough(self.point, name)
        return [float(each.text) for each in counted(self.point, name)]

    def _plain_value(self, source: Source) -> tuple[Decimal, str]:
        on = self.point.range
        match source.origin:
            case Origin.NOMINAL:
                return self.nominal, self.function.unit
            case Origin.RANGE:
                return on.full_scale, on.unit
            case Origin.RESOLUTION:
                return self._resolution(on), on.unit
        recorded = self.run.condition(source.condition)
        if recorded is None:
            raise ValidationError(missing_condition(str(source.condition.label)))
        return recorded, source.condition.unit

    def _place(self, source: Source) -> Place:
        if not source.at:
            return Place(self.function.name, self.nominal, self.function.unit)
        table = self.budget["inputs"][source.at]
        values = [exact(each) for each in table.get("readings") or [table["value"]]]
        return Place(self.function.name, sum(values, Decimal(0)) / len(values), self.function.unit_of(source.at))

    def _set_display(self, name: str, source: Source) -> None:
        table, unit = self.budget["inputs"][name], self.function.unit_of(name)
        own = source.display == INSTRUMENT
        on = self.point.range if own else self.standard(source.display).range_at(self._place(source))
        # Only the keys that the budget has: a data-sheet text that needs the other one would not have evaluated.
        if "range" in table:
            table["range"] = float(convert(on.full_scale, on.unit, unit))
        if "step" in table:
            table["step"] = float(convert(self._resolution(on), on.unit, unit))

    @staticmethod
    def _resolution(on: Range) -> Decimal:
        if not on.resolution:
            raise ValidationError(
                _("The budget needs the resolution of %(code)s on the range %(range)s. Enter it on the instrument.")
                % {"code": on.instrument.code, "range": on}
            )
        return Decimal(on.resolution)


def missing_condition(label: str) -> str:
    return _("“%(condition)s” is not recorded. Enter it under Conditions.") % {"condition": label}
