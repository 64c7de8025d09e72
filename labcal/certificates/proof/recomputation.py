"""Whether a point's attached result is what its budget gives."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from statistics import fmean, stdev
from typing import Any

import numpy as np

from labcal.certificates.proof.evaluation import AttachedPoint
from labcal.certificates.proof.faults import Unsound
from labcal.language import message
from labcal.metrology import evaluate
from labcal.metrology.budget import understand
from labcal.metrology.conformity import Conformity, Rule, decide
from labcal.metrology.gum.evaluation import GumEvaluation, evaluate_gum
from labcal.metrology.montecarlo.batches import LEAST_BATCHES, batch_size
from labcal.metrology.montecarlo.run import simulate
from labcal.metrology.montecarlo.tally import Simulation
from labcal.metrology.montecarlo.validation import differences
from labcal.metrology.montecarlo.workers import start_workers
from labcal.metrology.reporting import report
from labcal.metrology.result import MonteCarloResult, Result

ARITHMETIC = 1e-6
"""Of a standard uncertainty: far above what another processor changes, and far below a stated digit."""
REPEATS = 30
DEVIATIONS = 7
"""With a scatter from 30 repeats, chance exceeds this once in ten million (Student's t)."""

Json = Mapping[str, Any]


def recompute(point: AttachedPoint) -> None:
    """Monte Carlo's figures are held against a new run. All that is rounded from them must then follow exactly."""
    first_order = evaluate(point.budget, trials=0)
    _compare_first_order(point.result, first_order)
    with np.errstate(all="ignore"):
        _Run(point).compare()


def _agree(name: str, attached: Any, computed: Any, slack: float = 0.0) -> None:
    if isinstance(computed, tuple):
        for one, other in zip(attached, computed, strict=True):
            _agree(name, one, other, slack)
        return
    if isinstance(computed, float) and not math.isfinite(computed):
        computed = None
    if isinstance(computed, float) and isinstance(attached, int | float):
        agrees = math.isclose(attached, computed, rel_tol=1e-13, abs_tol=slack)
    else:
        agrees = attached == computed
    if not agrees:
        text = message(
            "evaluation.json gives %(name)s as %(attached)s, but the budget gives %(computed)s.",
            name=name,
            attached=attached,
            computed=computed,
        )
        raise Unsound(text)


def _agree_on(where: str, attached: Json, computed: object, names: str, slack: float = 0.0) -> None:
    for name in names.split():
        _agree(f"{where}.{name}", attached[name], getattr(computed, name), slack)


def _compare_first_order(attached: Json, result: Result) -> None:
    _agree("outputs", sorted(attached["outputs"]), sorted(result.outputs))
    _agree("inputs", sorted(attached["inputs"]), sorted(result.inputs))
    for name, output in result.outputs.items():
        gum, given = output.gum, attached["outputs"][name]["gum"]
        _agree_on(name, attached["outputs"][name], output, "unit")
        _agree_on(name, given, gum, "value u U interval u_a u_b", ARITHMETIC * gum.u)
        _agree_on(name, given, gum, "k probability", ARITHMETIC)
        _agree_on(name, given, gum, "dof", 1e-4 * gum.dof)
        for line, row in zip(given["budget"], gum.budget, strict=True):
            _agree_on(f"{name}.{row.input}", line, row, "contribution", ARITHMETIC * gum.u)
            _agree_on(f"{name}.{row.input}", line, row, "u", ARITHMETIC * row.u)
    for name, quantity in result.inputs.items():
        _agree_on(name, attached["inputs"][name], quantity, "value u unit", ARITHMETIC * quantity.u)
    for name, others in result.correlations.items():
        for other, r in others.items():
            _agree(f"r({name}, {other})", attached["correlations"][name][other], r, ARITHMETIC)


def _figures(result: MonteCarloResult) -> dict[str, float]:
    return {"value": result.value, "u": result.u or 0.0, "low": result.interval[0], "high": result.interval[1]}


class _Run:
    def __init__(self, point: AttachedPoint) -> None:
        self.attached: Json = point.result["outputs"]
        self.budget = understand(point.budget, trials=None, seed=point.seed)
        self.gums = {name: evaluate_gum(self.budget, name) for name in self.budget.outputs}
        settings = self.budget.settings
        self.batch = batch_size(settings.probability)
        self.least_trials = settings.trials or min(LEAST_BATCHES * self.batch, settings.max_trials)

    def compare(self) -> None:
        trials = self.budget.settings.trials
        for name, output in self.attached.items() if trials is not None else ():
            _agree(f"{name}.trials", output["monte_carlo"]["trials"] if output["monte_carlo"] else 0, trials)
        if trials == 0:
            for name in self.gums:
                self._compare_conclusion(name, None)
            return
        with start_workers(None) as workers:
            for name, simulation in simulate(self.budget, self.gums, workers, lambda done, total: None):
                self._compare_conclusion(name, self._as_attached(name, simulation))

    def _as_attached(self, name: str, simulation: Simulation) -> Simulation:
        """The new run with the attached run's figures and choice of method, once these are found to be credible."""
        given, gum = self.attached[name]["monte_carlo"], self.gums[name]
        result = replace(simulation.result, value=given["value"], u=given["u"], interval=tuple(given["interval"]))
        self._compare_trials(name, result, simulation.result, gum)
        validated = self.attached[name]["validation"]["validated"]
        gap = max(differences(gum.result.value, gum.result.U, result.interval))
        if validated and gap > 2 * simulation.validation.tolerance + 16 * gum.noise:
            _agree(f"{name}.validated", validated, False)
        return replace(simulation, result=result, validation=replace(simulation.validation, validated=validated))

    def _compare_trials(self, name: str, attached: MonteCarloResult, new: MonteCarloResult, gum: GumEvaluation) -> None:
        """The noise is measured here, and never taken from the attachment."""
        given, floor = _figures(attached), ARITHMETIC * gum.result.u + 16 * gum.noise
        trials = max(self.least_trials, min(self.attached[name]["monte_carlo"]["trials"], new.trials))
        for figure, computed in _figures(new).items():
            accuracy = getattr(new.accuracy, figure) or 0.0
            if abs(given[figure] - computed) > floor + (2 * accuracy if math.isfinite(accuracy) else 0):
                noise = self._noise(name, figure, trials, attached, new)
                _agree(f"{name}.monte_carlo.{figure}", given[figure], computed, floor + noise)

    def _noise(self, name: str, figure: str, trials: int, attached: MonteCarloResult, new: MonteCarloResult) -> float:
        repeats = self._repeats[name]
        # The ends of a shortest interval settle only as the cube root of the trials.
        power = 1 / 3 if self.budget.settings.shortest and figure in ("low", "high") else 1 / 2
        scatter: float = stdev(each[figure] for each in repeats) * (self._repeat_size / trials) ** power
        spreads = [each["u"] for each in repeats]
        # Under long tails one trial can carry u, and the mean with it.
        if new.u and (new.accuracy.u is None or stdev(spreads) > 0.05 * fmean(spreads)):
            if figure == "u":
                return math.inf
            if figure == "value":
                scatter = max(scatter, max(attached.u or 0.0, new.u) / math.sqrt(trials))
        return DEVIATIONS * math.sqrt(2) * scatter + (0.1 * (new.u or 0.0) if figure == "u" else 0.0)

    @property
    def _repeat_size(self) -> int:
        return min(self.least_trials, LEAST_BATCHES * self.batch)

    @cached_property
    def _repeats(self) -> dict[str, list[dict[str, float]]]:
        found: dict[str, list[dict[str, float]]] = {name: [] for name in self.gums}
        with start_workers(None) as workers:
            for seed in range(REPEATS):
                settings = replace(self.budget.settings, seed=seed, trials=self._repeat_size, contributions=False)
                budget = replace(self.budget, settings=settings)
                for name, simulation in simulate(budget, self.gums, workers, lambda done, total: None):
                    found[name].append(_figures(simulation.result))
        return found

    def _compare_conclusion(self, name: str, simulation: Simulation | None) -> None:
        output, given = self.budget.outputs[name], self.attached[name]
        reported, measured = report(output, self.budget.settings, self.gums[name], simulation)
        _agree_on(name, given["reported"], reported, "method value U k interval concise cmc_floor")
        _agree_on(name, given["reported"], reported, "probability", ARITHMETIC)
        _agree_on(name, given["reported"], reported, "U_unrounded", ARITHMETIC * measured.u)
        if not all(text in given["reported"]["text"] for text in (reported.value, reported.U or "")):
            _agree(f"{name}.text", given["reported"]["text"], reported.text)
        if output.tolerance is None:
            _agree(f"{name}.conformity", given["conformity"], None)
            return
        conformity = decide(output.tolerance, measured)
        slack = ARITHMETIC
        if simulation and reported.method == "monte-carlo":
            slack = self._probability_noise(name, conformity)
        _agree_on(name, given["conformity"], conformity, "rule tolerance", ARITHMETIC * measured.u)
        _agree_on(name, given["conformity"], conformity, "probability", slack)
        # Only this rule draws on the trials themselves, so that a result at its limit may fall either way.
        is_open = (
            conformity.rule is Rule.SPECIFIC_RISK and abs(1 - conformity.probability - output.tolerance.risk) < slack
        )
        if not is_open:
            _agree_on(name, given["conformity"], conformity, "verdict")

    def _probability_noise(self, name: str, conformity: Conformity) -> float:
        """Binomial. A CMC stretches the trials by a factor that has noise of its own, hence the doubling."""
        p, trials = conformity.probability, self.least_trials
        stretched = 2 if self.attached[name]["reported"]["cmc_floor"] else 1
        return stretched * DEVIATIONS * math.sqrt(2 * (max(p * (1 - p), 0) + DEVIATIONS / trials) / trials)
