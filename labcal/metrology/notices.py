"""The warnings that go with a result."""

from collections.abc import Iterator

from labcal.language import message
from labcal.metrology.budget import Budget
from labcal.metrology.budget.settings import Method, Settings
from labcal.metrology.gum.evaluation import GumEvaluation
from labcal.metrology.montecarlo.batches import batch_size
from labcal.metrology.montecarlo.tally import Simulation
from labcal.metrology.refusal import Notice
from labcal.metrology.result import OutputResult


def about_settings(settings: Settings) -> Iterator[Notice]:
    if settings.trials == 0 and settings.method is not Method.GUM:
        text = message(
            'Monte Carlo was skipped, so the GUM result is reported although the budget has method = "%(method)s". '
            "Evaluate it with trials for the final result.",
            method=settings.method.value,
        )
        yield Notice("monte-carlo-skipped", text)


def about_inputs(budget: Budget) -> Iterator[Notice]:
    reached = {name: budget.model.inputs_of(name) for name in budget.outputs}
    used = budget.referred_to.union(*reached.values())
    for fit in budget.fits.values():
        coefficients = fit.joint.names[: len(fit.curve.coefficients)]
        if used.intersection(coefficients):  # a fit needs them all, even where the model wants only the slope
            used |= set(coefficients)
    for name in budget.inputs:
        if name not in used:
            text = message(
                "No output uses the input %(name)s, so its uncertainty is not counted. Add it to the model, "
                "or remove it.",
                name=name,
            )
            yield Notice("unused-input", text)
    for name, output in budget.outputs.items():
        has_units = any(budget.inputs[each].unit.text for each in reached[name])
        if budget.labels and output.unit.is_ratio and output.unit.factor != 1 and not has_units:
            text = message(
                "The unit %(unit)s of %(name)s is only a label, because its inputs have no units: the value is not "
                "scaled. Put the factor in the model, or give the inputs units.",
                unit=output.unit,
                name=name,
            )
            yield Notice("unit-is-label", text, name)


def about_result(
    name: str, result: OutputResult, gum: GumEvaluation, simulation: Simulation | None
) -> Iterator[Notice]:
    if gum.correlated_dof:
        text = message(
            "The degrees of freedom of %(name)s are approximate: Welch–Satterthwaite does not cover the declared "
            "correlation of %(inputs)s. Where the readings were taken together, list them under simultaneous.",
            name=name,
            inputs=", ".join(gum.correlated_dof),
        )
        yield Notice("correlated-dof", text, name)
    u, second = result.gum.u, result.gum.u_second_order or 0.0
    varies = simulation.has_spread if simulation else (result.gum.u_kragten or 0.0) > 4 * gum.noise
    if second > max(1.05 * u, gum.noise) or (u == 0 and varies):
        text = message(
            "First-order propagation understates the uncertainty of %(name)s: a sensitivity is zero or small at the "
            'estimates, yet its input matters. Consider method = "monte-carlo".',
            name=name,
        )
        yield Notice("zero-sensitivity", text, name)
    if 0 < u < 10 * gum.noise:
        text = message(
            "The uncertainty of %(name)s is near the last of the 16 digits that the arithmetic keeps, so its value and "
            "Monte Carlo's figures are coarse. Write the model in deviations from the nominal values.",
            name=name,
        )
        yield Notice("precision-limit", text, name)
    if simulation:
        yield from _about_simulation(name, simulation, result.gum.probability)
    if result.reported.cmc_floor:
        text = message(
            "The uncertainty of %(name)s was raised to the laboratory's CMC, %(cmc)s.",
            name=name,
            cmc=f"{result.reported.cmc:.6g} {result.unit}".strip(),
        )
        yield Notice("cmc-floor", text, name)
    if result.conformity and result.conformity.acceptance is None:
        text = message(
            "No value of %(name)s can pass: under the rule %(rule)s, its uncertainty takes up the whole tolerance. "
            "Lower the uncertainty, or agree on another rule.",
            name=name,
            rule=result.conformity.rule,
        )
        yield Notice("no-acceptance-zone", text, name)


def _about_simulation(name: str, simulation: Simulation, probability: float) -> Iterator[Notice]:
    result, validation = simulation.result, simulation.validation
    if result.u is None:
        text = message(
            "%(name)s rests on a t-distribution of 2 degrees of freedom or fewer, which has no variance. Monte Carlo "
            "gives its median and its intervals, but no u.",
            name=name,
        )
        yield Notice("no-variance", text, name)
    if result.invalid_trials:
        text = message(
            "%(name)s has no value in %(count)s of %(trials)s Monte Carlo trials, which were dropped. Check that the "
            "inputs' distributions suit the model's domain.",
            name=name,
            count=result.invalid_trials,
            trials=result.trials,
        )
        yield Notice("invalid-trials", text, name)
    if result.converged is False:
        text = message(
            "Monte Carlo did not settle for %(name)s within %(trials)s trials. Raise max_trials, or report one digit.",
            name=name,
            trials=result.trials,
        )
        yield Notice("not-converged", text, name)
    if result.converged is None and result.trials < batch_size(probability):
        text = message(
            "%(trials)s trials are too few for a dependable interval of %(name)s. Use at least %(least)s.",
            trials=result.trials,
            name=name,
            least=batch_size(probability),
        )
        yield Notice("few-trials", text, name)
    if not validation.validated and 1 - validation.coverage > 1.25 * (1 - probability):
        text = message(
            "The GUM interval of %(name)s is too narrow: it holds %(coverage)s %% of the Monte Carlo trials, not "
            '%(wanted)s %%. With method = "auto", Monte Carlo is reported in its place.',
            name=name,
            coverage=f"{100 * validation.coverage:.2f}",
            wanted=f"{100 * probability:.2f}",
        )
        yield Notice("gum-too-narrow", text, name)
