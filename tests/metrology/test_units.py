import math

import pytest
from pytest import approx

from labcal.metrology import Refusal, conversion_factor, same_scale, size_of
from tests.metrology.budgets import quantity, refusal_of, warnings_of, y_of


@pytest.mark.parametrize(
    ("source", "target", "factor"),
    [
        ("psi", "Pa", 6894.757),
        ("lbf·in", "N.m", 0.1129848),
        ("mmHg", "Pa", 133.3224),
        ("inH2O", "Pa", 249.0889),
        ("Torr", "mbar", 1.333224),
        ("kgf/cm2", "bar", 0.980665),
        ("rpm", "Hz", 1 / 60),
        ("km/h", "m s-1", 1 / 3.6),
        ("″", "rad", 4.848137e-6),
        ("° F", "℃", 5 / 9),
        ("10⁻⁶/°C", "K^-1", 1e-6),
        ("J/kg·K", "kJ/(kg K)", 1e-3),
        ("g/100 g", "%", 1),
        ("kNm", "J", 1000),
        ("CFU/mL", "CFU/L", 1000),
    ],
)
def test_factor_matches_nist_sp_811(source, target, factor):
    assert conversion_factor(source, target) == approx(factor, rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("source", "target", "factor"),
    [("mV", "V", 1e-3), ("nm", "mm", 1e-6), ("mL", "m³", 1e-6), ("g/cm^3", "kg/m3", 1e3)],
)
def test_a_power_of_ten_is_exact(source, target, factor):
    assert conversion_factor(source, target) == factor


@pytest.mark.parametrize(
    ("source", "target"), [("pH", "H"), ("Nm", "nm"), ("%RH", "%"), ("dB", ""), ("HRC", "HRB"), ("rpm", "rad/s")]
)
def test_look_alikes_do_not_convert(source, target):
    with pytest.raises(Refusal) as caught:
        conversion_factor(source, target)
    assert caught.value.code == "unit-mismatch"


def test_only_temperatures_with_different_zeros_are_on_different_scales():
    assert [same_scale("°C", other) for other in ("degC", "K", "mK", "°F")] == [True, False, False, False]
    assert same_scale("1/°C", "1/K")
    assert same_scale("mV", "V")


@pytest.mark.parametrize(
    ("text", "size"),
    [
        ("±(0,05 % + 2 digits)", 0.007),
        ("+/- 0.05%+2mV", 0.007),
        ("8 ppm of reading + 0.5 ppm of range", 0.00009),
        ("1 % FS", 0.2),
        ("1,6% FE", 0.32),
        ("0,5 % do F.E.", 0.1),
        ("0,1 % da leitura + 3 dígitos", 0.013),
        ("5 µV/V", 0.00005),
        ("2 × 10^-6 V + 1e+3 µV", 0.001002),
        ("1 V − 1 mV", 0.999),
        ("0.25", 0.25),
        (0.25, 0.25),
    ],
)
def test_data_sheet_size_of_minus_ten_volts(text, size):
    assert size_of(text, unit="V", estimate=-10, range=20, step=0.001) == size


@pytest.mark.parametrize(
    "text", ["", "1 000 V", "1,234.5", "0.1/2", "2 × 10^-6", "nan", "1 % of range", "1 digit", "1 V +", "1e999"]
)
def test_a_size_that_could_be_misread_is_refused(text):
    with pytest.raises(Refusal) as caught:
        size_of(text, unit="V", estimate=10)
    assert caught.value.code == "invalid-budget"


def test_a_bare_ratio_is_absolute_on_a_ratio():
    assert size_of("2 ppm", unit="mg/kg", estimate=50) == 2
    assert size_of("2 % of reading", unit="mg/kg", estimate=50) == 1


def test_a_bare_percent_of_humidity_is_ambiguous():
    refusal = refusal_of(inputs={"x": quantity(50, "%RH", u="2 %")}, output={"unit": "%RH"})
    assert (refusal.code, refusal.where) == ("invalid-budget", "inputs.x.components.0.u")


def test_a_temperature_coefficient_is_relative_to_the_estimate():
    x = quantity(100, "mm", u="2 K", sensitivity="-11.5 ppm/K")
    assert y_of(inputs={"x": x}, output={"unit": "µm"}).gum.u == approx(2.3)


def test_a_root_of_a_unit_converts():
    inputs = {"x": quantity(3, "mm"), "z": quantity(4000, "µm")}
    assert y_of("y = (x^2 + z^2)^0.5", inputs, output={"unit": "cm"}).gum.value == approx(0.5)


@pytest.mark.parametrize("expression", ["exp(x)", "x + 1", "2^x", "max(x, 1)", "kelvin(x)", "x^z"])
def test_a_length_is_no_plain_number(expression):
    refusal = refusal_of(f"y = {expression}", {"x": quantity(1, "mm"), "z": quantity()}, output={"unit": "mm"})
    assert refusal.code == "unit-mismatch"
    assert "mm" in str(refusal)


def test_a_bare_zero_fits_any_unit():
    assert y_of("y = max(0, x)", {"x": quantity(2, "mm")}, output={"unit": "µm"}).gum.value == 2000


def test_sind_takes_an_angle_in_any_unit():
    assert y_of("y = sind(x)", {"x": quantity(math.pi / 6, "rad")}).gum.value == approx(0.5)


def test_labels_are_neither_converted_nor_checked():
    inputs = {"x": quantity(2, "mm", u="5 %"), "z": quantity(3, "kg [dry]", u="0 kg [dry]")}
    y = y_of("y = x + z + 1 [km]", inputs, output={"unit": "s"}, settings={"units": "labels"})
    assert (y.gum.value, y.gum.u, y.unit) == (6, approx(0.1), "s")


@pytest.mark.parametrize(("unit", "settings"), [("mm", {"units": "labels"}), (None, {})])
def test_labels_refuse_a_size_in_another_unit(unit, settings):
    assert refusal_of(inputs={"x": quantity(2, unit, u="5 µm")}, settings=settings).code == "unit-mismatch"


def test_percent_without_any_input_unit_is_only_a_label():
    assert y_of(output={"unit": "%"}).gum.value == 1
    assert warnings_of(output={"unit": "%"}) == ["unit-is-label"]


@pytest.mark.parametrize(
    ("model", "x", "unit"),
    [
        ("y = x", quantity(68, "°F"), "°C"),
        ("y = 1 / (2 * x)", quantity(20, "°C"), "1/K"),
        ("y = x^-1", quantity(20, "°C"), "1/K"),
        ("y = celsius(x)", quantity(68, "°F"), "°C"),
        ("y = x", quantity("293.15 K", "°C"), "°C"),
    ],
)
def test_doubtful_temperature_scale_is_warned_of(model, x, unit):
    assert warnings_of(model, {"x": x}, output={"unit": unit}) == ["temperature-scale"]


def test_kelvin_knows_that_a_corrected_fahrenheit_reading_is_fahrenheit():
    inputs = {"d": quantity(1, "K"), "x": quantity(32, "°F")}
    assert y_of("y = kelvin(d + x)", inputs, output={"unit": "K"}).gum.value == approx(274.15)
