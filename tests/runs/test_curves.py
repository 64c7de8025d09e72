import pytest

from labcal.runs.curves import curve_of
from labcal.runs.results import sections
from labcal.runs.tables import tables
from tests.laboratory import VOLTMETER_RANGE, voltmeter_definition


def section_of(lab, indications, **changes):
    source = lab.standard("S", lookup="interpolate")
    lab.calibrate(source, [("0", "0", "0.0002"), ("10", "10", "0.0002")])
    revision = lab.procedure(voltmeter_definition(points=["2", "4", "6", "8"], curve=1, **changes))
    readings = {"V_ind": [f"{text} {text} {text}" for text in indications]}
    run = lab.evaluated(lab.instrument([VOLTMETER_RANGE]), revision, standards={"source": source}, readings=readings)
    (section,) = sections(run.load_points())
    return section


def test_results_exactly_on_the_curve_print_no_binary_noise(lab):
    curve = curve_of(section_of(lab, ("2.001", "4.001", "6.001", "8.001")))
    assert curve.s == "0"
    assert [(float(each.value), each.u) for each in curve.coefficients] == [(1, "0"), (0, "0")]


def test_curve_and_extra_column_follow_the_results(lab):
    section = section_of(lab, ("2.001", "4.003", "6.003", "8.005"), columns=["V_ref"])
    curve = curve_of(section)

    # Errors of 1, 3, 3 and 5 mV: a slope of 12/20 mV/V through their mean, and residuals of ±0.2 and ±0.6 mV.
    assert (curve.x0, curve.s, curve.dof) == ("5", "0.63", 2)
    assert [(each.value, each.u, each.unit) for each in curve.coefficients] == [
        ("3.00", "0.32", "mV"),
        ("0.60", "0.14", "mV/V"),
    ]
    assert curve.at(7) == pytest.approx(4.2, abs=0.01)
    (table,) = tables([section])
    assert [(column.heading, cell.text) for column, cell in zip(table.columns, table.rows[0][1], strict=True)][3] == (
        "Applied voltage",
        "2.000\u00a000",
    )
