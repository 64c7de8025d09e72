"""The workbook's formulas, recalculated by LibreOffice, against the engine."""

import copy
import io
import subprocess
from pathlib import Path

import pytest
from django.utils import translation
from openpyxl import load_workbook

from labcal.metrology import evaluate, read_budget
from labcal.procedures.budgets.workbook import budget_workbook
from tools.programs import find_libreoffice

VALIDATION = Path(__file__).parents[2] / "fixtures" / "validation"
HOSTILE = '=HYPERLINK("x")\x07'


def given(u, **more):
    return {"value": 1, "components": [{"name": "Given", "u": u, **more}]}


def budget(model, *, output=None, **keys):
    inputs = {name: keys.pop(name) for name in "abcd" if name in keys}
    return {"model": f"y = {model}", "outputs": {"y": output or {}}, "inputs": inputs, **keys}


def correlated(r, names="ab"):
    return [{"between": list(names), "r": r}]


LINE = {"x": [1, 2, 3, 4, 5], "y": [1.1, 1.9, 3.2, 3.9, 5.1], "coefficients": ["p", "q"], "residual": "e"}
SETS = {"a": {"readings": [1, 2, 4, 3, 6], "components": [{"name": "Own", "u": 0.4, "dof": 7}]}}
SETS |= {"b": {"readings": [2, 3, 7, 5, 8]}, "simultaneous": [["a", "b"]]}
MIXED = {"a": given(1, dof=4), "b": given(2), "c": given(1.5), "d": given(0.5, dof=9)}
KINDS = {
    "correlation-raises-u": budget("a + b + c + d", **MIXED, correlations=correlated(0.5, "abc")),
    "correlation-lowers-u": budget("a - b + c + d", **MIXED, correlations=correlated(0.8)),
    "correlation-of-infinite-dof": budget("a + b - c + d", **MIXED, correlations=correlated(0.8, "bc")),
    "correlation-out-of-reach": budget("a + c", **MIXED, correlations=correlated(0.8)),
    "correlation-cancels": budget("a - b", a=given(0.1), b=given(0.1), correlations=correlated(1)),
    "correlation-cancels-finite": budget("a - b", a=given(1, dof=5), b=given(1), correlations=correlated(1)),
    "correlated-constant": budget("a + b", a={"value": 1}, b=given(1, dof=3), correlations=correlated(0.5)),
    "set": budget("a * b", **SETS),
    "set-half-used": budget("a", **SETS),
    "set-averaged": budget("a * b", **SETS, settings={"average": "outputs"}),
    "set-bayes": budget(
        "a / b", **SETS | {name: SETS[name] | {"type_a": "bayes"} for name in "ab"}, settings={"dof_rule": "exact"}
    ),
    "fit": budget("p + 7 * q + e + a", a=given(0.1, dof=12), fits={"line": LINE}),
    "fit-far-from-origin": budget("p + 10000003 * q", fits={"line": LINE | {"x": [1e7 + x for x in LINE["x"]]}}),
    "fit-without-scatter": budget("p + q", fits={"line": LINE | {"y": LINE["x"]}}),
    "zero": budget("a", a=given(0, dof=3)),
    "constant": budget("a", a={"value": 2}),
    "tiny": budget("a + b", a=given(1e-90, dof=3), b=given(2e-90)),
    "under-one-dof": budget("a", a=given(1, dof=0.5), settings={"dof_rule": "exact"}),
    "many-dof": budget("a + b", a=given(1), b=given(0.1, dof=2.3), settings={"dof_rule": "exact"}),
    "very-many-dof": budget("a + b", a=given(1), b=given(1e-4, dof=2)),
    "fixed-k": budget("a", a=given(1, dof=3), settings={"k": 3}),
    "own-sensitivity": budget("2 * a", a=given(2, sensitivity=-0.115)),
    "cmc": budget("a", a=given(1), output={"cmc": 5}),
    "monte-carlo": budget("a^2", a=given(1), settings={"method": "monte-carlo", "trials": 2000, "seed": 1}),
    "names-in-two-cases": {"model": "y = a\nY = 2 * a", "outputs": {"y": {}, "Y": {}}, "inputs": {"a": given(1)}},
    "hostile": budget("a", a=given(1, name=HOSTILE, source=HOSTILE), output={"description": HOSTILE}, title=HOSTILE),
}
PUBLISHED = [path for path in sorted(VALIDATION.glob("*/*.toml")) if ".expect" not in path.name]
CASES = KINDS | {path.stem: read_budget(path) for path in PUBLISHED[::4]}
# A cell of the workbook, its new value, and the same change in the budget.
EDITS = {
    "correlation-lowers-u": ("Correlations", "C3", -0.3, ("correlations", 0, "r")),
    "correlation-raises-u": ("Inputs", "H4", 3.0, ("inputs", "a", "components", 0, "u")),
    "correlation-of-infinite-dof": ("Inputs", "K5", 6, ("inputs", "b", "components", 0, "dof")),
    "fit": ("Inputs", "H4", 0.5, ("inputs", "a", "components", 0, "u")),
    "cmc": ("Inputs", "H4", 4.0, ("inputs", "a", "components", 0, "u")),
    "zero": ("Inputs", "H4", 1.0, ("inputs", "a", "components", 0, "u")),
    "many-dof": ("1 y", "C9", 0.99, ("settings", "probability")),
}


