"""The manual's examples. Their figures are those of a guide's stopwatch, IEC 60751, JCGM 100 5.1.5 and H.3."""

import doctest
import re
from pathlib import Path

import pytest

from labcal.metrology import evaluate, parse_budget
from labcal.metrology.rounding import plain, round_uncertainty
from labcal.metrology.units import parse_unit
from labcal.metrology.units.catalogue import WITH_PREFIX, WITHOUT_PREFIX
from labcal.quality.validation.examples import PUBLISHED, run_example
from tests.metrology.budgets import budget

DOCS = Path(__file__).parents[2] / "docs"
BUDGETS, METHODS, VALIDATION = (
    (DOCS / f"{name}.md").read_text("utf-8") for name in ("budgets", "methods", "validation")
)


def blocks(page, kind):
    return re.findall(rf"```{kind}\n(.*?)\n```", page, re.DOTALL)


def listed(heading):
    return re.search(rf"^\| `?{re.escape(heading)}`? \| `(.*)` \|$", BUDGETS, re.MULTILINE)[1].split()


@pytest.mark.parametrize(
    ("source", "statement"),
    list(zip(blocks(BUDGETS, "toml"), blocks(BUDGETS, "text"), strict=True)),
    ids=lambda text: text[:12],
)
def test_each_budget_gives_the_statement_below_it(source, statement):
    (output,) = evaluate(parse_budget(source), trials=0).outputs.values()
    assert output.reported.text == statement


def test_the_python_session():
    (session,) = blocks(BUDGETS, "pycon")
    outcome = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(session, {}, "budgets.md", None, 0))
    assert (outcome.failed, outcome.attempted) == (0, 4)


@pytest.mark.parametrize(
    ("heading", "units"), [("With any SI prefix", WITH_PREFIX), ("Without a prefix", WITHOUT_PREFIX)]
)
def test_the_list_of_units_is_whole(heading, units):
    assert [parse_unit(word) for word in listed(heading)] == list(units.values())


def test_the_list_of_result_fields_is_whole():
    y = evaluate(budget(output={"tolerance": {"limit": 2}}), trials=10_000).to_dict()["outputs"]["y"]
    for part in ("gum", "monte_carlo", "validation", "reported", "conformity"):
        assert set(listed(f"….{part}")) == set(y[part])
    assert set(listed("….gum.budget[]")) == set(y["gum"]["budget"][0])


def test_the_table_of_rounding():
    rows = re.findall(r"^\| ([\d.]+) \| (\d) \| (\S+) \| ([\d.]+) \|$", METHODS, re.MULTILINE)
    assert len(rows) == 5
    assert [plain(round_uncertainty(float(U), int(digits), rule)) for U, digits, rule, _ in rows] == [
        row[3] for row in rows
    ]


def test_the_file_of_expected_figures_suits_the_gauge_block(tmp_path):
    (tmp_path / "own.toml").write_bytes((PUBLISHED / "gum" / "h1-gauge-block.toml").read_bytes())
    (tmp_path / "own.expect.toml").write_text(blocks(VALIDATION, "toml")[0], "utf-8")
    assert run_example(tmp_path / "own.expect.toml").agrees
