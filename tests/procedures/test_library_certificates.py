"""Each procedure of the library, to its certificate. The figures are worked out here from the components' sizes."""

from math import hypot, sqrt
from statistics import stdev

import numpy as np
import pytest

from labcal.procedures.library import library
from labcal.runs.curves import curve_of
from labcal.runs.results import sections
from tests.certificates.proof.files import assert_proves_itself
from tests.documents import text_of
from tests.laboratory import lines_of


def span(lower, upper, unit, resolution="", specification="", function=""):
    names = ("lower", "upper", "unit", "resolution", "specification", "function")
    return dict(zip(names, (lower, upper, unit, resolution, specification, function), strict=True))


def rectangles(*half_widths):
    return hypot(*half_widths) / sqrt(3)


def inherited(expanded):
    """A certificate at k = 2, and the drift of a standard without history: a rectangle of the same U."""
    return hypot(expanded / 2, rectangles(expanded))


def scatter(readings):
    values = [float(each) for each in readings.split()]
    return stdev(values) / sqrt(len(values))


@pytest.fixture
def standard(lab):
    def calibrated(kind, rows, unit, *, lookup="set", ranges=(), **columns):
        instrument = lab.standard(kind.upper(), kind, lookup=lookup, ranges=ranges, description=kind.capitalize())
        lab.calibrate(instrument, rows, unit=unit, **columns)
        return instrument

    return calibrated


@pytest.fixture
def certify(lab):
    def to_certificate(name, ranges, standards, readings, temperature, **conditions):
        revision = lab.procedure(library()[name].definition)
        assert not revision.acceptances.exists()
        certificate = lab.issued(
            lab.instrument(ranges, description=name.replace("-", " ").capitalize()),
            revision,
            standards=standards,
            readings=readings,
            circumstances={"temperature": temperature, "humidity": "50", **conditions},
            decision="simple" if ranges[0]["specification"] else "none",
        )
        text, lines = text_of(certificate.file.content).replace(" ", ""), lines_of(certificate.run)
        for line in lines:
            assert line.reported["U"] in text
            assert line.reported["value"].lstrip("-") in text
        assert_proves_itself(lab, certificate)
        return certificate.run, lines

    return to_certificate


def assert_result(line, value, u):
    gum = line.output["gum"]
    assert gum["value"] == pytest.approx(value, abs=u / 1000)
    assert gum["u"] == pytest.approx(u, rel=1e-3)
    assert float(line.reported["value"]) == pytest.approx(value, abs=u / 5)
    assert 1.6 * u < float(line.reported["U"]) < 3.2 * u


def test_set_of_gauge_blocks(certify, standard):
    blocks = standard("gauge block", [("10", "9.99997", "0.03 µm"), ("100", "100.00008", "0.06 µm")], "mm")
    d = ["0.07 0.06 0.08 0.07 0.07", "-0.21 -0.19 -0.22 -0.20 -0.18"]
    pieces = [span(each, each, "mm", specification="0.2 µm + 4 µm/m") for each in ("10", "100")]
    _, lines = certify("gauge-block", pieces, {"reference": blocks}, {"d": d}, "20.2")
    comparator = rectangles(0.005, 0.015 + 0.002 * 0.2, 0.0002 * 0.2, 0.005, 0.007)
    thermal = 100_000 * hypot(rectangles(11.5e-6 * 0.05), 0.2 * 2e-6 / sqrt(6))
    assert_result(lines[1], 0.08 - 0.2, hypot(inherited(0.06), scatter(d[1]), comparator, thermal))
    assert lines[0].output["gum"]["value"] == pytest.approx(-0.03 + 0.07)


def test_caliper_on_stacked_blocks(certify, standard):
    blocks = standard("gauge block", [(each, f"{each}.0002", "0.2 µm") for each in ("20", "30", "40", "100")], "mm")
    read = [f"{each}.00 {each}.01 {each}.01 {each}.02 {each}.01" for each in (30, 60, 90, 120, 150)]
    _, lines = certify(
        "caliper", [span("0", "150", "mm", "0.01", "0.03 mm")], {"blocks": blocks}, {"l_ind": read}, "21"
    )
    thermal = 150 * hypot(rectangles(11.5e-6), 2e-6 / sqrt(6))
    u = hypot(inherited(3 * 0.0002), scatter(read[4]), rectangles(0.005, 150 * 14e-6, 0.005, 0.005), thermal)
    assert_result(lines[4], 0.01 - 3 * 0.0002, u)


