import json
import math

import pytest
from pytest import approx
from scipy import integrate, stats

from labcal.language import Message
from labcal.metrology import evaluate
from labcal.metrology.conformity import Population, global_risks
from tests.metrology.budgets import budget, quantity, y_of

MONTE_CARLO = {"trials": 400_000, "method": "monte-carlo", "probability": 0.95}


def test_statement_and_concise_form_match_gum_7_2():
    x = quantity(100.02147, "g", u="0.35 mg", dof=9)
    y = y_of(inputs={"x": x}, output={"unit": "g"}, settings={"probability": 0.95})
    assert y.reported.text == (
        "y = (100.02147 ± 0.00079) g, k = 2.26, coverage probability 95 %, Student's t-distribution with ν_eff = 9"
    )
    assert y.reported.concise == "100.02147(35)"
    assert (y.reported.distribution, y.reported.dof) == ("student", 9)
    assert y.gum.u_relative == approx(3.5e-6, rel=1e-3)


def test_result_is_strict_json_and_its_texts_can_be_rebuilt():
    inputs = {"x": {"readings": [1, 2, 3]}, "z": quantity(u=1), "w": {"value": 0}}
    source = budget("y = x + z + sqrt(w)\nv = 2 * z", inputs) | {"outputs": {"y": {"cmc": 9}, "v": {}}}
    result = json.loads(json.dumps(evaluate(source).to_dict(), allow_nan=False))
    y = result["outputs"]["y"]
    assert (y["gum"]["dof_a"], y["gum"]["dof_b"], y["gum"]["sensitivities"]["w"]) == (2, None, None)
    assert (y["monte_carlo"], y["validation"], y["conformity"]) == (None, None, None)
    assert result["covariance"]["y"] == approx({"y": 4 / 3, "v": 2})
    assert str(Message.from_dict(y["reported"]["statement"])) == y["reported"]["text"]
    (warning,) = result["warnings"]
    assert (warning["code"], warning["level"], warning["output"]) == ("cmc-floor", "note", "y")
    assert str(Message.from_dict(warning)) == warning["message"]


def test_rounding_never_takes_u_under_the_cmc():
    y = y_of(inputs={"x": quantity(u=0.0052)}, output={"cmc": 0.0102}, settings={"k": 2})
    assert (y.reported.U, y.reported.U_unrounded, y.reported.cmc_floor) == ("0.011", approx(0.0104), True)


def test_cmc_gives_an_exact_value_its_uncertainty():
    y = y_of(inputs={"x": {"value": 1}}, output={"cmc": 0.2, "tolerance": {"upper": 1.1}}, settings={"k": 2})
    assert (y.gum.U, y.reported.U, y.conformity.probability) == (0, "0.20", approx(stats.norm.cdf(1)))


def test_monte_carlo_k_of_a_rectangle_matches_gum_g_1_3():
    reported = y_of(inputs={"x": quantity(half_width=1)}, settings=MONTE_CARLO).reported
    assert (reported.U, reported.distribution) == ("0.95", "monte-carlo")
    assert float(reported.k) == approx(1.645, abs=0.006)


def test_cmc_stretches_the_monte_carlo_distribution():
    output = {"cmc": 1.9, "tolerance": {"limit": 1, "rule": "specific-risk", "risk": 0.6}}
    y = y_of(inputs={"x": quantity(0, half_width=1)}, output=output, settings=MONTE_CARLO)
    assert y.reported.U == "1.9"
    assert y.conformity.probability == approx(0.5, abs=0.004)
    assert y.conformity.acceptance == approx((-1.4, 1.4), abs=0.02)


def test_specific_risk_uses_the_skewed_sample():
    output = {"tolerance": {"upper": 10, "rule": "specific-risk", "risk": 0.05}}
    y = y_of(inputs={"x": {"value": 1, "distribution": "exponential"}}, output=output, settings=MONTE_CARLO)
    assert y.conformity.acceptance == approx((-math.inf, 10 + 1 + math.log(0.05)), abs=0.04)
    assert "coverage interval [0.0, 3.7]" in y.reported.text


@pytest.mark.parametrize(("value", "verdict"), [(0, "conditional-pass"), (2.5, "conditional-fail"), (3.5, "fail")])
def test_without_an_acceptance_zone_nothing_passes(value, verdict):
    output = {"tolerance": {"limit": 1, "rule": "non-binary", "in_tolerance": 0.9}}
    conformity = y_of(inputs={"x": quantity(value, u=1)}, output=output).conformity
    assert (conformity.verdict, conformity.acceptance, conformity.pfa) == (verdict, None, 0)
    assert conformity.pfr == approx(0.9)


def test_an_exact_value_on_its_limit_passes():
    conformity = y_of("y = x + 0.2", {"x": {"value": 0.1}}, output={"tolerance": {"limit": 0.3}}).conformity
    assert (conformity.verdict, conformity.probability, conformity.tur) == ("pass", 1, None)


@pytest.mark.parametrize("u", [0.002, 0.3, 5])
@pytest.mark.parametrize(
    ("population", "reference"),
    [(Population(1, 0.6), stats.norm(1, 0.6)), (Population(1, 1.25, True), stats.gamma(0.64, 0, 1.5625))],
)
def test_global_risks_match_adaptive_quadrature(population, reference, u):
    def accepted(low, high):
        def density(value):
            return reference.pdf(value) * (stats.norm.cdf(1.999, value, u) - stats.norm.cdf(0.2, value, u))

        return integrate.quad(density, low, high, points=[p for p in (0, 0.18, 0.22, 1.98, 2.02) if low < p < high])[0]

    pfa = accepted(0 if population.is_gamma else -6, 0.2) + accepted(2, 40)
    pfr = reference.cdf(2) - reference.cdf(0.2) - accepted(0.2, 2)
    assert global_risks((0.2, 2), (0.2, 1.999), u, population) == approx((pfa, pfr), abs=1e-7)
