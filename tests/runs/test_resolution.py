"""Expected figures are worked out here from the readings and the certificate of `Lab.calibrator`."""

import math
import tomllib

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from labcal.instruments.services import save_instrument
from labcal.metrology import evaluate
from labcal.runs.readiness import Readiness
from labcal.runs.services import setup, workflow
from tests.laboratory import VOLTMETER_BUDGET, VOLTMETER_RANGE, VOLTMETER_READINGS, lines_of, voltmeter_definition

pytestmark = pytest.mark.usefixtures("blank_documents")


def test_figures_come_from_the_records_and_never_from_the_samples(lab):
    one_volt, ten_volts = lines_of(lab.evaluated())

    assert one_volt.output["gum"]["value"] == pytest.approx(1002 - 1000.1)
    assert one_volt.output["gum"]["u"] == pytest.approx(math.sqrt(1 / 3 + 1 / 12 + 0.1**2))
    assert (one_volt.reference, one_volt.indication, one_volt.difference) == ("1.0001", "1.0020", "1.9")
    assert one_volt.output["conformity"]["tolerance"] == pytest.approx([-4, 4])
    assert ten_volts.output["conformity"]["tolerance"] == pytest.approx([-13, 13])
    assert (one_volt.verdict, ten_volts.verdict) == ("pass", "fail")


def test_downloaded_budget_gives_the_stored_result_again(lab):
    line = lines_of(lab.evaluated())[0]
    budget = lab.client(lab.quality).get(reverse("point_budget", args=[line.point.run_id, line.point.pk])).text
    assert line.output["monte_carlo"]["trials"] == 20000
    assert evaluate(tomllib.loads(budget)).to_dict() == line.evaluation.result


def test_no_verdict_where_no_statement_was_agreed(lab):
    assert [line.verdict for line in lines_of(lab.evaluated(decision="none"))] == [None, None]


def test_agreed_specification_and_rule_replace_the_instruments(lab):
    line = lines_of(lab.evaluated(decision="iso-14253", specification="2.5 mV"))[0]
    band = 0.83 * line.output["gum"]["U"]
    assert line.output["conformity"]["acceptance"] == pytest.approx([-2.5 + band, 2.5 - band])
    assert line.verdict == "fail"


@pytest.mark.parametrize(
    ("missing", "cause"), [("resolution", "needs the resolution"), ("specification", "no specification")]
)
def test_missing_figure_of_the_instrument_is_never_filled_from_the_sample(lab, missing, cause):
    instrument = lab.instrument([VOLTMETER_RANGE | {"specification": "5 mV", missing: ""}])
    readiness = Readiness(lab.measured(instrument))
    assert readiness.to_evaluate == []
    assert any(cause in gap for gap in readiness.gaps())


def test_changed_reading_makes_only_its_point_stale(lab):
    run = lab.evaluated()
    kept = lines_of(run)[1].evaluation
    lab.enter(run, {"V_ind": ["1.001 1.002 1.004", VOLTMETER_READINGS["V_ind"][1]]}, reason="Misread")
    with pytest.raises(ValidationError, match="not evaluated"):
        workflow.submit_run(run, by=lab.technician)

    lab.evaluate(run)
    first, second = lines_of(run)
    assert (first.point.evaluations.count(), second.evaluation) == (2, kept)
    workflow.submit_run(run, by=lab.technician)


def test_editing_the_instrument_never_changes_an_issued_result(lab):
    run = lab.issued().run
    changed = run.instrument.ranges.get()
    changed.specification, changed.upper = "1 V", "20"
    save_instrument(run.instrument, [changed], by=lab.technician)
    line = lines_of(run)[1]
    assert (line.verdict, line.range) == ("fail", "0 to 10\u00a0V")


def test_points_follow_the_ranges_in_the_procedures_unit(lab):
    ranges = [
        {"lower": "-200", "upper": "200", "unit": "mV"},
        {"lower": "2", "upper": "12", "unit": "V"},
        {"lower": "0", "upper": "1", "unit": "A"},
    ]
    revision = lab.procedure(voltmeter_definition(points=["0.15", "500"], percent_of_range=["-50", "10"]))
    run = lab.start(lab.instrument(ranges), revision)
    assert [(point.range.upper, point.nominal) for point in run.points.all()] == [
        ("200", "0.15"),
        ("200", "-0.1"),
        ("200", "0.02"),
        ("12", "3"),
    ]


def test_instrument_that_the_procedure_cannot_measure_is_refused(lab):
    with pytest.raises(ValidationError, match=r"no range that this procedure measures: DC voltage \(V\)"):
        lab.start(lab.instrument([{"lower": "0", "upper": "1", "unit": "kg"}]))


def test_points_can_be_added_and_empty_ones_removed(lab):
    run = lab.measured()
    setup.add_point(run, 0, "as-found", "5", by=lab.technician)
    with pytest.raises(ValidationError, match="already has"):
        setup.add_point(run, 0, "as-found", "5.0", by=lab.technician)
    with pytest.raises(ValidationError, match="no range that holds"):
        setup.add_point(run, 0, "as-found", "11", by=lab.technician)
    assert run.points.count() == 3
    setup.remove_empty_points(run, by=lab.technician)
    assert [point.nominal for point in run.points.all()] == ["1", "10"]


def test_point_from_another_unit_is_cut_short_and_stays_on_its_range(lab):
    budget = VOLTMETER_BUDGET.replace('"V"', '"bar"').replace('"mV"', '"mbar"')
    revision = lab.procedure(voltmeter_definition(unit="bar", budget=budget, points=[]))
    run = lab.start(lab.instrument([{"lower": "0", "upper": "100", "unit": "psi"}]), revision)
    # 1 psi is 6894.757 293 Pa.
    assert [point.nominal for point in run.points.all()] == ["6.89475729"]
