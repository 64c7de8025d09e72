"""What a standard gives at a point, in each way that it can be set up."""

import math
from decimal import Decimal
from itertools import combinations

import pytest
from django.core.exceptions import ValidationError
from hypothesis import given, settings
from hypothesis import strategies as st

from labcal.traceability.lookup import Place
from labcal.traceability.pieces import combination
from labcal.traceability.standards import StandardOnDay
from tests.laboratory import VOLTMETER_RANGE, days_ago, lines_of, voltmeter_definition

pytestmark = pytest.mark.usefixtures("blank_documents")


def at(standard, value, unit="V", *, ago=0, function="DC voltage", wanted=None, **options):
    return StandardOnDay(standard, days_ago(ago)).at(Place(function, Decimal(value), unit), wanted or unit, **options)


def standard_with(lab, lookup, rows, *, ranges=(), **columns):
    standard = lab.standard("S", lookup=lookup, ranges=ranges)
    lab.calibrate(standard, rows, **columns)
    return standard


@pytest.mark.parametrize(
    ("states", "figure", "unit"), [("value", "10.002", "V"), ("correction", "2", "mV"), ("error", "-2000", "µV")]
)
def test_value_correction_and_error_say_the_same(lab, states, figure, unit):
    standard = standard_with(lab, "exact", [("10", figure, "100 ppm")], states=states, figure_unit=unit, dof="12")
    result = at(standard, "10000", "mV", wanted="V")
    assert result.estimate == Decimal("10.002")
    assert at(standard, "10", wanted="mV", as_correction=True).estimate == 2
    assert [result.components[0][key] for key in ("expanded", "k", "dof")] == pytest.approx([1.0002e-3, 2, 12])


def test_calibration_in_force_on_the_day_is_used(lab):
    standard = standard_with(lab, "exact", [("10", "10.001", "0.1")], ago=300)
    lab.calibrate(standard, [("10", "10.005", "0.1")], ago=50)
    assert [at(standard, "10", ago=ago).estimate for ago in (51, 50)] == [Decimal("10.001"), Decimal("10.005")]


def test_exact_standard_refuses_other_points(lab):
    with pytest.raises(ValidationError, match="not one of its points"):
        at(lab.calibrator, "5")


def test_interpolation_is_linear_and_carries_the_curvature(lab):
    rows = [(str(x), str(x * x), u) for x, u in ((0, "1"), (4, "3"), (10, "9"))]
    result = at(standard_with(lab, "interpolate", rows, states="correction", figure_unit="mV"), "1", wanted="mV")
    # The corrections are x², so the chord gives 4 where the truth is 1.
    assert result.estimate == 1004
    assert result.components[0]["u"] == pytest.approx((0.75 * 1 + 0.25 * 3) / 2)
    assert result.components[1]["half_width"] == pytest.approx(3)


@pytest.mark.parametrize("lookup", ["interpolate", "fit"])
def test_nothing_is_extrapolated(lab, lookup):
    standard = standard_with(lab, lookup, [(x, x, "0.1") for x in ("1", "2", "3")])
    with pytest.raises(ValidationError, match=r"covers 1 to 3.*V, and labcal does not extrapolate"):
        at(standard, "3.001")


def test_fitted_curve_matches_gum_h3(lab):
    readings = [
        "21.521",
        "22.012",
        "22.512",
        "23.003",
        "23.507",
        "23.999",
        "24.513",
        "25.002",
        "25.503",
        "26.010",
        "26.511",
    ]
    corrections = [
        "-0.171",
        "-0.169",
        "-0.166",
        "-0.159",
        "-0.164",
        "-0.165",
        "-0.156",
        "-0.157",
        "-0.159",
        "-0.161",
        "-0.160",
    ]
    rows = [(t, b, "0.01") for t, b in zip(readings, corrections, strict=True)]
    standard = standard_with(lab, "fit", rows, unit="°C", states="correction")
    centre, end = (at(standard, t, "°C", as_correction=True) for t in ("24.0085", "26.511"))

    assert (float(centre.estimate), float(end.estimate)) == pytest.approx((-0.1625, -0.1570), abs=5e-5)
    assert (centre.components[1]["u"], centre.components[1]["dof"]) == pytest.approx((0.0011, 9), abs=5e-5)
    # H.3.5: about the mean temperature the intercept and the slope are uncorrelated.
    assert end.components[1]["u"] == pytest.approx(math.hypot(0.00105, 0.00067 * 2.5025), abs=2e-5)


