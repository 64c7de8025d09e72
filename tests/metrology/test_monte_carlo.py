import copy
import json
import math
import os
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from labcal.metrology import Refusal, evaluate
from labcal.metrology.distributions import Distribution, Shape
from labcal.metrology.montecarlo.batches import StandardErrors
from labcal.metrology.montecarlo.sample import Sample
from labcal.metrology.montecarlo.stream import Stream
from labcal.metrology.montecarlo.validation import verdict
from labcal.metrology.montecarlo.workers import Workers, start_workers
from tests.metrology.budgets import budget, quantity, warnings_of, y_of

MIXED = budget(
    "y = a * b + sin(c) - d / e",
    {
        "a": quantity(2),
        "b": quantity(3, half_width=0.5),
        "c": {"readings": [1.0, 1.2, 0.9, 1.1, 1.3, 1.0]},
        "d": {"readings": [2.0, 2.3, 1.9, 2.0, 2.4, 2.1]},
        "e": {"count": 400},
    },
    simultaneous=[["c", "d"]],
    correlations=[{"between": ["a", "b"], "r": 0.4}],
    settings={"trials": "adaptive"},
)


@pytest.mark.parametrize(
    ("shape", "reference"),
    [
        (Shape(Distribution.NORMAL, 2), stats.norm(0, 2)),
        *((Shape(Distribution.NORMAL, 2, dof=dof), stats.t(dof, 0, 2)) for dof in (0.5, 1, 2.5, 30, 1e6)),
        (Shape(Distribution.RECTANGULAR, 2), stats.uniform(-2, 4)),
        (Shape(Distribution.TRIANGULAR, 2), stats.triang(0.5, -2, 4)),
        (Shape(Distribution.TRAPEZOIDAL, 2, 0.5), stats.trapezoid(0.25, 0.75, -2, 4)),
        (Shape(Distribution.ARCSINE, 2), stats.arcsine(-2, 4)),
        (Shape(Distribution.GAMMA, 2, 4), stats.gamma(4, -4)),
    ],
)
def test_draws_follow_their_distribution_into_the_tails(shape, reference):
    draws = np.empty(1_000_001)
    Stream(1, (0,)).draw(shape, draws)
    # An arcsine's last 0.01 % lies within single precision's rounding of its limit.
    tails = [1e-2] if shape.distribution is Distribution.ARCSINE else [1e-5, 1e-4, 1e-3, 1e-2]
    shares = np.array([0, *tails, *np.linspace(0.05, 0.95, 19), *(1 - np.array(tails[::-1])), 1])
    counts, _ = np.histogram(draws, reference.ppf(shares))
    assert stats.chisquare(counts, np.diff(shares) * len(draws)).pvalue > 1e-3


@pytest.mark.parametrize("kind", ["standard_normal", "standard_cauchy", "standard_exponential", "poisson", "random"])
@pytest.mark.parametrize(("size", "probability"), [(200_001, 0.95), (30_000, 0.9999), (1000, 0.5), (7, 0.95)])
def test_selection_gives_exactly_what_sorting_would(kind, size, probability):
    values = getattr(np.random.default_rng(size), kind)(size=size).astype(float)
    sample, ordered = Sample(values, Workers()), np.sort(values)
    q = min(int(probability * size + 0.5), size - 1)
    r = (size - q + 1) // 2  # JCGM 101 7.7.2 counts from 1
    best = np.argmin(ordered[q:] - ordered[: size - q])
    assert sample.symmetric(probability) == (ordered[r - 1], ordered[r - 1 + q])
    assert sample.shortest(probability) == (ordered[best], ordered[best + q])
    assert sample.median() == np.median(values)
    assert (sample.mean, sample.u) == approx((values.mean(), values.std(ddof=1)), rel=1e-9)


@pytest.mark.parametrize("trials", ["adaptive", 600_000])
def test_threads_do_not_change_the_figures(trials):
    assert evaluate(MIXED, trials=trials, threads=1).to_dict() == evaluate(MIXED, trials=trials, threads=5).to_dict()


def test_evaluations_at_once_do_not_disturb_each_other():
    def with_seed(seed):
        return evaluate(MIXED, trials=100_000, seed=seed).to_dict()

    in_turn = [with_seed(seed) for seed in range(4)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(with_seed, range(4))) == in_turn
    assert len({each["outputs"]["y"]["monte_carlo"]["value"] for each in in_turn}) == 4


def test_a_stored_budget_and_its_drawn_seed_repeat_the_result():
    unseeded = MIXED | {"settings": {"trials": 50_000}}
    untouched = copy.deepcopy(unseeded)
    first = evaluate(unseeded).outputs["y"]
    stored = json.loads(json.dumps(unseeded))
    stored["inputs"] = dict(reversed(stored["inputs"].items()))  # as a database may reorder them
    again = evaluate(stored, seed=first.monte_carlo.seed).outputs["y"]
    assert (again.monte_carlo, again.gum.u) == (first.monte_carlo, first.gum.u)
    assert first.monte_carlo.seed < 2**53
    assert unseeded == untouched


