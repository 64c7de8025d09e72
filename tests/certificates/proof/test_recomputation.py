"""Another seed stands for another version of NumPy: the same distributions, and other trials."""

import pytest

from labcal.certificates.proof.evaluation import AttachedPoint
from labcal.certificates.proof.faults import Unsound
from labcal.certificates.proof.recomputation import recompute
from labcal.metrology import evaluate


def budget(model, component, tolerance=None, **settings):
    return {
        "model": model,
        "settings": {"method": "monte-carlo", "trials": 20_000} | settings,
        "inputs": {"x": {"value": 1, "components": [{"name": "x", **component}]}},
        "outputs": {"y": {"tolerance": tolerance or {"limit": 2}}},
    }


BUDGETS = {
    "auto, at the edge of validation": budget("y = x", {"u": 0.3}, method="auto"),
    "adaptive": budget("y = x**2", {"u": 0.2}, trials="adaptive", max_trials=200_000),
    "shortest": budget("y = exp(x)", {"u": 0.5}, interval="shortest"),
    "long tails": budget("y = x", {"u": 0.3, "dof": 3}),
    "no variance": budget("y = 1/x", {"u": 0.35}),
    "few trials": budget("y = x", {"u": 0.3}, trials=2000),
    "specific risk": budget("y = x", {"u": 0.608}, {"limit": 2, "rule": "specific-risk", "risk": 0.05}),
}


def point(budget, result, seed):
    return AttachedPoint(table=1, nominal="1", range=("0", "1", ""), budget=budget, seed=seed, result=result, stated={})


@pytest.mark.parametrize("name", BUDGETS)
def test_sound_result_passes_under_other_trials(name):
    results = [evaluate(BUDGETS[name], seed=seed).to_dict() for seed in range(100, 108)]
    for seed, result in enumerate(results, 200):
        recompute(point(BUDGETS[name], result, seed))


def test_result_beyond_the_noise_fails_even_if_it_claims_to_be_noisy():
    """With u = 0.3 and 20 000 trials the mean scatters by 0.002, so 0.05 is far out."""
    sound = budget("y = x", {"u": 0.3})
    result = evaluate(sound, seed=1).to_dict()
    trials = result["outputs"]["y"]["monte_carlo"]
    trials["value"] += 0.05
    trials["accuracy"]["value"] = 10
    with pytest.raises(Unsound, match=r"monte_carlo\.value"):
        recompute(point(sound, result, 1))


def test_stated_figure_must_be_the_rounding_of_the_attached_trials():
    sound = budget("y = x", {"u": 0.3})
    result = evaluate(sound, seed=1).to_dict()
    result["outputs"]["y"]["reported"]["value"] = "1.01"
    with pytest.raises(Unsound, match=r"as 1\.01, but the budget gives 1\.00"):
        recompute(point(sound, result, 2))
