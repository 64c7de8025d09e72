"""A whole Monte Carlo run: a fixed number of trials, or the adaptive procedure (JCGM 101 7.9)."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from labcal.metrology.budget import Budget
from labcal.metrology.gum.evaluation import GumEvaluation
from labcal.metrology.montecarlo.batches import LEAST_BATCHES, batch_size
from labcal.metrology.montecarlo.sample import Sample
from labcal.metrology.montecarlo.simulator import Simulator
from labcal.metrology.montecarlo.sources import Source, least_dof, lone_source, sources_of
from labcal.metrology.montecarlo.tally import Simulation, Tally
from labcal.metrology.montecarlo.workers import Workers

Progress = Callable[[int, int], None]
_TRIALS_HELD = 40_000_000  # over all outputs; beyond it they take turns
_TRIALS_FOR_A_CONTRIBUTION = 200_000


def simulate(
    budget: Budget, gums: Mapping[str, GumEvaluation], workers: Workers, progress: Progress
) -> Iterator[tuple[str, Simulation]]:
    """Each output's simulation in turn. The trials behind it are freed when the caller lets go of it."""
    settings = budget.settings
    sources = sources_of(budget)
    names = sorted(budget.outputs)
    together = max(1, _TRIALS_HELD // (settings.trials or settings.max_trials))
    turns = [names[start : start + together] for start in range(0, len(names), together)]
    finished = 0
    for turn, group in enumerate(turns):

        def advance(done: int, planned: int, before: int = finished, left: int = len(turns) - turn) -> None:
            progress(before + done, before + planned * left)

        for name, tally in _run(budget, {name: gums[name] for name in group}, sources, workers, advance).items():
            simulation = tally.simulation()
            if settings.contributions:
                alone = _contributions(budget, name, workers)
                simulation = replace(simulation, result=replace(simulation.result, contributions=alone))
            yield name, simulation
        finished += simulation.result.trials


def _run(
    budget: Budget,
    gums: Mapping[str, GumEvaluation],
    sources: Mapping[str, Source],
    workers: Workers,
    progress: Progress,
) -> dict[str, Tally]:
    settings, model = budget.settings, budget.model
    simulator = Simulator(model, list(gums), sources, settings.seed)
    tallies = {
        name: Tally(name, gum, least_dof(budget, model.inputs_of(name)), settings, workers)
        for name, gum in gums.items()
    }
    most, batch = settings.trials or settings.max_trials, batch_size(settings.probability)
    trials = [np.empty(most) for _ in gums]  # the system gives memory only to the part that gets written
    done, planned = 0, settings.trials or min(LEAST_BATCHES * batch, most)
    while planned > done:
        for block in simulator.fill(trials, done, planned, workers):
            for tally, invalid in zip(tallies.values(), block.invalid, strict=True):
                tally.count_invalid(invalid, block.reached, planned)
            progress(block.reached, planned)
        for values, gum, tally in zip(trials, gums.values(), tallies.values(), strict=True):
            if gum.shift:
                values[done:planned] += gum.shift
            tally.update(values[:planned])
        done = planned
        if settings.trials is None:
            planned = _next_stop(list(tallies.values()), done, batch, most)
    return tallies


def _next_stop(tallies: Sequence[Tally], done: int, batch: int, most: int) -> int:
    """Whole batches; but a run that only waits for a verdict is not rounded up past its limit."""
    wanted = max(tally.trials_wanted() for tally in tallies)
    return (
        done if wanted <= done else min(max(math.floor(wanted / batch) * batch, min(done + batch, int(wanted))), most)
    )


def _contributions(budget: Budget, output: str, workers: Workers) -> dict[str, float | None]:
    """JCGM 101 annex B: the output's standard deviation when one input varies and the others keep their estimates."""
    settings, reached = budget.settings, budget.model.inputs_of(output)
    values = np.empty(min(settings.trials or settings.max_trials, _TRIALS_FOR_A_CONTRIBUTION))
    contributions: dict[str, float | None] = {}
    for name in (name for name, quantity in budget.inputs.items() if name in reached and quantity.u):
        simulator = Simulator(budget.model, [output], {name: lone_source(budget, name)}, settings.seed)
        list(simulator.fill([values], 0, len(values), workers))
        valid = values[np.isfinite(values)]
        contributions[name] = Sample(valid, workers).u if len(valid) and least_dof(budget, [name]) > 2 else None
    return contributions