def test_pieces_of_a_set_add_up_with_their_uncertainties(lab):
    pieces = {"1.005": "10", "1.2": "-20", "2": "30", "20": "40", "25": "50"}
    rows = [(nominal, deviation, "60") for nominal, deviation in pieces.items()]
    standard = standard_with(lab, "set", rows, unit="mm", states="correction", figure_unit="nm")
    result = at(standard, "22.205", "mm")

    assert (result.pieces, result.estimate) == (["20 mm", "1.2 mm", "1.005 mm"], Decimal("22.205030"))
    assert result.components[0]["u"] == pytest.approx(3 * 30e-6)
    with pytest.raises(ValidationError, match="no combination"):
        at(standard, "40", "mm")


@settings(derandomize=True, database=None, deadline=None)
@given(st.lists(st.integers(1, 60), min_size=1, max_size=8), st.integers(1, 150))
def test_combination_is_as_short_as_a_search_of_all(tenths, target):
    subsets = (subset for count in range(1, 9) for subset in combinations(tenths, count))
    shortest = next((len(subset) for subset in subsets if sum(subset) == target), None)
    chosen = combination([Decimal(each) / 10 for each in tenths], Decimal(target) / 10)
    assert (chosen and len(set(chosen))) == shortest
    assert chosen is None or sum(tenths[index] for index in chosen) == target


def test_full_set_of_gauge_blocks_combines():
    steps = [("1.001", "0.001", 9), ("1.01", "0.01", 49), ("0.5", "0.5", 49), ("25", "25", 4), ("1.0005", "0", 1)]
    blocks = [Decimal(first) + Decimal(step) * index for first, step, count in steps for index in range(count)]
    chosen = combination(blocks, Decimal("138.7635"))
    assert (sum(blocks[index] for index in chosen), len(chosen)) == (Decimal("138.7635"), 6)


def test_within_specification_there_is_no_correction(lab):
    standard = standard_with(lab, "specification", [("10", "10.005", "0.001")], ranges=[VOLTMETER_RANGE])
    result = at(standard, "7")
    assert (result.estimate, [each["half_width"] for each in result.components]) == (7, [pytest.approx(0.010)])

    lab.calibrate(standard, [("10", "10.05", "0.001")], ago=5)
    with pytest.raises(ValidationError, match="outside its specification"):
        at(standard, "7")


def test_functions_and_ranges_are_never_mixed(lab):
    rows = [
        ("1", "1.001", "0.1", {"function": "DC voltage", "full_scale": "1"}),
        ("1", "1.002", "0.1", {"function": "DC voltage", "full_scale": "10"}),
        ("1", "1.003", "0.1", {"function": "AC voltage"}),
    ]
    standard = standard_with(lab, "exact", rows)
    assert [at(standard, "1", function=name).estimate for name in ("DC voltage", "ac voltage")] == [
        Decimal("1.001"),
        Decimal("1.003"),
    ]
    with pytest.raises(ValidationError, match="no lines for “Voltage”"):
        at(standard, "1", function="Voltage")


def test_value_in_kelvin_is_not_taken_for_celsius(lab):
    standard = standard_with(lab, "exact", [("20", "293.16", "0.01")], unit="°C", figure_unit="K")
    with pytest.raises(ValidationError, match="it is in K, and the procedure needs °C"):
        at(standard, "20", "°C")


def test_drift_without_history_is_the_calibrations_uncertainty(lab):
    line = lines_of(lab.evaluated(revision=lab.procedure(voltmeter_definition({"drift": True}))))[1]
    drift = next(row for row in line.output["gum"]["budget"] if row["component"].startswith("Drift"))
    assert (drift["contribution"], drift["distribution"]) == (pytest.approx(1.0 / math.sqrt(3)), "rectangular")


def test_drift_is_the_largest_change_from_as_left_to_as_found(lab):
    standard = standard_with(lab, "exact", [("10", "10.000", "0.1")], ago=700)
    lab.calibrate(standard, [("10", "10.003", "0.1", {"before_adjustment": True}), ("10", "9.990", "0.1")], ago=500)
    lab.calibrate(standard, [("10", "9.992", "0.1")], ago=300)
    assert at(standard, "10", ago=200).components[1]["half_width"] == pytest.approx(0.003)
    assert at(standard, "10").components[1]["half_width"] == pytest.approx(0.003 * 300 / 200)


def test_meter_calibrated_here_corrects_the_next_run(lab):
    meter = lab.standard("METER")
    lab.issued(meter, decision="none")
    # It read 10.020 V where the truth was 10.001 V.
    assert at(meter, "10", as_correction=True).estimate == Decimal("-0.019")


def test_two_calibrations_days_apart_are_no_rate_of_drift(lab):
    standard = standard_with(lab, "exact", [("10", "10.000", "0.002")], ago=302)
    lab.calibrate(standard, [("10", "10.001", "0.002")], ago=300)
    assert at(standard, "10").components[1]["half_width"] == pytest.approx(0.002)
