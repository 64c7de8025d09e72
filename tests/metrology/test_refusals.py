import codecs

import pytest

from labcal.metrology import Refusal, parse_budget, read_budget
from tests.metrology.budgets import quantity, refusal_of

TEXT = 'title = "Padrão"\nmodel = """\ny = x\n"""\n[outputs.y]\nunit = "µm"\n[inputs.x]\nunit = "°C"\n'


@pytest.mark.parametrize(
    ("component", "key"),
    [
        ({"half_width": 1, "k": 2}, "k"),
        ({"u": 1, "n": 3}, "n"),
        ({"half_width": 1, "beta": 0.5}, "beta"),
        ({"half_width": 1, "inexact": 0.5}, "inexact"),
        ({"half_width": 1, "distribution": "trapezoidal"}, "beta"),
        ({"half_width": 1, "distribution": "curvilinear", "inexact": 2}, "inexact"),
        ({"half_width": 1, "distribution": "normal"}, "distribution"),
        ({"expanded": 1, "k": 2, "probability": 0.95}, "probability"),
        ({"expanded": 1, "probability": 95}, "probability"),
        ({"expanded": 1, "k": 0}, "k"),
        ({"u": 1, "dof": 3, "quality": "good"}, "quality"),
        ({"u": 1, "dof": 0}, "dof"),
        ({"u": True}, "u"),
        ({"u": "-1"}, "u"),
        ({"s": 1}, "n"),
        ({"s": 1, "n": 1}, "n"),
        ({"s": 1, "n": 2.5}, "n"),
        ({"duplicates": [[1, 2, 3]]}, "duplicates.0"),
        ({"halfwidth": 1}, "halfwidth"),
    ],
)
def test_a_faulty_component_is_refused_at_its_key(component, key):
    refusal = refusal_of(inputs={"x": quantity(**component)})
    assert (refusal.code, refusal.where) == ("invalid-budget", f"inputs.x.components.0.{key}")
    assert key in str(refusal)
    assert "Measurement" in str(refusal)


@pytest.mark.parametrize(
    ("x", "key"),
    [
        ({}, ""),
        ({"value": 1, "readings": [1, 2]}, ".readings"),
        ({"value": 1, "type_a": "bayes"}, ".type_a"),
        ({"value": 1, "between_groups": False}, ".between_groups"),
        ({"value": 1, "distribution": "triangular"}, ".distribution"),
        ({"value": 1, "range": 10}, ".range"),
        ({"value": 1, "step": 0.1}, ".step"),
        ({"value": -1, "distribution": "exponential"}, ".value"),
        ({"value": 5, "lower": 0, "upper": 1}, ".value"),
        ({"lower": 1}, ".upper"),
        ({"lower": 1, "upper": 0}, ".upper"),
        ({"readings": []}, ".readings"),
        ({"readings": [1, "2"]}, ".readings.1"),
        ({"readings": [1, 2, 3], "type_a": "bayes"}, ".readings"),
        ({"count": 1.5}, ".count"),
        ({"group_means": [1, 2], "group_s": [1, 1, 1], "group_n": 3}, ".group_s"),
        ({"value": 1, "unit": "kg/(m"}, ".unit"),
    ],
)
def test_a_faulty_input_is_refused_at_its_key(x, key):
    refusal = refusal_of(inputs={"x": x})
    assert (refusal.code, refusal.where) == ("invalid-budget", f"inputs.x{key}")


@pytest.mark.parametrize(
    ("settings", "key", "code"),
    [
        ({"digits": 3}, "digits", "invalid-budget"),
        ({"k": 2, "dof_rule": "exact"}, "dof_rule", "invalid-budget"),
        ({"trials": 1000, "max_trials": 2000}, "max_trials", "invalid-budget"),
        ({"method": "monte-carlo"}, "method", "invalid-budget"),
        ({"average": "outputs"}, "average", "invalid-budget"),
        ({"trials": 10**8 + 1}, "trials", "too-large"),
        ({"max_trials": 1e9}, "max_trials", "too-large"),
    ],
)
def test_a_faulty_setting_is_refused_at_its_key(settings, key, code):
    refusal = refusal_of(settings=settings)
    assert (refusal.code, refusal.where) == (code, f"settings.{key}")


