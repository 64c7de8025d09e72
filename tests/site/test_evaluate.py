import json
import os
import pty
import subprocess
import sys

import pytest
from pytest import approx

from labcal.quality.validation.examples import PUBLISHED
from labcal.site import printing
from labcal.site.cli import main

GAUGE_BLOCK = str(PUBLISHED / "gum" / "h1-gauge-block.toml")
VOLTMETER = """
model = "E = V / R"
settings = { trials = 0 }
outputs.E = { tolerance = { upper = 1.2, rule = "guard-band" } }
inputs.V = { unit = "V", components = [{ name = "[bold]Display", resolution = 0.001 }] }
inputs.R = { unit = "V" }
"""


@pytest.fixture
def with_readings(tmp_path):
    def arguments(readings):
        (tmp_path / "budget.toml").write_text(VOLTMETER)
        (tmp_path / "readings.csv").write_text(readings)
        return ["evaluate", str(tmp_path / "budget.toml"), "--readings", str(tmp_path / "readings.csv")]

    return arguments


def in_a_process(code, **environment):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, env=os.environ | environment)


def test_a_person_gets_the_budget_the_statement_and_the_warnings_of_gum_h1(capsys):
    assert main(["evaluate", GAUGE_BLOCK, "--trials", "20000"]) == 0
    text = capsys.readouterr().out
    for words in (
        "Comparator, random effects",
        "(50.000838 ± 0.000092) mm, k = 2.92",
        "Validation",
        "zero-sensitivity",
    ):
        assert words in text


def test_flags_override_the_budget(capsys):
    assert main(["evaluate", GAUGE_BLOCK, "--json", "--trials", "2e4", "--seed", "7"]) == 0
    monte_carlo = json.loads(capsys.readouterr().out)["outputs"]["l"]["monte_carlo"]
    assert (monte_carlo["trials"], monte_carlo["seed"]) == (20_000, 7)


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        (["missing.toml"], "invalid-budget"),
        ([GAUGE_BLOCK, "--trials", "many"], "invalid-budget"),
        ([GAUGE_BLOCK, "--trials", "1e9"], "too-large"),
    ],
)
def test_a_refusal_exits_2_in_both_forms(arguments, code, capsys):
    assert main(["evaluate", *arguments, "--json"]) == 2
    error = json.loads(capsys.readouterr().out)["error"]
    assert error["code"] == code
    assert main(["evaluate", *arguments]) == 2
    assert error["message"] in capsys.readouterr().err


def test_readings_give_a_result_for_each_point(with_readings, capsys):
    arguments = with_readings("point;V;R;note\n2;2,1;2\n;2,3;2\n1;1,5;1\n")
    assert main([*arguments, "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    values = [(point["point"], point["outputs"]["E"]["gum"]["value"]) for point in result["points"]]
    assert values == [("2", approx(1.1)), ("1", approx(1.5))]
    assert main(arguments) == 0
    text = capsys.readouterr().out
    for words in ("Point 2", "[bold]Display", "Conformity (guard-band): fail"):
        assert words in text


def test_a_refusal_names_its_point(with_readings, capsys):
    assert main(with_readings("point,V,R\n1,1,1\n5,1,0\n")) == 2
    assert "At point 5" in capsys.readouterr().err


def test_it_loads_no_django_and_survives_an_ascii_console():
    code = f"import sys, labcal.site.cli as c; c.main(['evaluate', {GAUGE_BLOCK!r}]); print('django' in sys.modules)"
    process = in_a_process(code, PYTHONIOENCODING="ascii")
    assert (process.stderr, process.stdout.split()[-1]) == ("", "False")
    assert "50.000838" in process.stdout


def test_long_work_shows_a_progress_bar_on_a_terminal(monkeypatch):
    screen, terminal = pty.openpty()
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(printing, "_PATIENCE", 0)
    with os.fdopen(screen, "rb", buffering=0) as shown, os.fdopen(terminal, "w", encoding="utf-8") as stderr:
        monkeypatch.setattr(sys, "stderr", stderr)
        assert main(["evaluate", GAUGE_BLOCK, "--json", "--trials", "20000"]) == 0
        print("done", file=stderr, flush=True)
        seen = b""
        while b"done" not in seen:
            seen += shown.read(65536)
    assert b"Evaluating" in seen
