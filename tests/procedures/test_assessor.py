import copy
import json
import subprocess
import sys

import pytest

from labcal.metrology import evaluate, parse_budget, read_budget
from labcal.procedures.assessor import FIELDS, assess
from labcal.procedures.definition import Discipline
from labcal.procedures.library import library
from labcal.resources import FIXTURES
from labcal.site.cli import main
from tests.laboratory import voltmeter_definition

SOUND = """
model = "E = x - ref"
[outputs.E]
[inputs.x]
readings = [10.1, 10.3, 10.2, 10.0, 10.4, 10.2]
components = [{ name = "Display", resolution = 0.1 }]
[inputs.ref]
value = 10
components = [{ name = "Certificate", expanded = 0.2, k = 2 }, { name = "Drift", half_width = 0.1 }]
"""
CERTIFICATE, DRIFT = parse_budget(SOUND)["inputs"]["ref"]["components"]
DISPLAY = {"name": "Display", "resolution": 0.1}


def budget(settings=None, **inputs):
    """The sound budget with inputs replaced, or added to its sum."""
    document = parse_budget(SOUND)
    document["model"] += "".join(f" + {name}" for name in inputs if name not in document["inputs"])
    document["inputs"] |= inputs
    return document | {"settings": settings or {}}


def given(value, *components, **keys):
    return {"value": value, "components": list(components), **keys}


def read(*components, **keys):
    return {"readings": [10.1, 10.3, 10.2, 10.0, 10.4, 10.2], "components": list(components), **keys}


def limit(name, size=0.05, **keys):
    return {"name": name, "half_width": size, **keys}


def codes(document, **options):
    return [finding.code for finding in assess(document, **options)]


SOUND_CASES = {
    "plain": {},
    "pooled s": {"x": given(10, {"name": "Earlier study", "s": 0.1, "n": 1, "dof": 30}, DISPLAY)},
    "type A label": {"x": given(10, {"name": "Study", "u": 0.1, "type": "A"}, DISPLAY)},
    "Portuguese": {
        "x": given(10, {"name": "DESVIO-PADRÃO da média", "u": 0.1}, limit("RESOLUÇÃO do instrumento em calibração")),
        "ref": given(10, {"name": "Incerteza herdada", "u": 0.1}, limit("Estabilidade do padrão")),
    },
    "input names": {"x": read(), "δres": given(0, limit("Limits")), "ref": given(10, CERTIFICATE)}
    | {"d_deriva": given(0, limit("Limites"))},
    "description": {"ref": given(10, CERTIFICATE)}
    | {"dD": given(0, limit("From old certificates"), description="Change since the last calibration")},
    "limit of error in place of the certificate": {"ref": given(10, limit("Erro máximo admissível", 0.1))},
    "specification covers drift": {"ref": given(10, CERTIFICATE, limit("One-year specification"))},
    "no standard at all": {"ref": given(10, description="Nominal value")},
    "zero and load": {"x": read(DISPLAY | {"name": "Resolution"}, DISPLAY | {"name": "Resolution at zero"})},
    "two displays": {"d": given(0, DISPLAY | {"name": "Resolução do padrão"})},
    "reproducibility": {"x": read(DISPLAY, {"name": "Reprodutibilidade", "s": 0.1, "n": 3})},
    "pooled in place of the readings'": {"x": read(DISPLAY, {"name": "Repeatability", "s": 1, "n": 6}, type_a="none")},
    "two standards": {
        "ref": given(10, CERTIFICATE | {"source": "Certificate 12/2025"}, DRIFT),
        "b": given(10, CERTIFICATE | {"source": "Certificate 13/2025"}, DRIFT),
    },
    "specification as a term": {"ref": given(10, CERTIFICATE), "ds": given(0, limit("Maker's 1-year specification"))},
    "positioning": {"x": read(DISPLAY, limit("Repeatability of positioning"))},
    "two plain certificates": {"b": given(10, CERTIFICATE, DRIFT)},
}


@pytest.mark.parametrize("case", SOUND_CASES)
def test_sound_budget_gets_no_noise(case):
    assert codes(budget(**SOUND_CASES[case])) == []


