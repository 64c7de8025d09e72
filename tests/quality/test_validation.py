import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from labcal.metrology.gum import evaluation
from labcal.quality.validation.examples import PUBLISHED
from labcal.site.cli import main
from tests.documents import text_of


@pytest.fixture
def gauge_block(tmp_path):
    """A folder with one example, JCGM 100 H.1. It gives the file of expected figures."""
    for path in (PUBLISHED / "gum").glob("h1-gauge-block.*"):
        shutil.copy(path, tmp_path)
    return tmp_path / "h1-gauge-block.expect.toml"


def test_a_sound_installation_passes(capsys):
    count = len(list(PUBLISHED.rglob("*.expect.toml")))
    assert main(["validate"]) == 0
    assert f"{count} of {count} examples agree" in capsys.readouterr().out


def test_a_faulty_engine_fails(gauge_block, monkeypatch, capsys):
    monkeypatch.setattr(evaluation, "coverage_factor", lambda probability, dof: 2.58)
    assert main(["validate", "--examples", str(gauge_block.parent)]) == 1
    assert "outputs.l.gum.k is 2.58, and should be 2.92 ± 0.005" in capsys.readouterr().out


@pytest.mark.parametrize(
    "expectations",
    [
        "",
        "[publishd]\nx = 1",
        '[published]\n"outputs.l.gum.v" = "null"',
        "[published]\nx = { value = 1 }",
        'error = "syntax"',
        "= 1",
    ],
)
def test_an_example_that_proves_nothing_fails(gauge_block, expectations):
    gauge_block.write_text(expectations)
    assert main(["validate", "--examples", str(gauge_block.parent)]) == 1


def test_an_empty_folder_fails(tmp_path):
    assert main(["validate", "--examples", str(tmp_path)]) == 1


@pytest.mark.parametrize(
    ("expected", "status", "verdict", "mark"),
    [("16.7", 0, "Validated: all 1", "agrees"), ("17.7", 1, "Not validated: 1 of 1", "differs")],
)
def test_report_shows_each_figure_and_needs_no_laboratory(gauge_block, expected, status, verdict, mark):
    folder = gauge_block.parent
    gauge_block.write_text(gauge_block.read_text().replace("value = 16.7,", f"value = {expected},"))
    command = [
        Path(sys.executable).with_name("labcal"),
        "validate",
        "--examples",
        folder,
        "--out",
        folder / "report.pdf",
    ]
    process = subprocess.run(command, capture_output=True, env=os.environ | {"LABCAL_HOME": str(folder / "home")})
    text = text_of((folder / "report.pdf").read_bytes())
    assert process.returncode == status
    for words in (verdict, "NumPy", "JCGM 100 H.1", f"outputs.l.gum.dof published {expected} 16.741 0.05 {mark}"):
        assert words in text
    assert not (folder / "home").exists()
