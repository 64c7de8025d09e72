"""The published examples that ship with the product, and the worked cases beside this file."""

from pathlib import Path

import pytest

from labcal.quality.validation.examples import PUBLISHED, find_examples, run_example

CASES = [*find_examples(PUBLISHED), *find_examples(Path(__file__).parent / "cases")]


@pytest.mark.parametrize("case", CASES, ids=lambda path: f"{path.parent.name}/{path.name.partition('.')[0]}")
def test_case_gives_its_expected_figures(case):
    example = run_example(case)
    assert example.fault is None
    assert [check for check in example.checks if not check.agrees] == []


def test_the_main_examples_of_the_guides_are_shipped():
    shipped = {path.name.partition(".")[0] for path in find_examples(PUBLISHED)}
    assert {"h1-gauge-block", "h3-thermometer-line", "mass-calibration", "jcgm106-resistors-global-risk"} <= shipped
