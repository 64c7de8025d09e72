import json

import pytest

from labcal.procedures.checks import faults
from labcal.procedures.library import library
from labcal.resources import FIXTURES
from labcal.site.cli import main


@pytest.mark.parametrize("name", library())
def test_library_procedure_can_run_and_evaluates_alone(name, capsys):
    folder = FIXTURES / "procedures" / name
    assert list(faults(library()[name].definition)) == []
    assert main(["evaluate", str(folder / "budget.toml"), "--readings", str(folder / "readings.csv"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["points"]
