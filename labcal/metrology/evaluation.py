"""Budget in, result out."""

from collections.abc import Iterable, Mapping
from os import PathLike

import numpy as np

from labcal import __version__
from labcal.metrology.budget import Budget, understand
from labcal.metrology.conformity import decide
from labcal.metrology.gum.evaluation import GumEvaluation, evaluate_gum
from labcal.metrology.gum.propagation import input_correlations, output_correlations
from labcal.metrology.montecarlo.run import Progress, simulate
from labcal.metrology.montecarlo.sources import check_reachable
from labcal.metrology.montecarlo.tally import Simulation
from labcal.metrology.montecarlo.workers import start_workers
from labcal.metrology.notices import about_inputs, about_result, about_settings
from labcal.metrology.refusal import Notice
from labcal.metrology.reporting import report
from labcal.metrology.result import Engine, FitResult, InputResult, OutputResult, Result
from labcal.metrology.source import read_budget
from labcal.metrology.temperature import about_temperature_scales


def evaluate(
    budget: Mapping[str, object] | str | PathLike[str],
    *,
    trials: int | str | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """Evaluate a budget, given as a mapping or as the path of a TOML file, or raise `Refusal`.

    `trials` and `seed` override the budget's settings. `progress(done, total)` is called on the caller's thread as
    the trials run; in an adaptive run the total may grow.
    """
    mapping = read_budget(budget) if isinstance(budget, str | PathLike) else budget
    with np.errstate(all="ignore"), start_workers(threads) as workers:
        understood = understand(mapping, trials=trials, seed=seed)
        gums = {name: evaluate_gum(understood, name) for name in understood.outputs}
        simulations: Iterable[tuple[str, Simulation | None]] = dict.fromkeys(gums).items()
        if understood.settings.trials == 0:
            check_reachable(understood)
        else:
            simulations = simulate(understood, gums, workers, progress or (lambda done, total: None))
        outputs = {name: _conclude(understood, name, gums[name], simulation) for name, simulation in simulations}
        return _assemble(understood, gums, {name: outputs[name] for name in gums})


def _conclude(
    budget: Budget, name: str, gum: GumEvaluation, simulation: Simulation | None
) -> tuple[OutputResult, list[Notice]]:
    output = budget.outputs[name]
    reported, measured = report(output, budget.settings, gum, simulation)
    result = OutputResult(
        unit=output.unit.text,
        description=output.description,
        gum=gum.result,
        monte_carlo=simulation.result if simulation else None,
        validation=simulation.validation if simulation else None,
        reported=reported,
        conformity=decide(output.tolerance, measured) if output.tolerance else None,
    )
    return result, list(about_result(name, result, gum, simulation))


def _assemble(
    budget: Budget, gums: Mapping[str, GumEvaluation], outputs: Mapping[str, tuple[OutputResult, list[Notice]]]
) -> Result:
    matrix = output_correlations(budget, {name: gum.spread for name, gum in gums.items()})
    r = {a: dict(zip(gums, row, strict=True)) for a, row in zip(gums, matrix.tolist(), strict=True)}
    u = {name: gum.result.u for name, gum in gums.items()}
    between_outputs = {a: {b: r[a][b] if u[a] and u[b] else None for b in gums if b != a} for a in gums}
    curves = {name: fit.curve for name, fit in budget.fits.items()}
    return Result(
        title=budget.title,
        outputs={name: result for name, (result, _) in outputs.items()},
        inputs={
            name: InputResult(each.value, each.u, each.dof, each.unit.text, each.description, each.readings, each.anova)
            for name, each in budget.inputs.items()
        },
        fits={name: FitResult(each.s, each.dof, each.r, each.chi2, each.residuals) for name, each in curves.items()},
        correlations={name: row for name, row in (between_outputs | input_correlations(budget)).items() if row},
        covariance={a: {b: u[a] * u[b] * (1 if a == b else r[a][b]) for b in gums} for a in gums},
        warnings=(
            *budget.notices,
            *about_settings(budget.settings),
            *about_temperature_scales(budget),
            *about_inputs(budget),
            *(notice for _, notices in outputs.values() for notice in notices),
        ),
        engine=Engine(__version__, np.__version__),
    )
