"""How far a run has come, and what stands between it and a certificate."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from labcal.procedures.definition import Condition
from labcal.runs.models import Point, Run
from labcal.runs.resolution import Resolved, Resolver, missing_condition
from labcal.ui.figures import decimal_text, figure, quantity


@dataclass(frozen=True)
class PointStatus:
    point: Point
    resolved: Resolved | None = None
    refusal: ValidationError | None = None

    @property
    def is_current(self) -> bool:
        return self.resolved is not None and self.resolved.matches(self.point.evaluation)

    @property
    def lacks_readings(self) -> bool:
        return getattr(self.refusal, "code", None) == "incomplete"


def outside_limits(run: Run, condition: Condition) -> str:
    """Empty where the condition is within the procedure's limits, has none, or is not recorded."""
    recorded, limits = run.condition(condition), run.revision.definition.environment.get(condition)
    if recorded is None or limits is None or limits.lower <= recorded <= limits.upper:
        return ""
    if run.deviations.strip():
        message = _(
            "“%(condition)s” is %(value)s, outside the procedure's %(lower)s to %(upper)s. "
            "Check that the deviations from the procedure say so."
        )
    else:
        message = _(
            "“%(condition)s” is %(value)s, outside the procedure's %(lower)s to %(upper)s. "
            "Correct it, or state it under deviations from the procedure."
        )
    return message % {
        "condition": condition.label,
        "value": quantity(format(recorded, "f"), condition.unit),
        "lower": figure(decimal_text(limits.lower)),
        "upper": quantity(decimal_text(limits.upper), condition.unit),
    }


class Readiness:
    def __init__(self, run: Run, points: Sequence[Point] | None = None) -> None:
        """`points` saves loading them again."""
        self.run = run
        self.resolver = Resolver(run)
        self.points = [self._status(point) for point in (run.load_points() if points is None else points)]

    def _status(self, point: Point) -> PointStatus:
        try:
            return PointStatus(point, self.resolver.resolve(point))
        except ValidationError as refusal:
            return PointStatus(point, refusal=refusal)

    @property
    def current_points(self) -> list[Point]:
        return [each.point for each in self.points if each.is_current]

    @property
    def to_evaluate(self) -> list[tuple[Point, Resolved]]:
        return [(each.point, each.resolved) for each in self.points if each.resolved and not each.is_current]

    def gaps(self) -> list[str]:
        """What a person must supply."""
        return list(dict.fromkeys([*self._condition_gaps(), *self._standard_gaps(), *self._point_gaps()]))

    def obstacles(self) -> list[str]:
        """Why the run cannot be submitted or approved; empty if it can."""
        stale = [_("Some points are not evaluated with the present records. Evaluate the run.")]
        return self.gaps() + (stale if self.to_evaluate else [])

    def _condition_gaps(self) -> Iterator[str]:
        for condition in self.run.revision.definition.conditions:
            if self.run.condition(condition) is None:
                yield missing_condition(str(condition.label))
            elif not self.run.deviations.strip() and (fault := outside_limits(self.run, condition)):
                yield fault

    def _standard_gaps(self) -> Iterator[str]:
        corrected = {wrong for each in self.points for wrong, _shift in each.point.corrections.values()}
        submitted_with = dict(self.run.standards.values_list("need", "calibration"))
        for need in self.run.revision.definition.standards:
            try:
                standard = self.resolver.standard(need)
                standard.require_fit_for_use(calibrating=self.run.instrument, corrected=corrected)
                if self.run.state == Run.State.SUBMITTED and submitted_with[need] != standard.calibration.pk:
                    yield _("The calibration of standard %(code)s changed after the run was submitted.") % {
                        "code": standard.instrument.code
                    }
            except ValidationError as refusal:
                yield from refusal.messages

    def _point_gaps(self) -> Iterator[str]:
        if not self.points:
            yield _("The run has no points. Add one.")
        incomplete = [each for each in self.points if each.lacks_readings]
        for each in self.points:
            if each.refusal and not (each.lacks_readings and len(incomplete) > 3):
                yield from each.refusal.messages
        if len(incomplete) > 3:
            yield _("Readings are missing at %(count)s points.") % {"count": len(incomplete)}
