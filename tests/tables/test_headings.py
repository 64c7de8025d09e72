import pytest

from labcal.tables import Heading, normalise, split_heading


@pytest.mark.parametrize(
    ("text", "heading"),
    [
        ("Leitura", Heading("Leitura")),
        (" Leitura\n(mV) ", Heading("Leitura", "mV")),
        ("Leitura [mV]", Heading("Leitura", "mV")),
        ("Leitura（mV）", Heading("Leitura", "mV")),
        ("Leitura / mV", Heading("Leitura", "mV")),
        ("Leitura em mV", Heading("Leitura", "mV")),
        ("Leitura [-]", Heading("Leitura")),
        ("rho / kg/m³", Heading("rho", "kg/m³")),
        ("rho / (kg/m³)", Heading("rho", "kg/m³")),
        ("c (J/(kg K))", Heading("c", "J/(kg K)")),
        ("c / J/(kg K)", Heading("c", "J/(kg K)")),
        ("Leitura 12", Heading("Leitura", None, 12)),
        ("Leitura12", Heading("Leitura", None, 12)),
        ("Leitura #2", Heading("Leitura", None, 2)),
        ("Leitura (2)", Heading("Leitura", None, 2)),
        ("Leitura nº 2", Heading("Leitura", None, 2)),
        ("2ª Leitura", Heading("Leitura", None, 2)),
        ("Leitura 2 (m3)", Heading("Leitura", "m3", 2)),
        ("Leitura (mV) 2", Heading("Leitura", "mV", 2)),
        ("Leitura 2 / m3", Heading("Leitura", "m3", 2)),
    ],
)
def test_heading_gives_name_unit_and_repeat(text: str, heading: Heading) -> None:
    assert split_heading(text) == heading


def test_case_accents_and_spacing_do_not_matter() -> None:
    assert normalise("  INDICAÇÃO_do \u00a0Padrão ") == "indicacao do padrao"
