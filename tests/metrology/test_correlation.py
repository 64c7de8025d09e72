import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from labcal.metrology import evaluate
from labcal.metrology.fitting import fit_curve
from tests.metrology.budgets import budget, quantity, refusal_of, y_of

X, Y = [0, 1, 2, 3, 4, 5, 6], [0.1, 1.3, 1.9, 3.4, 4.1, 5.6, 7.2]
SET = {"x": {"readings": [1, 2, 3, 5, 9]}, "z": {"readings": [2, 2, 5, 5, 8]}}
DIFFERENCES = [-1, 0, -2, 0, 1]
COMPOSITE = {"value": 0, "components": [{"name": "a", "half_width": 1}, {"name": "b", "u": 0.2, "dof": 12}]}


def declared(r, *names):
    return [{"between": list(names or ("x", "z")), "r": r}]


@pytest.mark.parametrize(
    ("x", "z", "r"),
    [
        (quantity(half_width=1), quantity(u=1), 0.96),
        (quantity(half_width=1, distribution="two-point"), quantity(half_width=1, distribution="two-point"), 0.95),
        (
            quantity(half_width=1, distribution="arcsine"),
            quantity(half_width=1, distribution="trapezoidal", beta=0.4),
            -0.8,
        ),
        (quantity(half_width=1, distribution="curvilinear", inexact=0.6), {"count": 2}, 0.5),
        ({"value": 1, "distribution": "exponential"}, COMPOSITE, 0.7),
    ],
)
def test_declared_correlation_is_reached_and_keeps_each_shape(x, z, r):
    shared = budget("a = x\nb = z\ny = x + z", {"x": x, "z": z}, settings={"trials": 400_000})
    shared["outputs"] = {"a": {}, "b": {}, "y": {}}
    alone = evaluate(shared).outputs
    a, b, y = (each.monte_carlo for each in evaluate(shared | {"correlations": declared(r)}).outputs.values())
    assert (y.u**2 - a.u**2 - b.u**2) / (2 * a.u * b.u) == approx(r, abs=0.01)
    for name, drawn in (("a", a), ("b", b)):
        assert drawn.symmetric == approx(alone[name].monte_carlo.symmetric, abs=0.06 * drawn.u)
        assert drawn.u == approx(alone[name].monte_carlo.u, rel=0.012)


@pytest.mark.parametrize("trials", [0, 10_000])
def test_correlation_that_the_shapes_cannot_reach_is_refused(trials):
    inputs = {name: {"value": 1, "distribution": "exponential"} for name in "xz"}
    refusal = refusal_of("y = x + z", inputs, correlations=declared(-0.9), settings={"trials": trials})
    assert refusal.code == "invalid-correlation"
    assert f"{1 - math.pi**2 / 6:.3f}" in str(refusal)  # the least correlation of two exponentials


@pytest.mark.parametrize(("model", "r"), [("y = x - z", 1), ("y = x + z", -1)])
def test_full_correlation_moves_whole_inputs_together(model, r):
    y = y_of(model, {"x": COMPOSITE, "z": COMPOSITE}, correlations=declared(r), settings={"trials": 20_000})
    assert y.gum.u == 0
    assert y.monte_carlo.u < 1e-9


def test_what_cancels_does_not_swallow_a_small_independent_part():
    inputs = {"x": quantity(u=1e4), "z": quantity(u=1e4), "w": quantity(u=1e-6)}
    assert y_of("y = x - z + w", inputs, correlations=declared(1)).gum.u == approx(1e-6)


@pytest.mark.parametrize(("r", "dof"), [(0.5, 4 / (1 / 4 + 1 / 12)), (-0.5, 4)])
def test_dof_ignore_a_declared_correlation_and_are_capped_where_it_lowers_u(r, dof):
    result = evaluate(
        budget("y = x + z", {"x": quantity(u=1, dof=4), "z": quantity(u=1, dof=12)}, correlations=declared(r))
    )
    assert (result.outputs["y"].gum.u ** 2, result.outputs["y"].gum.dof) == approx((2 + 2 * r, dof))
    assert [warning.code for warning in result.warnings] == ["correlated-dof"]


def test_correlation_among_inputs_of_infinite_dof_counts_in_the_dof():
    inputs = {"x": quantity(u=1), "z": quantity(u=1), "w": quantity(u=1, dof=5)}
    assert y_of("y = x + z + w", inputs, correlations=declared(0.5)).gum.dof == approx(4**2 * 5)