@pytest.mark.parametrize(
    ("code", "inputs"),
    [
        ("no-repeatability", {"x": given(10, DISPLAY, description="Mean of repeated readings")}),
        ("no-repeatability", {"x": read(DISPLAY, readings=[10.1])}),
        ("no-repeatability", {"x": read(DISPLAY, type_a="none")}),
        ("no-resolution", {"x": read(description="Indication of a meter with a resolution of 0.1")}),
        ("no-drift", {"ref": given(10, CERTIFICATE)}),
        ("no-drift", {"ref": given(10, {"name": "Padrão", "u": 0.1}, limit("Estabilidade do banho"))}),
        ("no-drift", {"ref": given(10, CERTIFICATE | {"source": "Drift not included"}, limit("Zero drift"))}),
        ("no-drift", {"ref": given(10, CERTIFICATE), "drift": given(0)}),
        ("no-calibration", {"ref": given(10, limit("Drift since the last calibration"))}),
        ("no-calibration", {"ref": given(10, description="Bloco padrão")}),
        ("double-counting", {"x": read(DISPLAY, {"name": "Repetitividade", "u": 0.05})}),
        ("double-counting", {"x": read(DISPLAY, {"name": "Study", "s": 0.1, "n": 6})}),
        ("double-counting", {"f": given(0, {"name": "Repeatability of the method", "u": 0.05})}),
        ("double-counting", {"x": read(DISPLAY, limit("Arredondamento da leitura"))}),
        ("double-counting", {"d_res": given(0, limit("Resolution"))}),
        ("double-counting", {"ref": given(10, CERTIFICATE, DRIFT, {"name": "Calibration of the standard", "u": 0.1})}),
        ("double-counting", {"ref": given(10, CERTIFICATE, DRIFT, limit("Maximum permissible error"))}),
        ("double-counting", {"ref": given(10, CERTIFICATE | {"source": "Já inclui a deriva"}, DRIFT)}),
        ("double-counting", {"d": given(0, limit("Resolution of the display", 0.1))}),
        ("no-drift", {"ref": given(10, CERTIFICATE), "d": given(0, limit("Voltmeter's specification"))}),
        ("dominant-non-normal", {"x": read(DISPLAY | {"resolution": 2})}),
        ("dominant-non-normal", {"m": given(0, limit("Mismatch", 0.5, distribution="arcsine"))}),
    ],
)
def test_one_fault_gives_its_one_finding(code, inputs):
    assert codes(budget(**inputs)) == [code]


def test_fixed_k_needs_the_degrees_of_freedom():
    few = {"readings": [9, 10, 11], "components": [DISPLAY]}
    [finding] = assess(budget({"k": 2}, x=few))
    assert finding.code == "few-dof"
    assert "4.53" in str(finding.message)  # JCGM 100 table G.2, for 2 degrees of freedom
    for settings in ({}, {"k": 4.53, "probability": 0.9545}, {"k": 1}, {"k": 2, "method": "monte-carlo"}):
        assert codes(budget(settings, x=few)) == []
    assert codes(budget({"k": 2})) == []


@pytest.mark.parametrize("settings", [{"method": "auto"}, {"method": "monte-carlo"}, {"k": 1.65, "probability": 0.95}])
def test_dominant_rectangle_is_answered_by_the_method_or_by_its_own_k(settings):
    assert codes(budget(settings, x=read(DISPLAY | {"resolution": 2}))) == []


@pytest.mark.parametrize(
    "second",
    [
        given(5, CERTIFICATE | {"expanded": 0.1, "source": "Padrão BP-12"}),
        given(5, {"name": "Calibração de bp-12", "u": 0.1}),
    ],
)
def test_shared_standard_needs_a_correlation(second):
    document = budget(ref=given(10, CERTIFICATE | {"source": "BP-12, k = 2"}, DRIFT), b=second)
    assert [each.key for each in assess(document)] == ["shared-standard:b, ref"]
    assert codes(document | {"correlations": [{"between": ["ref", "b"], "r": 0.5}]}) == []


def test_standard_is_shared_where_the_description_says_so():
    first = given(10, CERTIFICATE, DRIFT, description="Gross mass, on the balance")
    assert codes(budget(ref=first, b=given(5, CERTIFICATE, description="Tare, same balance"))) == ["shared-standard"]


def test_of_the_ten_resistors_only_the_uncorrelated_are_named():
    findings = assess(read_budget(FIXTURES / "validation/gum/ten-resistors-in-series.toml"))
    [shared] = [each for each in findings if each.code == "shared-standard"]
    assert set(shared.subject.split(", ")) == {f"Q{number}" for number in range(1, 11)}


