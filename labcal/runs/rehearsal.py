"""Earlier runs, resolved again under a revision that is up for review. Nothing is stored."""

import copy
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from labcal.instruments.units import convert, interchangeable
from labcal.procedures.checks import function_faults
from labcal.procedures.definition import Function
from labcal.procedures.drafting.renames import successors
from labcal.procedures.models import Revision
from labcal.procedures.review.changes import counterpart
from labcal.procedures.review.impact import Effect, Uncertainty, readings_for, sample_effects
from labcal.procedures.samples import points_of
from labcal.runs.decisions import Decision
from labcal.runs.models import Point, Run
from labcal.runs.repeats import counted
from labcal.runs.resolution import Resolver
from labcal.ui.figures import decimal_text

MOST_RUNS, RUNS_SEARCHED, MOST_POINTS = 3, 30, 25


@dataclass(frozen=True)
class Comparison:
    """One function on one basis: a run, or else the sample figures."""

    function: str
    run: Run | None
    effects: list[Effect]
    left_out: int
    """Points beyond those that are shown."""


def comparisons(revision: Revision) -> Iterator[Comparison]:
    for function in revision.definition.functions:
        if not any(function_faults(function, revision.definition)):
            yield from _comparisons(function, revision)


def _comparisons(function: Function, revision: Revision) -> Iterator[Comparison]:
    """Earlier runs first; then the samples, for the points that those runs do not answer."""
    previous, wanted = revision.previous, points_of(function)
    old = counterpart(function, revision.definition, previous.definition) if previous else None
    if previous and old:
        covered: set[Decimal] = set()
        for run, points in _latest_runs(previous, old):
            before, after = _Stage(run, previous, old), _Stage(run, revision, function)
            effects = [_effect(point, before, after) for point in points[:MOST_POINTS]]
            yield Comparison(function.name, run, effects, len(points[MOST_POINTS:]))
            covered |= {after.nominal(point) for point, each in zip(points, effects, strict=False) if each.after}
        if covered and set(function.percent_of_range) <= set(old.percent_of_range):
            wanted = list(function.points)
        wanted = [each for each in wanted if each not in covered]
    if wanted:
        yield Comparison(
            function.name, None, sample_effects(old, function, wanted[:MOST_POINTS]), len(wanted[MOST_POINTS:])
        )


def _latest_runs(revision: Revision, function: Function) -> list[tuple[Run, list[Point]]]:
    """The newest evaluated run of each of a few instruments, with its points of this function."""
    runs = Run.objects.filter(revision__procedure=revision.procedure_id, points__evaluation__isnull=False).distinct()
    found: dict[int, tuple[Run, list[Point]]] = {}
    for run in runs.select_related("revision", "item", "instrument")[:RUNS_SEARCHED]:
        measured = counterpart(function, revision.definition, run.revision.definition)
        if not measured or run.instrument_id in found or len(found) == MOST_RUNS:
            continue
        if points := [each for each in run.load_points() if each.evaluation and each.function is measured]:
            found[run.instrument_id] = run, points
    return list(found.values())


class _Stage:
    """A run as if it had been made under another revision."""

    def __init__(self, run: Run, revision: Revision, function: Function) -> None:
        self.run, self.function = copy.copy(run), function
        self.run.revision, self.run.item = revision, copy.copy(run.item)
        # U does not depend on the tolerance, which may be missing under one of the revisions.
        self.run.item.decision = Decision.NONE
        self.resolver = Resolver(self.run)

    def nominal(self, point: Point) -> Decimal:
        return self._converted(Decimal(point.nominal), point.function.unit, self.function.unit)

    def uncertainty(self, point: Point) -> Uncertainty:
        index = self.run.revision.definition.functions.index(self.function)
        nominal = decimal_text(self.nominal(point))
        staged = Point(run=self.run, function_index=index, phase=point.phase, range=point.range, nominal=nominal)
        needed = {key for each in self.function.sources.values() for key in (each.standard, each.display)}
        for key, need in self.run.revision.definition.standards.items():
            used = point.run.revision.definition.standards.get(key)
            if key in needed and (used is None or used.kind != need.kind):
                raise ValidationError(_("The run had no standard for “%(need)s”.") % {"need": need.description})
        return Uncertainty.of(self.resolver.resolve(staged, self._readings(point)).budget, self.function)

    def _readings(self, point: Point) -> dict[str, list[float]]:
        names = {now: was for was, now in successors(point.function, self.function).items()}
        found = {}
        for name in self.function.readings:
            taken = [Decimal(each.text) for each in counted(point, names.get(name, ""))]
            if not taken:
                raise ValidationError(_("The run has no readings of %(name)s.") % {"name": name})
            units = point.function.unit_of(names[name]), self.function.unit_of(name)
            found[name] = readings_for(name, [float(self._converted(each, *units)) for each in taken], self.function)
        return found

    @staticmethod
    def _converted(number: Decimal, was: str, now: str) -> Decimal:
        if not interchangeable(was, now):
            raise ValidationError(
                _("The run is in “%(was)s”, which does not convert to “%(now)s”.") % {"was": was, "now": now}
            )
        return convert(number, was, now)


def _effect(point: Point, old: _Stage, new: _Stage) -> Effect:
    before = None
    try:
        before = old.uncertainty(point)
        return Effect(str(point), before, new.uncertainty(point))
    except ValidationError as refusal:
        return Effect(str(point), before, problem=" ".join(refusal.messages))