@pytest.mark.parametrize(
    ("tolerance", "key"),
    [
        ({}, ""),
        ({"limit": 1, "guard": 2}, ".guard"),
        ({"limit": 1, "risk": 0.1}, ".risk"),
        ({"limit": 1, "upper": 2}, ".upper"),
        ({"upper": 2, "nominal": 1}, ".nominal"),
        ({"limit": "1 %"}, ".limit"),
        ({"upper": 1, "rule": "rss"}, ".rule"),
        ({"upper": 1, "in_tolerance": 0.9}, ".in_tolerance"),
        ({"limit": 1, "rule": "specific-risk"}, ".risk"),
        ({"limit": 1, "rule": "global-risk", "risk": 0.01}, ""),
    ],
)
def test_a_faulty_tolerance_is_refused_at_its_key(tolerance, key):
    refusal = refusal_of(output={"tolerance": tolerance})
    assert (refusal.code, refusal.where) == ("invalid-budget", f"outputs.y.tolerance{key}")


def test_a_mistyped_choice_gets_the_nearest_one():
    assert "Did you mean guard-band?" in str(refusal_of(output={"tolerance": {"limit": 1, "rule": "guardband"}}))


@pytest.mark.parametrize(
    "data",
    [
        *(TEXT.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")),
        *(TEXT.replace("\n", ending).encode() for ending in ("\r\n", "\r")),
    ],
    ids=range(8),
)
def test_a_budget_reads_the_same_however_it_was_saved(data, tmp_path):
    (tmp_path / "budget.toml").write_bytes(data)
    assert read_budget(tmp_path / "budget.toml") == {
        "title": "Padrão",
        "model": "y = x\n",
        "outputs": {"y": {"unit": "µm"}},
        "inputs": {"x": {"unit": "°C"}},
    }


@pytest.mark.parametrize(
    ("data", "code"),
    [
        (b"value = 1,5", "invalid-budget"),
        (b"value = " + b"9" * 5000, "invalid-budget"),
        (codecs.BOM_UTF16_LE + b"a", "invalid-budget"),
        (TEXT.encode("cp850"), "invalid-budget"),
        (TEXT.encode() + b"# \xe9", "invalid-budget"),
        ('title = "Весы"'.encode("cp1251"), "invalid-budget"),
        (b"#" * (2**20 + 1), "too-large"),
        (b"a = " + b"[" * 100_000, "too-large"),
        (b"a" + b".a" * 100_000 + b" = 1", "too-large"),
    ],
    ids=range(9),
)
def test_a_file_that_is_no_budget_is_refused(data, code, tmp_path):
    (tmp_path / "budget.toml").write_bytes(data)
    with pytest.raises(Refusal) as caught:
        read_budget(tmp_path / "budget.toml")
    assert caught.value.code == code


def test_a_toml_error_quotes_its_line():
    with pytest.raises(Refusal, match="value = 1,5"):
        parse_budget("[inputs.x]\nvalue = 1,5\nunit = 'V'")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"inputs": {"x": {"value": 1, "u": 0.1}}}, '"u" in inputs.x belongs to a component'),
        ({"inputs": {"x": quantity(half_width=1, distribution="uniform")}}, "Did you mean rectangular?"),
        ({"inputs": {"x": quantity(unit="mm", u=2, sensitivity="1 µm/K")}}, '"2" is in'),
        ({"output": {"tolerance": {"rule": "simple"}}}, "limit, lower, upper"),
    ],
)
def test_a_refusal_points_the_right_way(options, words):
    assert words in str(refusal_of(**options))