def test_set_of_weights_in_thin_air(certify, standard):
    weights = standard("weight", [("1", "1.000004", "0.01 mg"), ("200", "200.00005", "0.1 mg")], "g")
    balance = standard("balance", [("200", "200", "0.2 mg")], "g", ranges=[span("0", "220", "g", "0.00001")])
    d = ["0.02 0.03 0.02 0.01 0.02", "0.34 0.31 0.35 0.33 0.32"]
    pieces = [span("1", "1", "g", specification="0.1 mg"), span("200", "200", "g", specification="1 mg")]
    _, lines = certify("weight", pieces, {"reference": weights, "comparator": balance}, {"d": d}, "20", pressure="900")
    # Moist air as two ideal gases; water's saturation pressure at 20 °C is 2339 Pa.
    air = ((90_000 - 1170) * 0.028965 + 1170 * 0.018015) / (8.31446 * 293.15) / 0.9996
    lift = 200_000 * (air - 1.2)
    buoyancy = lift * hypot(70 / 7950**2, rectangles(30) / 8000**2)
    weighing = hypot(scatter(d[1]), 0.01 / sqrt(6), rectangles(0.00033, 0.01, 0.02))
    assert_result(lines[1], 0.05 + 0.33 + lift * (1 / 7950 - 1 / 8000), hypot(inherited(0.1), weighing, buoyancy))


def test_balance_on_combined_weights(certify, standard):
    weights = standard("weight", [(each, f"{each}.00003", "0.05 mg") for each in ("20", "50", "100", "200")], "g")
    read = [" ".join(f"{each}.000{digit}" for digit in "21232") for each in (20, 50, 100, 150, 200)]
    _, lines = certify("balance", [span("0", "200", "g", "0.0001", "1 mg")], {"weights": weights}, {"I": read}, "22")
    limits = rectangles(5e-5, 5e-5, 5e-5 + 150 * 0.5e-6, 150e-6, 150 * 0.4e-6)
    assert_result(lines[3], 0.0002 - 2 * 0.00003, hypot(inherited(2 * 5e-5), scatter(read[3]), limits))


def test_multimeter_in_three_functions(lab, certify):
    functions = [("DC voltage", "-4", "4", "V", "0.001"), ("DC current", "-40", "40", "mA", "0.01")]
    functions.append(("Resistance", "0", "400", "Ω", "0.1"))
    calibrator = lab.standard("CAL", lookup="interpolate", ranges=())
    rows = [
        (end, end, f"{float(step) / 10:g}", {"function": name, "unit": unit})
        for name, *ends, unit, step in functions
        for end in ends
    ]
    lab.calibrate(calibrator, rows)
    ranges = [span(low, high, unit, step, "0.1 % + 2 digits", name) for name, low, high, unit, step in functions]
    shown = {"V_ind": "-3.601 0.400 2.001 3.602", "I_ind": "-36.02 4.00 20.01 36.03", "R_ind": "40.0 200.1 360.3"}
    order = [(name, text) for name, texts in shown.items() for text in texts.split()]
    readings = {name: [f"{text} " * 5 if own == name else "" for own, text in order] for name in shown}
    run, lines = certify("multimeter", ranges, {"calibrator": calibrator}, readings, "23")
    assert [each.function.name for each in sections(run.load_points())] == [each[0] for each in functions]
    assert_result(lines[3], 2, hypot(inherited(0.1), rectangles(0.5, 3600 * 6e-6, 0.002)))
    assert_result(lines[4], -20, hypot(inherited(1), rectangles(5, 36_000 * 20e-6, 0.005 + 36_000 * 5e-6)))
    assert_result(lines[10], 0.3, hypot(inherited(0.01), rectangles(0.05, 360 * 10e-6, 0.005)))


