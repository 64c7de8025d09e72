"""Expected figures are those written in the files."""

from pathlib import Path

import pytest

from labcal.metrology import Refusal
from labcal.traceability.dcc import from_dsi, read_dcc, to_dsi
from tests.traceability.entering import EntryPage

EXAMPLES = Path(__file__).parents[3] / "shared" / "dcc" / "examples"
TYPICAL = "33.098|°C|error|0.072|K|0.061|2"


def example(name):
    if not EXAMPLES.is_dir():
        pytest.skip("PTB's example certificates are not beside the repository, in ../shared/dcc")
    return name, (EXAMPLES / name).read_bytes()


def dcc(*results, version="3.3.0"):
    return (
        f'<digitalCalibrationCertificate xmlns="https://ptb.de/dcc" xmlns:si="https://ptb.de/si" '
        f'schemaVersion="{version}"><measurementResults><measurementResult><results>{"".join(results)}</results>'
        "</measurementResult></measurementResults></digitalCalibrationCertificate>"
    ).encode()


def result(name, *parts, ref_type=""):
    return f'<result refType="{ref_type}"><name><content>{name}</content></name><data>{"".join(parts)}</data></result>'


def quantity(ref_type, values, unit, expanded="", k="2"):
    form, end = ("realListXMLList", "XMLList") if " " in values else ("real", "")

    def si(name, text):
        return f"<si:{name}{end}>{text}</si:{name}{end}>"

    stated = si("expandedMU", si("valueExpandedMU", expanded) + si("coverageFactor", k))
    inside = si("value", values) + si("unit", unit) + (expanded and si("measurementUncertaintyUnivariate", stated))
    return f'<quantity refType="{ref_type}"><si:{form}>{inside}</si:{form}></quantity>'


@pytest.mark.parametrize(
    ("name", "count", "first"),
    [
        ("dcc_gp_temperature_typical_v12.xml", 5, TYPICAL),
        ("dcc_gp_temperature_typical_v12_v3.2.0_signed.xml", 5, TYPICAL),
        ("dcc_gp_temperature_typical_adjustment_v12.xml", 10, TYPICAL),
        ("dcclib_valid_v3.3.0.xml", 5, TYPICAL),
        ("dcc_gp_temperatur_resistance_v12.xml", 9, "-0.001|°C|value|100.0220|Ω|0.0039|2"),
        ("dcc_gp_humidity_v1.0.xml", 7, "20.1|%|error|-0.4|%|0.6|2"),
    ],
)
def test_example_of_ptb_is_recorded_as_preselected(lab, name, count, first):
    page = EntryPage(lab).press("read", source=example(name))
    lines = page.save()
    as_left = [line for line, row in zip(lines, page.saved.rows.all(), strict=True) if not row.before_adjustment]
    assert (len(lines), as_left[0], len(as_left)) == (count, first, 5 if "adjustment" in name else count)
    assert (page.saved.issuer, page.saved.date.year) == ("Kalibrierfirma GmbH", 1957)
    assert str(page.saved.valid_until) == "1959-10-22"


def test_hybrid_follows_the_instrument_and_what_was_typed_stays(lab):
    page = EntryPage(lab, ranges=[{"lower": "200", "upper": "600", "unit": "K"}], serial="77")
    page.press("read", source=example("dcclib_valid_v3.3.0.xml"), number="Mine")
    assert "the file says “1234”" in page.text and "serial number 77" in page.text
    assert page.save("nominal unit limits")[0] == "306.248|K|[-0.23, 0.23]"
    assert page.saved.number == "Mine"


def test_several_results_with_k_and_dof_on_each_row(lab):
    def table(errors):
        return (
            "<list>"
            + quantity("basic_nominalValue", "1 1.0E1", r"\volt")
            + quantity("basic_measurementError", errors, r"\micro\volt", "5.0 12", "2.00 2.28")
            + quantity("labcal_degreesOfFreedom", "INF 10", r"\one")
            + "</list>"
        )

    content = dcc(
        result("DC", table("9 8"), ref_type="basic_beforeAdjustment"),
        result("DC", table("1.0 -2")),
        result("AC", table("3 4")),
    )
    lines = EntryPage(lab).press("read", source=("d.xml", content))
    lines = lines.save("function before_adjustment nominal figure figure_unit expanded k dof")
    assert lines[1:5] == [
        "DC|True|10|8|µV|12|2.28|10",
        "DC|False|1|1.0|µV|5.0|2.00|",
        "DC|False|10|-2|µV|12|2.28|10",
        "AC|False|1|3|µV|5.0|2.00|",
    ]


def test_single_values_of_a_set_make_one_table(lab):
    def weight(name, nominal, mass):
        measured = quantity("basic_measuredValue", mass, r"\kilogram", "5.3E-7")
        return result(name, quantity("basic_nominalValue", nominal, r"\kilogram"), measured)

    page = EntryPage(lab).press(
        "read", source=("w.xml", dcc(weight("A", "1", "1.0000010"), weight("B", "2", "2.0000020")))
    )
    assert page.save("piece states figure expanded") == ["A|value|1.0000010|0.00000053", "B|value|2.0000020|0.00000053"]


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (b'<!DOCTYPE d [<!ENTITY e "text">]>' + dcc("&e;"), "DOCTYPE"),
        (b'<!DOCTYPE d SYSTEM "absent.dtd">' + dcc(), "DOCTYPE"),
        (dcc()[:-9], "damaged at line 1"),
        (b"<a>" * 2000, "damaged"),
        (b"<a/>", "not a Digital Calibration Certificate"),
        (b"<a/>" * 500_001, "XML tags"),
        (dcc(version="2.4.0"), "2.4.0"),
        (dcc(), "no results"),
        (dcc(result("R", quantity("a", "1,5", r"\volt"))), "“1,5”"),
        (dcc(result("R", quantity("a", "1", r"\furlong"))), "not a D-SI unit"),
        (dcc(result("R", quantity("a", "1 2 3", r"\volt", "1 2"))), "has 2 entries"),
        (dcc(result("R", quantity("a", "1 " * 1001, r"\volt"))), "more than 1000"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_bad_dcc_is_refused(content, reason):
    with pytest.raises(Refusal) as refusal:
        read_dcc(content)
    assert reason in str(refusal.value.message)


@pytest.mark.parametrize(
    ("unit", "string"),
    [
        ("µV", r"\micro\volt"),
        ("°C", r"\degreecelsius"),
        ("kg", r"\kilogram"),
        ("kΩ", r"\kilo\ohm"),
        ("%", r"\percent"),
        ("1", r"\one"),
        ("min", r"\minute"),
        ("1/K", r"\kelvin\tothe{-1}"),
        ("N·m", r"\newton\metre"),
        ("kg/m^3", r"\kilogram\metre\tothe{-3}"),
        ("W/(m·K)", r"\watt\metre\tothe{-1}\kelvin\tothe{-1}"),
        ("psi", "|psi"),
    ],
)
def test_units_map_both_ways(unit, string):
    assert (from_dsi(string), to_dsi(unit)) == (unit, string)


def test_other_spellings_of_units():
    assert from_dsi(r"\metre\per\second\tothe{2}") == "m/s^2"
    assert [to_dsi(unit) for unit in ("uV", "degC", "m²")] == [r"\micro\volt", r"\degreecelsius", r"\metre\tothe{2}"]
