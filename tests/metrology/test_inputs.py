import math

import pytest
from pytest import approx
from scipy import stats

from labcal.metrology import evaluate
from tests.metrology.budgets import budget, quantity, refusal_of, warnings_of, y_of

READINGS = [1, 2, 3, 4, 5, 6, 7]  # s² = 14/3, so u² = 2/3
UNEQUAL = [[1.0, 3.0], [4.0, 6.0, 8.0], [9.0, 10.0, 11.0, 14.0]]
MONTE_CARLO = {"trials": 200_000}


def input_of(x):
    return evaluate(budget(inputs={"x": x})).inputs["x"]


def test_bayes_widens_u_and_leaves_monte_carlo_alone():
    classical = y_of(inputs={"x": {"readings": READINGS}}, settings=MONTE_CARLO)
    bayes = y_of(inputs={"x": {"readings": READINGS, "type_a": "bayes"}}, settings=MONTE_CARLO)
    assert (classical.gum.u**2, classical.gum.dof) == approx((2 / 3, 6))
    assert (bayes.gum.u, bayes.gum.dof) == approx((1, math.inf))
    assert bayes.monte_carlo == classical.monte_carlo


@pytest.mark.parametrize("x", [{"readings": [4]}, {"readings": READINGS, "type_a": "none"}])
def test_readings_that_add_no_component(x):
    assert (input_of(x).value, input_of(x).u) == (4, 0)


def test_readings_are_summarised():
    summary = input_of({"readings": [0.1, 0.4, 0.2, 0.9]}).readings
    assert (summary.n, summary.median, summary.range) == (4, 0.3, 0.8)
    assert summary.s == approx(math.sqrt(0.38 / 3))


def test_unequal_groups_take_the_mean_of_the_means():
    x, reference = input_of({"groups": UNEQUAL}), stats.f_oneway(*UNEQUAL)
    assert (x.value, x.u, x.dof) == approx((19 / 3, stats.sem([2, 6, 11]), 2))
    assert (x.anova.F, x.anova.p, x.anova.s_within) == approx((reference.statistic, reference.pvalue, 2))
    assert x.anova.s_between**2 == approx((reference.statistic * 4 - 4) / (26 / 9))


def test_group_summaries_stand_for_their_groups():
    summaries = {"group_means": [2, 6, 11], "group_s": [2**0.5, 2, (14 / 3) ** 0.5], "group_n": [2, 3, 4]}
    x = input_of(summaries | {"between_groups": False})
    assert (x.u, x.dof) == approx((stats.sem([each for group in UNEQUAL for each in group]), 8))


def test_correction_comes_before_relative_sizes():
    x = input_of(quantity(8, u="1 %") | {"correction": 2})
    assert (x.value, x.u) == (10, 0.1)


def test_a_value_may_refer_to_a_later_input():
    assert y_of(inputs={"x": {"value": "50 % of z"}, "z": {"value": 8}}).gum.value == 4
    assert refusal_of(inputs={"x": {"value": "1 % of z"}, "z": {"value": "1 % of x"}}).code == "invalid-budget"


def test_an_input_that_only_scales_a_size_is_in_use():
    assert warnings_of(inputs={"x": quantity(u="1 % of z"), "z": {"value": 8}}) == []
    assert warnings_of(inputs={"x": quantity(), "z": {"value": 8}}) == ["unused-input"]


def test_of_reading_beside_an_input_named_reading_is_warned_of():
    inputs = {"x": quantity(0, u="1 % of reading"), "reading": {"value": 8}}
    assert warnings_of("y = x + reading", inputs) == ["ambiguous-size"]


@pytest.mark.parametrize(
    "shape",
    [
        *({"distribution": name} for name in ("normal", "rectangular", "triangular", "arcsine", "two-point")),
        {"distribution": "trapezoidal", "beta": 0.3},
        {"distribution": "curvilinear", "inexact": 1.5},
    ],
    ids=lambda shape: shape["distribution"],
)
def test_every_shape_is_scaled_to_u(shape):
    y = y_of(inputs={"x": quantity(u=2, **shape)}, settings=MONTE_CARLO)
    assert y.gum.u == 2
    assert y.monte_carlo.u == approx(2, rel=0.008)


@pytest.mark.parametrize(
    ("doubt", "dof", "has_variance"),
    [
        ({"dof": 2}, 2, False),
        ({"reliability": 0.5}, 2, True),
        ({"quality": "rough"}, 3, True),
        ({"dof": "inf"}, math.inf, True),
    ],
)
def test_only_stated_dof_change_the_draw(doubt, dof, has_variance):
    y = y_of(inputs={"x": quantity(u=1, **doubt)}, settings=MONTE_CARLO)
    assert y.gum.dof == approx(dof)
    assert y.monte_carlo.u == (approx(1, rel=0.01) if has_variance else None)


def test_rows_keep_the_order_of_the_file_and_what_was_quoted():
    z = {"unit": "mm", "readings": [1, 3], "components": [{"name": "Certificate", "expanded": "4000 µm", "k": 2}]}
    rows = y_of("y = x - 2 * z", {"z": z, "x": quantity(0, "mm", u=0)}, output={"unit": "mm"}).gum.budget
    assert [(row.input, row.component, row.type) for row in rows] == [
        ("z", "Repeatability", "A"),
        ("z", "Certificate", "B"),
        ("x", "Measurement", "B"),
    ]
    row = rows[1]
    assert (row.quoted_as, row.quoted, row.divisor, row.u, row.unit) == ("4000 µm", 4, 2, 2, "mm")
    assert (row.sensitivity, row.contribution, row.share) == approx((-2, 4, 0.8))


def test_share_of_an_estimate_keeps_its_sign_only_where_asked():
    inputs = {"up": {"value": -3}, "down": {"value": 2}}
    inputs["signed_gap"] = {"value": "100 % of signed down - 100 % of signed up"}
    inputs["gap"] = {"value": "100 % of down - 100 % of up"}
    result = evaluate({"model": "y = gap + signed_gap", "outputs": {"y": {}}, "inputs": inputs}, trials=0)
    assert (result.inputs["signed_gap"].value, result.inputs["gap"].value) == (5, -1)
