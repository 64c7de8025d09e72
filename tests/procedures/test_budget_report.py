"""A budget's table, plots and report."""

import io
import math
from pathlib import Path

import numpy as np
import pytest
from django.template import Context, Template
from django.urls import reverse
from django.utils import translation
from openpyxl import load_workbook
from scipy import stats

from labcal.metrology import evaluate, read_budget
from labcal.metrology.budget import understand
from labcal.procedures.budgets.display import BudgetView, correlated_pairs
from labcal.procedures.budgets.notation import amount, estimate, unit_per
from labcal.procedures.budgets.plots import budget_panels
from labcal.procedures.budgets.plots.conformity import judged_u, risk_curves
from labcal.procedures.budgets.plots.fits import curve_at
from labcal.procedures.budgets.plots.panel import Scale, density
from labcal.procedures.budgets.plots.uncertainty import bin_densities, ranked
from labcal.procedures.budgets.report import budget_report
from tests.documents import text_of

VALIDATION = Path(__file__).parents[2] / "fixtures" / "validation"


def simple(u=1.0, name="Given", **output):
    x = {"value": 0, "components": [{"name": name, "u": u}]}
    return {"model": "y = x", "outputs": {"y": output}, "inputs": {"x": x}}


def evaluated(budget, trials=0):
    return budget, evaluate(budget, trials=trials, seed=4321).to_dict()


def spaced(text):
    return " ".join(text.split())


def test_small_figures_take_a_power_of_ten_and_a_readable_unit():
    assert spaced(amount(1.1547e-6, "1/°C")) == "1.15 × 10⁻⁶ °C⁻¹"
    assert spaced(estimate(50.000623456789, 2.5e-5, "mm")) == "50.000 623 5 mm"
    assert [unit_per("nm", unit) for unit in ("nm", "°C", "1/°C", "m/s", "")] == [
        "",
        "nm/°C",
        "nm·°C",
        "nm/(m/s)",
        "nm",
    ]
    with translation.override("pt-br"):
        assert spaced(amount(-2.5e-9, "V")) == "−2,50 × 10⁻⁹ V"


def test_row_shows_how_its_standard_uncertainty_came_about():
    component = {"name": "Warming", "half_width": "2 K", "sensitivity": "0.115 µm/K"}
    budget = simple(unit="µm") | {"inputs": {"x": {"unit": "µm", "readings": [1, 2], "components": [component]}}}
    row = BudgetView(*evaluated(budget), "y").rows[1]
    shown = [spaced(row[key]) for key in ("written", "quoted_text", "divisor_text", "u_text")]
    assert shown == ["2 K × 0.115 µm/K", "0.230 µm", "√3", "0.133 µm"]


def test_bars_are_ranked_and_the_smallest_add_in_quadrature():
    budget = simple()
    budget["inputs"]["x"]["components"] = [{"name": str(u), "u": u} for u in range(1, 15)]
    sizes = [size for _label, size in ranked(BudgetView(*evaluated(budget), "y"))]
    assert sizes == pytest.approx([*range(14, 3, -1), math.sqrt(1 + 4 + 9)])


def test_histogram_and_curve_are_densities_on_one_scale():
    simulated = evaluated(simple(), 1_000_000)[1]["outputs"]["y"]["monte_carlo"]
    edges = np.array(simulated["histogram"]["edges"])
    middles = (edges[1:] + edges[:-1]) / 2
    assert bin_densities(simulated, edges) == pytest.approx(density(middles, None), abs=0.012)
    assert density(middles, 3.5) == pytest.approx(stats.t.pdf(middles, 3.5))


def test_axis_names_the_offset_that_it_leaves_out():
    scale = Scale.over(1e7 - 2e-5, 1e7 + 2e-5)
    assert spaced(scale.title("f", "Hz")) == "f − 10 000 000 Hz (10⁻⁶ Hz)"
    assert scale(1e7 + 1e-5) == pytest.approx(10, rel=1e-3)


