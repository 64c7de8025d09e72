"""The catalogue is complete, and a laboratory can work in Portuguese."""

import tomllib

import pytest
from django.utils import translation

from labcal.accounts.services import save_customer
from labcal.instruments.models import Instrument
from labcal.instruments.names import name_key
from labcal.language import message
from labcal.metrology import evaluate
from labcal.metrology.sizes import size_of
from labcal.procedures.assessor import assess
from labcal.procedures.checks import faults
from labcal.procedures.library import library
from labcal.procedures.prose import reworded
from labcal.resources import FIXTURES
from labcal.site.cli import main
from labcal.ui.refusals import say
from labcal.ui.sizes import size_text
from tests.documents import text_of
from tools.translations import mismatched, untranslated


def in_portuguese(name):
    with translation.override("pt-br"):
        return library()[name].definition


def test_every_message_is_translated():
    assert [message.text for message in untranslated()] == []


def test_translations_keep_their_placeholders():
    assert mismatched() == []


@pytest.mark.parametrize("name", library())
def test_library_in_portuguese_passes_the_assessor_with_the_same_figures_and_names(name):
    english, portuguese = library()[name].definition, in_portuguese(name)
    assert portuguese.title != english.title
    assert portuguese.method != english.method
    assert list(faults(portuguese)) == []
    for key, need in english.standards.items():
        assert name_key(portuguese.standards[key].kind) == name_key(need.kind)
    for original, function in zip(english.functions, portuguese.functions, strict=True):
        assert name_key(function.name) == name_key(original.name)
        assert function.description_of(function.output) != original.description_of(original.output)
        assert assess(function.parsed_budget, function=function, field=portuguese.field) == []
        assert assess(function.parsed_budget, field=portuguese.field) == []
        ours, theirs = (
            evaluate(each.parsed_budget, trials=0).outputs[each.output].gum for each in (function, original)
        )
        assert (ours.value, ours.u) == (theirs.value, theirs.u)


def test_no_prose_of_a_shipped_procedure_escapes_the_catalogue():
    def prose(part, key=""):
        if isinstance(part, dict):
            return [text for name, each in part.items() if name != "settings" for text in prose(each, name)]
        if isinstance(part, list):
            return [text for each in part for text in prose(each, key)]
        return [part] if key in ("title", "source", "description", "name", "kind", "method") else []

    for path in FIXTURES.glob("**/procedures/*/*.toml"):
        marked = tomllib.loads(reworded(path.read_text(encoding="utf-8"), lambda _: "traduzido"))
        assert set(prose(marked)) == {"traduzido"}, path


def test_procedure_in_portuguese_finds_a_standard_and_ranges_named_in_english(lab):
    calibrator = lab.standard("CAL", "calibrator", lookup="interpolate", ranges=())
    # A second function in volts, so that only the name can tell which lines serve.
    rows = [(end, end, "0.0001", {"function": name, "unit": "V"}) for name in ("DC voltage", "Offset") for end in "04"]
    lab.calibrate(calibrator, rows)
    span = {"lower": "0", "unit": "V", "resolution": "0.001", "specification": "0.1 % of reading + 2 digits"}
    ranges = [{**span, "upper": "4", "function": "DC voltage"}, {**span, "upper": "1", "function": "Diode"}]
    meter = lab.instrument(ranges)
    meter.owner.language = "pt-br"
    save_customer(meter.owner, by=lab.admin)
    certificate = lab.issued(
        meter,
        lab.procedure(in_portuguese("multimeter")),
        standards={"calibrator": calibrator},
        readings={"V_ind": [f"{each} " * 5 for each in ("0.400", "2.001", "3.602")]},
        circumstances={"temperature": "23", "humidity": "50"},
        decision="simple",
    )
    text = " ".join(text_of(certificate.file.content).split())
    for words in ("Certificado de calibração", "Tensão CC", "Após o aquecimento", "0,1 % da leitura + 2 dígitos"):
        assert words in text


def test_kind_of_standard_matches_in_either_language_and_case(lab):
    thermometer, _ = lab.standard("T", "TERMÔMETRO"), lab.standard("W", "weight")
    assert list(Instrument.objects.standards("thermometer")) == [thermometer]
    assert list(Instrument.objects.standards("termômetro")) == [thermometer]


@pytest.mark.parametrize(
    ("english", "portuguese"),
    [
        ("0.05 % + 1 digit", "0,05 % + 1 dígito"),
        ("(8 ppm of reading + 2 digits)", "(8 ppm da leitura + 2 dígitos)"),
        ("1.6 % of range + 0.1 % of full scale", "1,6 % da faixa + 0,1 % do fundo de escala"),
    ],
)
def test_size_is_worded_in_the_readers_language_and_keeps_its_meaning(english, portuguese):
    with translation.override("pt-br"):
        assert size_text(english) == size_text(portuguese) == portuguese
    assert size_text(portuguese).replace(",", ".") == english
    owner = {"unit": "V", "estimate": 2, "range": 4, "step": 0.001}
    assert size_of(portuguese, **owner) == size_of(english, **owner)


def test_size_keeps_the_names_of_inputs():
    with translation.override("pt-br"):
        assert size_text("6 ppm of range_2 + 1 % of digits") == "6 ppm de range_2 + 1 % de digits"


def test_engines_percentages_take_the_decimal_comma_and_quoted_text_does_not():
    with translation.override("pt-br"):
        assert say(message("%(text)s: %(share)s %%", text="1.5", share="93.67")) == "1.5: 93,67 %"


def test_command_speaks_portuguese(monkeypatch, capsys):
    monkeypatch.setenv("LABCAL_LANGUAGE", "pt-br")
    budget = str(FIXTURES / "procedures" / "caliper" / "budget.toml")
    assert main(["evaluate", budget, "--trials=0"]) == main(["review", budget]) == 0
    printed = " ".join(capsys.readouterr().out.split())
    assert "probabilidade de abrangência" in printed
    assert "Nenhuma constatação." in printed
    monkeypatch.delenv("LABCAL_BROKER_URL", raising=False)
    with pytest.raises(SystemExit, match="Defina LABCAL_BROKER_URL"):
        main(["worker"])