def test_a_set_is_drawn_as_a_multivariate_t():
    y = y_of("y = x - z", SET, simultaneous=[["x", "z"]], settings={"trials": 400_000, "probability": 0.95})
    exact = stats.t.interval(0.95, 4, np.mean(DIFFERENCES), stats.sem(DIFFERENCES))
    assert y.gum.interval == approx(exact)
    assert y.monte_carlo.symmetric == approx(exact, abs=0.025)


def test_a_bayesian_set_keeps_its_correlation():
    inputs = {name: each | {"type_a": "bayes"} for name, each in SET.items()}
    gum = y_of("y = x - z", inputs, simultaneous=[["x", "z"]]).gum
    assert (gum.u, gum.dof) == approx((stats.sem(DIFFERENCES) * math.sqrt(2), math.inf))


def test_averaging_outputs_shifts_monte_carlo_with_the_estimate():
    options = {"simultaneous": [["x", "z"]]}
    plain = y_of("y = x * z", SET, settings={"trials": 20_000}, **options)
    averaged = y_of("y = x * z", SET, settings={"trials": 20_000, "average": "outputs"}, **options)
    assert (plain.gum.value, averaged.gum.value) == approx((17.6, 23.6))
    assert averaged.monte_carlo.median - plain.monte_carlo.median == approx(6)


@pytest.mark.parametrize(
    ("others", "code"),
    [
        ({"simultaneous": [["x", "z"]], "correlations": declared(0.5, "x", "w")}, "invalid-correlation"),
        ({"correlations": declared(0.5) + declared(0.6, "z", "x")}, "invalid-correlation"),
        ({"correlations": declared(0.5, "x", "x")}, "invalid-correlation"),
        ({"correlations": declared(0.5, "x", "v")}, "unknown-name"),
        ({"simultaneous": [["x", "w"]]}, "invalid-budget"),
        ({"simultaneous": ["x", "z"]}, "invalid-budget"),
    ],
)
def test_contradictory_correlations_are_refused(others, code):
    assert refusal_of("y = x + z + w", SET | {"w": {"readings": [1, 2]}}, **others).code == code


def test_a_prediction_from_a_fit_follows_students_t():
    fits = {"line": {"x": X, "y": Y, "coefficients": ["a", "b"], "residual": "e", "residual_n": 4}}
    y = y_of("y = a + b * 8 + e", {}, fits=fits, settings={"trials": 400_000, "probability": 0.95})
    line = stats.linregress(X, Y)
    u = line.stderr * math.sqrt(28) * math.sqrt(1 / 4 + 1 / 7 + (8 - 3) ** 2 / 28)
    exact = stats.t.interval(0.95, 5, line.intercept + 8 * line.slope, u)
    assert y.gum.interval == approx(exact)
    assert y.monte_carlo.symmetric == approx(exact, abs=0.04 * u)


def test_weighted_parabola_matches_numpy():
    u_y = np.array([0.1, 0.1, 0.2, 0.2, 0.3, 0.3, 0.5])
    coefficients, covariance = np.polyfit(np.array(X) - 2, Y, 2, w=1 / u_y, cov="unscaled")
    curve = fit_curve(X, Y, 3, x0=2, u_y=u_y)
    residuals = Y - np.polyval(coefficients, np.array(X) - 2)
    assert curve.coefficients == approx(coefficients[::-1])
    assert curve.covariance == approx(covariance[::-1, ::-1])
    assert curve.residuals == approx(residuals)
    assert curve.chi2 == approx(np.sum((residuals / u_y) ** 2))


def test_a_large_offset_in_x_costs_the_slope_nothing():
    curve = fit_curve([1e9 + each for each in X], Y)
    assert curve.coefficients[1] == approx(stats.linregress(X, Y).slope, rel=1e-12)


@pytest.mark.parametrize(
    "fault",
    [
        {"y": Y[:-1]},
        {"x": [1] * 7},
        {"x": X[:2], "y": Y[:2]},
        {"u_x": 0.1},
        {"u_y": 0},
        {"residual_n": 2},
        {"residual": "x"},
    ],
)
def test_a_faulty_fit_is_refused(fault):
    fits = {"line": {"x": X, "y": Y, "coefficients": ["a", "b"]} | fault}
    assert refusal_of("y = a + b * x", fits=fits).code == "invalid-budget"