def test_band_of_the_thermometer_line_matches_gum_h3():
    (fit,) = understand(read_budget(VALIDATION / "gum/h3-thermometer-line.toml")).fits.values()
    assert np.ravel(curve_at(fit, np.array([30.0]))) == pytest.approx([-0.1494, 0.0041], abs=5e-5)


@pytest.mark.parametrize("method", ["gum", "monte-carlo"])
def test_risk_curves_pass_through_the_stated_risks(method):
    budget = simple(cmc=3, tolerance={"limit": 8, "rule": "guard-band", "guard": 0.5, "in_tolerance": 0.9})
    budget, result = evaluated(budget | {"settings": {"method": method}}, 20_000)
    output, tolerance = result["outputs"]["y"], understand(budget).outputs["y"].tolerance
    at_rule, closed = risk_curves(tolerance, tolerance.population, judged_u(output), [1.5, 9])
    assert at_rule == pytest.approx([100 * output["conformity"][key] for key in ("pfa", "pfr")])
    assert closed == pytest.approx([0, 90])


@pytest.mark.parametrize(
    ("tolerance", "is_drawn", "words"),
    [
        ({"limit": 8}, True, "the budget states no population"),
        ({"upper": 8}, False, "which the budget does not state"),
        ({"upper": 8, "process": {"mean": 2, "u": 1, "distribution": "gamma"}}, True, "gamma, with mean 2"),
    ],
)
def test_risk_plot_says_which_population_it_rests_on(tolerance, is_drawn, words):
    risks = budget_panels(*evaluated(simple(tolerance=tolerance)))[-1]
    assert (risks.plot is not None, words in risks.note) == (is_drawn, True)


@pytest.mark.parametrize("u", [0, 1e-30, 5])
def test_tag_draws_extreme_budgets_and_keeps_text_as_text(u):
    budget, result = evaluated(simple(u, r"$\bad{$ <b>", tolerance={"limit": 1, "rule": "guard-band"}), 2000)
    template = Template("{% load budget_plots %}{% budget_plots budget result %}")
    page = template.render(Context({"budget": budget, "result": result}))
    assert page.count("<img") == (4 if u else 1)
    assert "<b>" not in page


def test_correlations_name_their_origin():
    pairs = correlated_pairs(*evaluated(read_budget(VALIDATION / "gum/h2-impedance-simultaneous.toml")))
    found = {(pair.first, pair.second): (pair.r, pair.origin) for pair in pairs}
    assert found["V", "I"] == ("−0.355", "Simultaneous readings")
    assert found["R", "X"] == ("−0.588", "Results that share inputs")


def test_report_holds_what_an_assessor_asks_for():
    budget = read_budget(VALIDATION / "gum/h3-thermometer-line.toml")
    next(iter(budget["outputs"].values()))["tolerance"] = {"limit": 0.2}
    budget["inputs"]["spare"] = {"value": 1}
    budget["outputs"] = dict([next(iter(budget["outputs"].items()))])
    text = text_of(budget_report(*evaluated(budget, 20_000), title="<b>Line</b>"))
    expected = ["<b>Line</b>", "Model", "−0.930", "0.0041", "Ordinary least squares", "Check by Monte Carlo"]
    expected += ["Conformity: Pass", "Warning:", "An illustration only", "seed 4321", "Combined standard uncertainty"]
    assert [words for words in expected if words not in text] == []


def test_report_says_when_monte_carlo_has_not_run():
    assert "has not been validated" in text_of(budget_report(*evaluated(simple()), title="Plain"))


def test_point_page_has_formula_plots_and_downloads(lab):
    run = lab.evaluated()
    client, point = lab.client(lab.technician), run.points.first()
    page, report, workbook = (
        reverse(name, args=[run.pk, point.pk]) for name in ("point", "point_report", "point_workbook")
    )
    html = client.get(page).content.decode()
    assert all(part in html for part in ("<math", 'class="plot"', report, workbook))
    assert f"seed {point.evaluation.seed}" in text_of(client.get(report).content)
    sheet = load_workbook(io.BytesIO(client.get(workbook).content)).worksheets[0]
    assert sheet["D6"].value == pytest.approx(next(iter(point.evaluation.result["outputs"].values()))["gum"]["u"])
