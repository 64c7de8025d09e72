"""What a revision does to U, point by point."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from labcal.instruments.units import convert, convertible, interchangeable
from labcal.procedures.definition import Function
from labcal.procedures.drafting.renames import successors
from labcal.procedures.review.wording import sample_keys
from labcal.procedures.samples import as_many, budget_at, evaluate_briefly, sample_point
from labcal.ui.figures import ABSENT, decimal_text, exact, quantity
from labcal.ui.refusals import engine_refusals

Budget = Mapping[str, Any]


@dataclass(frozen=True)
class Uncertainty:
    """U as a certificate would state it, before its rounding."""

    size: float
    unit: str
    is_cmc: bool
    is_monte_carlo: bool

    @classmethod
    def of(cls, budget: Budget, function: Function) -> "Uncertainty":
        with engine_refusals():
            reported = evaluate_briefly(budget).outputs[function.output].reported
        unit = function.unit_of(function.output)
        return cls(reported.U_unrounded, unit, reported.cmc_floor, reported.method != "gum")


@dataclass(frozen=True)
class Effect:
    """At one point. `problem` says why a figure is missing."""

    point: str
    before: Uncertainty | None = None
    after: Uncertainty | None = None
    problem: str = ""

    @property
    def ratio(self) -> float | None:
        if not (self.before and self.after and self.before.size and convertible(self.before.unit, self.after.unit)):
            return None
        return self.after.size / float(convert(exact(self.before.size), self.before.unit, self.after.unit))

    @property
    def change(self) -> str:
        if self.ratio is None:
            return ABSENT
        percent = 100 * (self.ratio - 1)
        return quantity(f"{percent:+.1f}", "%") if abs(percent) >= 0.05 else _("none")


def readings_for(name: str, readings: list[float], function: Function) -> list[float]:
    """As many as the function takes, with the same scatter."""
    taken = as_many(readings, function.readings[name].repeats)
    if taken is None:
        raise ValidationError(_("One reading of %(name)s does not show how several would scatter.") % {"name": name})
    return taken


def sample_effects(old: Function | None, new: Function, points: Iterable[Decimal | None]) -> list[Effect]:
    return [_sample_effect(old, new, point) for point in points]


def _sample_effect(old: Function | None, new: Function, point: Decimal | None) -> Effect:
    at = sample_point(new) if point is None else point
    label = _("The sample") if at is None else quantity(decimal_text(at), new.unit)
    budget, after = budget_at(new, point), None
    try:
        after = Uncertainty.of(_as_in_a_run(budget, new), new)
        if old is None or not interchangeable(new.unit, old.unit):
            return Effect(label, after=after)
        earlier = budget_at(old, None if at is None else convert(at, new.unit, old.unit))
        return Effect(label, Uncertainty.of(_as_in_a_run(_sharing(earlier, old, budget, new), old), old), after)
    except ValidationError as refusal:
        return Effect(label, after=after, problem=" ".join(refusal.messages))


def _sharing(earlier: dict[str, Any], old: Function, budget: Budget, new: Function) -> dict[str, Any]:
    """The old budget with the new one's samples: a changed sample changes no run, so it must not show as an effect."""
    for was, now in successors(old, new).items():
        if was not in old.inputs or now not in new.inputs or old.unit_of(was) != new.unit_of(now):
            continue
        before, after = old.source_of(was), new.source_of(now)
        if (before.origin, before.figure) != (after.origin, after.figure):
            continue
        table, shared = earlier["inputs"][was], budget["inputs"][now]
        for key in sample_keys(before) & sample_keys(after):
            if key in shared and (key in table or key == "components"):
                table[key] = shared[key]
    return earlier


def _as_in_a_run(budget: Budget, function: Function) -> Budget:
    inputs = dict(budget["inputs"])
    for name in function.readings:
        if "readings" in inputs[name]:
            inputs[name] = {**inputs[name], "readings": readings_for(name, inputs[name]["readings"], function)}
    return {**budget, "inputs": inputs}