def test_memory_does_not_grow_with_inputs_times_trials():
    inputs = {f"x{index}": quantity() for index in range(50)}
    tracemalloc.start()
    try:
        evaluate(budget("y = " + " + ".join(f"{name}^2" for name in inputs), inputs), trials=10**6, threads=2)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 5 * 8 * 10**6


def test_a_long_run_outside_the_domain_is_refused_at_once():
    calls = []
    with pytest.raises(Refusal, match=r"no value in 15\.\d %"):  # Φ(−1)
        evaluate(budget("y = sqrt(x)", {"x": quantity(u=1)}), trials=10**8, progress=lambda done, _: calls.append(done))
    assert max(calls) < 10**6


@pytest.mark.parametrize("method", ["auto", "monte-carlo"])
def test_the_caller_may_skip_monte_carlo_whatever_the_method(method):
    result = evaluate(budget(settings={"trials": "adaptive", "method": method, "k": 2}), trials=0)
    y = result.outputs["y"]
    assert (y.monte_carlo, y.reported.method, y.reported.U) == (None, "gum", "0.20")
    assert [each.code for each in result.warnings] == ["monte-carlo-skipped"]


def test_outputs_that_share_or_feed_each_other_keep_their_own_trials():
    outputs = {"outputs": {name: {} for name in "abcde"}}
    results = evaluate(budget("a = x\nb = x\nc = 2 * a\nd = c + 3 * b\ne = 1") | outputs, trials=300_000).outputs
    assert [each.monte_carlo.value for each in results.values()] == approx([1, 1, 2, 5, 1], rel=0.001)
    assert [each.monte_carlo.u for each in results.values()] == approx([0.1, 0.1, 0.2, 0.5, 0], rel=0.01)


@pytest.mark.skipif(not hasattr(os, "sched_getaffinity"), reason="only Linux tells a thread's cores")
def test_no_thread_stays_tied_to_a_core():
    cores = os.sched_getaffinity(0)
    with start_workers(len(cores) + 1) as workers:
        assert list(workers.map(os.sched_getaffinity, [0] * 8)) == [cores] * 8


def test_progress_rises_to_the_total():
    calls = []
    evaluate(MIXED, trials=600_000, progress=lambda done, total: calls.append((done, total)))
    assert calls == sorted(set(calls))
    assert len(calls) > 1
    assert calls[-1] == (600_000, 600_000)


@pytest.mark.parametrize(("gap", "outcome"), [(0.75, True), (0.85, None), (1.35, None), (1.45, False)])
def test_adaptive_verdict_needs_a_margin(gap, outcome):
    assert verdict((0, gap), 1, StandardErrors(low=0.1, high=0.1)) is outcome


def test_an_open_verdict_stops_the_run_and_auto_reports_monte_carlo():
    # With k = 2.05 beside a probability of 95.45 %, the GUM's ends lie exactly δ from the true ones.
    settings = {"trials": "adaptive", "k": 2.05, "probability": 0.9545, "method": "auto"}
    y = y_of(inputs={"x": quantity(u=1)}, settings=settings)
    assert (y.validation.validated, y.reported.method) == (None, "monte-carlo")
    assert 100_000 < y.monte_carlo.trials <= 2_000_000


def test_exact_inputs_settle_at_once():
    y = y_of("y = 3 * x", {"x": {"value": 0.1}}, settings={"trials": "adaptive"})
    assert (y.monte_carlo.trials, y.monte_carlo.u, y.validation.validated) == (100_000, 0, True)
    assert (y.reported.value, y.reported.U) == ("0.3", "0")


def test_no_variance_touches_only_the_outputs_that_it_reaches():
    two = budget("y = x\nw = z", {"x": {"readings": [1, 2, 4]}, "z": quantity()}) | {"outputs": {"y": {}, "w": {}}}
    result = evaluate(two, trials=100_000)
    assert [(each.code, each.level, each.output) for each in result.warnings] == [("no-variance", "note", "y")]
    assert result.outputs["w"].monte_carlo.u == approx(0.1, rel=0.015)


def test_mode_histogram_and_accuracy_of_a_gamma():
    result = y_of(inputs={"x": {"count": 4}}, settings={"trials": 400_000}).monte_carlo
    histogram = result.histogram
    assert result.mode == approx(4, abs=0.35)
    assert len(histogram.counts) <= 50
    assert histogram.below + sum(histogram.counts) + histogram.above == 400_000
    assert np.array(histogram.counts) / 400_000 == approx(np.diff(stats.gamma(5).cdf(histogram.edges)), abs=0.002)
    assert result.accuracy.value == approx(2 * math.sqrt(5 / 400_000), rel=0.6)


def test_contributions_of_annex_b_see_what_first_order_misses():
    inputs = {"x": quantity(0, u=1), "z": quantity(u=0.5)}
    result = y_of("y = x^2 + 3 * z", inputs, settings={"trials": 200_000, "contributions": True}).monte_carlo
    assert result.contributions == approx({"x": math.sqrt(2), "z": 1.5}, rel=0.02)


def test_too_few_trials_and_too_few_digits_are_warned_of():
    assert "few-trials" in warnings_of(settings={"trials": 500})
    assert warnings_of(inputs={"x": quantity(4.7e14, u=0.01)}) == ["precision-limit"]