@pytest.mark.parametrize(("method", "expected"), [("gum", {"gum-too-narrow", "zero-sensitivity"}), ("auto", set())])
def test_engine_warnings_are_findings_unless_routine_or_answered(method, expected):
    document = budget({"method": method, "seed": 1, "trials": 50_000}, z=given(0, {"name": "Tilt", "u": 1}))
    document["model"] += "^2"
    document["inputs"] |= {"x": read(DISPLAY, readings=[10.1, 10.2, 10.3]), "spare": given(1, limit("Spare"))}
    result = evaluate(document)
    assert "no-variance" in {each.code for each in result.warnings}
    assert set(codes(document, result=result)) == expected | {"unused-input"}


def test_key_survives_a_change_of_figures():
    before, after = (assess(budget({"k": 2}, x=read(DISPLAY, readings=each))) for each in ([9, 11], [8, 10, 12]))
    assert before[0].message != after[0].message
    assert before[0].key == after[0].key


def test_function_is_read_as_a_run_fills_it():
    def found(standard, **changes):
        [function] = voltmeter_definition(standard, **changes).functions
        return [code for code in codes(function.parsed_budget, function=function) if code != "few-dof"]

    assert found({"drift": True}) == []
    assert found({"drift": False}) == ["no-drift"]
    own = voltmeter_definition().functions[0].budget.replace("- V_ref", "- V_ref - d")
    own += '[inputs.d]\nunit = "V"\nvalue = 0\ncomponents = [{ name = "Drift", half_width = 0.1 }]'
    assert found({"drift": False}, budget=own) == []
    assert found({"drift": True}, budget=own) == ["double-counting"]
    once = {"V_ind": {"from": "readings"}, "V_ref": {"from": "standard", "standard": "source"}}
    assert found({}, sources=once) == ["no-repeatability"]


def test_two_series_need_their_hysteresis():
    [function] = library()["pressure-gauge"].definition.functions
    document = copy.deepcopy(function.parsed_budget)
    del document["inputs"]["f_h"]["components"]
    assert codes(document, function=function) == ["no-hysteresis"]


@pytest.mark.parametrize(
    ("field", "expected"),
    [
        (
            "dimensional",
            {"no-environment": "Dilatação térmica", "no-compression": "Compressão elástica"}
            | {"no-cosine-error": "Erro de cosseno", "no-geometry": "Planeza"},
        ),
        ("mass", {"no-environment": "Condições ambientais", "no-buoyancy": "Empuxo do ar"}),
        ("electricity", {"no-environment": "Humidity", "no-correction": "Curva de calibração"}),
        ("temperature", {"no-bath-stability": "Instabilidade do banho", "no-bath-uniformity": "Heterogeneidade"}),
        ("pressure", {"no-correction": "Interpolation", "no-height-difference": "Diferença de altura"}),
        ("torque", {"no-correction": "Erros sistemáticos", "no-pointer-position": "Posicionamento do ponteiro"}),
    ],
)
def test_each_field_asks_for_its_usual_components(field, expected):
    assert codes(budget(), field=field) == list(expected)
    for code, name in expected.items():
        assert codes(budget(d=given(0, limit(name))), field=field) == [each for each in expected if each != code]


def test_kind_of_thermometer_asks_for_more():
    bath = budget(d=given(0, limit("Bath stability"), limit("Bath uniformity")))
    assert codes(bath | {"title": "Imersão parcial"}, field="temperature") == ["no-emergent-stem"]
    expected = ["no-parasitic-voltage", "no-reference-junction", "no-compensating-cable"]
    assert codes(bath | {"title": "Termopar tipo K"}, field="temperature") == expected


def test_every_field_of_a_procedure_has_its_list():
    assert list(FIELDS) == Discipline.values


def test_command_reviews_without_django(tmp_path):
    path = tmp_path / "budget.toml"
    path.write_text(SOUND)
    script = "import sys; from labcal.site.cli import main; sys.exit(main() or 'django' in sys.modules)"
    words = [sys.executable, "-c", script, "review", path, "--json", "--field", "mass"]
    findings = json.loads(subprocess.run(words, capture_output=True, check=True).stdout)["findings"]
    assert [each["code"] for each in findings] == ["no-environment", "no-buoyancy"]
    assert "buoyancy of the air" in findings[1]["message"]


def test_command_says_when_all_is_well_and_refuses_as_the_engine_does(tmp_path, capsys):
    path = tmp_path / "budget.toml"
    path.write_text(SOUND)
    assert main(["review", str(path)]) == 0
    assert capsys.readouterr().out == "No findings.\n"
    path.write_text(SOUND.replace("x - ref", "x - rf"))
    assert main(["review", str(path), "--json"]) == 2
    assert json.loads(capsys.readouterr().out)["error"]["code"] == "unknown-name"
