import json
import tomllib

import pytest

from labcal.procedures.assessor import assess
from labcal.procedures.checks import faults
from labcal.procedures.library import library, read_folder
from labcal.resources import FIXTURES
from labcal.site.cli import main

BUDGETS = [
    f"{path.parent.name}/{function['budget']}"
    for path in sorted(FIXTURES.glob("procedures/*/procedure.toml"))
    for function in tomllib.loads(path.read_text(encoding="utf-8"))["functions"]
]


@pytest.mark.parametrize("name", library())
def test_procedure_can_run_and_has_no_finding_in_its_field(name):
    definition = library()[name].definition
    assert list(faults(definition)) == []
    assert definition.field != "other"
    for function in definition.functions:
        assert assess(function.parsed_budget, function=function, field=definition.field) == []
        assert assess(function.parsed_budget, field=definition.field) == []


@pytest.mark.parametrize("budget", BUDGETS)
def test_budget_alone_passes_review_and_states_an_uncertainty_at_every_point(budget, capsys):
    path = FIXTURES / "procedures" / budget
    assert main(["review", str(path), "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == {"findings": []}

    readings = path.with_name("readings.csv" if path.stem == "budget" else f"{path.stem}-readings.csv")
    assert main(["evaluate", str(path), "--readings", str(readings), "--json", "--trials=50000", "--seed=1"]) == 0
    document = json.loads(capsys.readouterr().out)
    assert document["warnings"] == []
    assert len(document["points"]) > 1
    reported = [next(iter(point["outputs"].values()))["reported"] for point in document["points"]]
    assert all(float(each["U"]) > 0 for each in reported)


def test_codes_differ_from_each_other_and_from_the_demonstration():
    codes = [read_folder(path.parent).code for path in FIXTURES.glob("**/procedures/*/procedure.toml")]
    assert len(set(codes)) == len(codes) > len(library()) == 9