def result_of(name):
    return evaluate(CASES[name], trials=None if name == "monte-carlo" else 0).to_dict()


@pytest.fixture(scope="module")
def recalculated(tmp_path_factory):
    """Every workbook goes through one run of LibreOffice, which is slow to start."""
    folder = tmp_path_factory.mktemp("workbooks")
    with translation.override("en"):
        for name, case in CASES.items():
            (folder / f"{name}.xlsx").write_bytes(budget_workbook(case, result_of(name)))
    for name, (sheet, cell, value, _keys) in EDITS.items():
        workbook = load_workbook(folder / f"{name}.xlsx")
        workbook[sheet][cell] = value
        workbook.save(folder / f"{name}-edited.xlsx")
    assert find_libreoffice(), "LibreOffice is missing. `make test` installs it."
    command = [find_libreoffice(), f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless"]
    command += ["--convert-to", "xlsx", "--outdir", folder / "done", *folder.glob("*.xlsx")]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    return lambda name: load_workbook(folder / "done" / f"{name}.xlsx", data_only=True)


def close_to(figure):
    return "∞" if figure is None else pytest.approx(figure, rel=1e-8, abs=0)


def assert_agrees(workbook, result):
    assert not [cell for sheet in workbook for row in sheet.rows for cell in row if cell.data_type == "e"]
    for sheet, output in zip(workbook, result["outputs"].values(), strict=False):
        gum, rows = output["gum"], list(sheet.values)
        figures = {row[0]: row[2] for row in rows[5:17]}
        expected = {"u": gum["u"], "ν_eff": gum["dof"], "k": gum["k"], "U": gum["U"]}
        assert {name: figures[name] for name in expected} == {name: close_to(x) for name, x in expected.items()}
        contributions = [row[5] for row in rows[20 : 20 + len(gum["budget"])]]
        assert contributions == [close_to(row["contribution"]) for row in gum["budget"]]
        if output["reported"]["method"] == "gum":
            assert sheet["C17"].value == close_to(output["reported"]["U_unrounded"])


@pytest.mark.parametrize("name", CASES)
def test_formulas_give_the_engines_figures(recalculated, name):
    assert_agrees(recalculated(name), result_of(name))


@pytest.mark.parametrize("name", EDITS)
def test_formulas_follow_a_changed_cell(recalculated, name):
    *_, value, (*path, key) = EDITS[name]
    changed = table = copy.deepcopy(CASES[name])
    for step in path:
        table = table[step]
    table[key] = value
    result = evaluate(changed, trials=0).to_dict()
    assert result["outputs"]["y"]["gum"]["U"] != result_of(name)["outputs"]["y"]["gum"]["U"]
    assert_agrees(recalculated(f"{name}-edited"), result)


def test_monte_carlo_result_is_named_and_not_passed_off_as_a_formula(recalculated):
    sheet = recalculated("monte-carlo")["1 y"]
    low, high = result_of("monte-carlo")["outputs"]["y"]["monte_carlo"]["interval"]
    assert "reported from Monte Carlo" in sheet["A3"].value
    assert (sheet["C17"].value, sheet["D17"].value) == (None, close_to((high - low) / 2))


def test_only_terms_beyond_formulas_are_typed_in(recalculated):
    def is_typed(name):
        return any("contribution is labcal's" in str(row[0]) for row in recalculated(name).worksheets[0].values)

    assert [name for name in KINDS if is_typed(name)] == ["set-averaged", "fit-far-from-origin"]


def test_users_text_is_never_a_formula():
    workbook = load_workbook(io.BytesIO(budget_workbook(CASES["hostile"], result_of("hostile"))))
    cells = [cell for sheet in workbook for row in sheet.rows for cell in row if "HYPERLINK" in str(cell.value)]
    assert [cell.data_type for cell in cells] == ["s"] * 5
