"""Evaluating a run again with its standards' corrected values. Nothing of the run itself changes."""

import copy
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from decimal import Decimal
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db.models import Q

from labcal.certificates.models import Certificate
from labcal.instruments.models import range_text
from labcal.instruments.ranges import of_function
from labcal.metrology import conversion_factor, evaluate
from labcal.procedures.definition import States
from labcal.procedures.verdicts import Verdict
from labcal.quality.models import Finding
from labcal.quality.recall.error import StandardError
from labcal.runs.models import Evaluation
from labcal.runs.results import Line, sections
from labcal.runs.services.amending import Corrections
from labcal.traceability.lookup import Lookup, NoValue, Place, as_left, look_up
from labcal.traceability.models import Calibration, Row
from labcal.ui.figures import quantity
from labcal.ui.refusals import engine_refusals


@dataclass(frozen=True)
class Move:
    """One point, as it was stated and as it should have been. `shifts` were added to the inputs of its budget."""

    point: int
    function: str
    nominal: str
    nominal_unit: str
    range: list[str]
    unit: str
    before: str
    after: str
    U: str | None
    move: float
    ratio: float | None
    verdict_before: str
    verdict_after: str
    shifts: dict[str, float]

    @property
    def label(self) -> str:
        return quantity(self.nominal, self.nominal_unit)

    @property
    def range_text(self) -> str:
        return range_text(*self.range)

    @property
    def verdict_changes(self) -> bool:
        return self.verdict_before != self.verdict_after

    @property
    def verdicts(self) -> list[Verdict]:
        return [Verdict(each) for each in (self.verdict_before, self.verdict_after) if each]


def moves_of(finding: Finding) -> list[Move]:
    return [Move(**each) for each in finding.points]


def corrections_of(finding: Finding) -> Corrections:
    """What a replacement certificate must add to each point's standards. It keeps what earlier ones added."""
    points, corrections = {point.pk: point for point in finding.run.load_points()}, {}
    affected = _affected_calibrations(finding)
    for move in moves_of(finding):
        point = points[move.point]
        uses = point.evaluation.basis["standards"] if point.evaluation else {}
        corrections[point.pk] = dict(point.corrections)
        for name, shift in move.shifts.items():
            wrong = uses[name]["calibration"]
            earlier, added = point.corrections.get(name, (wrong, 0))
            if wrong in affected:
                corrections[point.pk][name] = (wrong, shift + (added if earlier == wrong else 0))
    return corrections


def _affected_calibrations(finding: Finding) -> set[int]:
    recall = finding.recall
    affected = Q(instrument=recall.standard) | Q(certificate__run__findings__recall=recall)
    return set(Calibration.objects.filter(affected, uses__run=finding.run).values_list("pk", flat=True))


def examine(finding: Finding, error: StandardError) -> None:
    """Fill in the finding, unsaved. Those of the standards that its run used must have been examined before."""
    recall, run = error.recall, finding.run
    lines = [line for section in sections(run.load_points()) for line in section.lines]
    used = {use["calibration"] for line in lines for use in line.evaluation.basis["standards"].values()}
    own = set(Calibration.objects.filter(pk__in=used, instrument=recall.standard).values_list("pk", flat=True))
    above = list(recall.findings.filter(run__certificate__calibration__in=used).select_related("run__instrument"))
    codes = ([recall.standard.code] if own else []) + [each.run.instrument.code for each in above]
    finding.through = ", ".join(codes)[:300]
    finding.is_examined = True
    finding.fault = next((each.fault for each in above if each.fault), "")
    if finding.fault or not recall.has_error:
        return
    in_period = recall.since <= run.performed_on <= (recall.until or run.performed_on)
    row_shifts = {key: shift for each in above for key, shift in each.row_shifts.items()}
    moves, faults = [], []
    for line in lines:
        try:
            moves.append(_move(line, _shifts(line, error, own if in_period else set(), row_shifts)))
        except ValidationError as refusal:
            faults += refusal.messages
    finding.fault = " ".join(dict.fromkeys(faults))
    finding.points = [asdict(move) for move in moves]
    finding.largest_move = max((abs(move.ratio) for move in moves if move.ratio is not None), default=None)
    finding.changed_verdicts = sum(move.verdict_changes for move in moves)
    finding.row_shifts = {} if faults else _row_shifts(finding, lines, moves)


def _shifts(line: Line, error: StandardError, own: set[int], row_shifts: Mapping[str, float]) -> dict[str, float]:
    def shift(name: str, use: Mapping[str, Any]) -> float:
        if use["calibration"] in own:
            return error.shift(use, line.function.unit_of(name))
        weights = use["weights"] or _weights_by_place(use, line.function.unit_of(name), row_shifts)
        return float(sum(weight * row_shifts.get(key, 0.0) for key, weight in weights.items()))

    return {name: shift(name, use) for name, use in line.evaluation.basis["standards"].items()}


def _weights_by_place(use: Mapping[str, Any], unit: str, row_shifts: Mapping[str, float]) -> dict[str, float]:
    """A standard used within its specification gave no row's value, yet its true value moves as its rows do."""
    function, value, own_unit = use["place"]
    rows = [row for row in as_left(Row.objects.filter(calibration=use["calibration"])) if str(row.pk) in row_shifts]
    rows = of_function(rows, function, own_unit)
    if not rows:
        return {}
    try:
        weights = look_up(rows, Place(function, Decimal(value), own_unit), Lookup.INTERPOLATE).weights
    except NoValue:
        weights = {max(rows, key=lambda row: abs(row_shifts[str(row.pk)])): 1.0}
    return {str(row.pk): weight * conversion_factor(row.figure_unit, unit) for row, weight in weights.items()}


def _move(line: Line, shifts: dict[str, float]) -> Move:
    with engine_refusals(str(line.point)):
        after = _corrected(line, shifts) if any(shifts.values()) else line
    # From the GUM estimates, so that no sampling noise enters the difference.
    move = after.output["gum"]["value"] - line.output["gum"]["value"]
    expanded = float(line.reported["U"] or line.reported["U_unrounded"])
    return Move(
        point=line.point.pk,
        function=line.function.name,
        nominal=line.point.nominal,
        nominal_unit=line.function.unit,
        range=line.evaluation.basis["range"],
        unit=line.unit,
        before=line.reported["value"],
        after=after.reported["value"],
        U=line.reported["U"],
        move=move,
        ratio=move / expanded if expanded else None,
        verdict_before=line.verdict or "",
        verdict_after=after.verdict or "",
        shifts=shifts,
    )


def _corrected(line: Line, shifts: Mapping[str, float]) -> Line:
    """By the method that was reported, with the same seed."""
    budget = copy.deepcopy(line.evaluation.budget)
    for name, shift in shifts.items():
        budget["inputs"][name]["value"] += shift
    budget.setdefault("settings", {})["method"] = line.reported["method"]
    trials = None if line.is_monte_carlo else 0
    result = evaluate(budget, trials=trials, seed=line.evaluation.seed, threads=settings.LABCAL_THREADS)
    return Line(line.point, Evaluation(budget=budget, basis=line.evaluation.basis, result=result.to_dict()))


def _row_shifts(finding: Finding, lines: list[Line], moves: list[Move]) -> dict[str, float]:
    certificate = Certificate.objects.filter(run=finding.run, run__instrument__owner=None).first()
    if certificate is None or certificate.calibration is None:
        return {}
    return {
        str(row.pk): -move.move if line.function.states == States.ERROR else move.move
        for row, line, move in zip(certificate.calibration.rows.all(), lines, moves, strict=True)
    }