def test_resistor(certify, standard):
    reference = standard("resistor", [("10", "9.99997", "0.00003")], "kΩ", lookup="exact")
    r = "1.0000105 1.0000112 1.0000098 1.0000107 1.0000103"
    _, [line] = certify(
        "resistor", [span("10", "10", "kΩ", "", "0.01 %")], {"reference": reference}, {"r": [r]}, "23.5"
    )
    relative = hypot(inherited(3e-6), scatter(r), 1e-7 / sqrt(6), rectangles(1e-6, 5e-7, 0.5 * 3e-6, 1e-6))
    assert_result(line, 9999.97 * 1.0000105, 10_000 * relative)


def test_thermometer_with_its_line(certify, standard):
    rows, ranges = [("-10", "0.004", "0.02"), ("110", "-0.020", "0.02")], [span("-10", "110", "°C", "0.001")]
    reference = standard("thermometer", rows, "°C", lookup="interpolate", ranges=ranges, states="correction")
    points, shown = np.array([0, 25, 50, 75, 100]), ["0.04", "25.07", "50.12", "75.14", "100.20"]
    t_ref = [" ".join(f"{each}.{digits:03}" for digits in (10, 12, 8, 11, 9)) for each in points]
    readings = {"t_ref": t_ref, "t_ind": [f"{each} " * 5 for each in shown]}
    run, lines = certify(
        "thermometer", [span("0", "100", "°C", "0.01", "0.3 °C")], {"reference": reference}, readings, "23"
    )
    x, bath = np.array(shown, dtype=float), points + 0.01
    corrections = bath + 0.004 - 0.0002 * (bath + 10) - x
    limits = rectangles(0.0005, 0.01, 0.02, 0.005 + 0.005, 0.005)
    assert_result(lines[2], corrections[2], hypot(inherited(0.02), scatter(t_ref[2]), limits))
    curve = curve_of(sections(run.load_points())[0])
    assert [curve.at(each) for each in x] == pytest.approx(np.polyval(np.polyfit(x, corrections, 1), x), abs=5e-4)


def test_compound_pressure_gauge_with_hysteresis_on_both_sides_of_zero(certify, standard):
    rows, ranges = [("-1", "-1", "0.001"), ("5", "5", "0.001")], [span("-1", "5", "bar", "0.0001")]
    reference = standard("pressure standard", rows, "bar", lookup="interpolate", ranges=ranges)
    up = ["-0.99 -0.99 -0.99", "-0.01 -0.01 -0.01", *(f"{each}.01 {each}.02 {each}.00" for each in range(1, 5))]
    down = ["-0.98 -0.98 -0.98", "0.01 0.01 0.01", *(f"{each}.04 " * 3 for each in range(1, 5))]
    gauge, readings = [span("-1", "4", "bar", "0.01", "1.6 % of range")], {"p_up": up, "p_down": down}
    _, lines = certify("pressure-gauge", gauge, {"reference": reference}, readings, "21")
    assert [float(line.column("h")) for line in lines] == [0.01, 0.02, 0.03, 0.03, 0.03, 0.03]
    assert_result(lines[1], 0, hypot(inherited(0.001), rectangles(0.005, 0.01, 0.00005)))
    limits = rectangles(0.005, 0.015, 0.00005, 3 * 5e-5, 4 * 1.19 * 9.81 * 0.02e-5)
    assert_result(lines[4], 0.025, hypot(inherited(0.001), scatter(up[4]) / 2, limits))
    assert float(lines[4].indication) == pytest.approx(3.025)


def test_torque_wrench(certify, standard):
    rows, ranges = [("10", "0.01", "0.1"), ("110", "0.06", "0.1")], [span("0", "110", "N·m", "0.01")]
    transducer = standard("torque transducer", rows, "N·m", lookup="interpolate", ranges=ranges, states="correction")
    read = ["19.71 19.84 19.66 19.79 19.75", "59.3 59.5 59.2 59.6 59.4", "98.74 99.02 98.61 98.93 98.80"]
    wrench = [span("0", "100", "N·m", "0.5", "4 %")]
    _, lines = certify("torque-wrench", wrench, {"transducer": transducer}, {"T_ref": read}, "23")
    u = hypot(inherited(0.1), scatter(read[1]), rectangles(0.25, 0.005, 0.18, 0.12, 0.03))
    assert_result(lines[1], 60 - (59.4 + 0.01 + 0.0005 * 49.4), u)
