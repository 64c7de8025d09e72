"""What stops a standard from being used."""

import pytest
from django.core.exceptions import ValidationError

from labcal.instruments.models import Withdrawal
from labcal.instruments.services import save_instrument, set_withdrawal
from labcal.runs.services.workflow import submit_run
from labcal.traceability.services import void_calibration
from tests.laboratory import days_ago, voltmeter_definition
from tests.traceability.chains import Resistors

pytestmark = pytest.mark.usefixtures("blank_documents")


def withdraw(lab, since, until):
    set_withdrawal(Withdrawal(instrument=lab.calibrator, since=since, until=until), reason="Repair", by=lab.quality)


def refused(lab, run, cause):
    lab.evaluate(run)
    with pytest.raises(ValidationError, match=cause):
        submit_run(run, by=lab.technician)


def test_standard_is_judged_on_the_runs_date(lab):
    withdraw(lab, days_ago(20), days_ago(10))
    refused(lab, lab.measured(ago=15), f"CAL-1 was out of service on this run's date, since {days_ago(20)}")
    assert [lab.submitted(ago=ago).state for ago in (21, 10)] == ["submitted", "submitted"]


def test_standard_put_back_in_service_is_usable_again(lab):
    withdraw(lab, days_ago(20), None)
    refused(lab, lab.measured(), "out of service")
    lab.calibrator.status = "active"
    save_instrument(lab.calibrator, list(lab.calibrator.ranges.all()), by=lab.quality)
    assert lab.submitted().state == "submitted"
    refused(lab, lab.measured(ago=5), "out of service")


def test_point_beyond_the_standards_range_blocks_submission(lab):
    small = lab.standard("SMALL", ranges=[{"lower": "0", "upper": "5", "unit": "V"}])
    lab.calibrate(small, [("1", "1", "0.1"), ("10", "10", "0.1")])
    refused(lab, lab.measured(standards={"source": small}), "SMALL has no range that holds 10")


def test_point_beyond_the_certificate_blocks_submission(lab):
    revision = lab.procedure(voltmeter_definition(points=["0.5", "10"]))
    refused(lab, lab.measured(revision=revision), "does not extrapolate")


def test_message_names_the_broken_link_two_levels_up(lab):
    resistors = Resistors(lab)
    working = resistors.calibrated("WORK", resistors.calibrated("MIDDLE", resistors.reference))
    outside = resistors.reference.calibrations.get()
    void_calibration(outside, reason="It is another resistor's", by=lab.quality)
    run = lab.measured(**resistors.job(resistors.customers(), working))
    refused(lab, run, f"chain of standard WORK is broken at certificate {outside.number} of REF: its record was voided")


def test_chain_that_reaches_no_outside_laboratory_is_refused(lab):
    resistors = Resistors(lab)
    working = resistors.calibrated("WORK", resistors.reference)
    working.calibrations.get().rests_on.clear()
    refused(lab, lab.measured(**resistors.job(resistors.customers(), working)), "does not reach an outside laboratory")


def test_chain_cannot_loop(lab):
    resistors = Resistors(lab)
    working = resistors.calibrated("WORK", resistors.calibrated("MIDDLE", resistors.reference))
    refused(lab, lab.measured(**resistors.job(resistors.reference, working)), "of REF: .* a chain cannot loop")


def test_alternating_voltage_never_stands_in_for_direct(lab):
    source = lab.standard("AC")
    lab.calibrate(source, [("1", "1", "0.1"), ("10", "10", "0.1")], function="Tensão alternada")
    refused(lab, lab.measured(standards={"source": source}), "no lines for “DC voltage”")


def test_corrections_entered_as_values_are_refused(lab):
    with pytest.raises(ValidationError, match="If these are corrections"):
        lab.calibrate(lab.standard("S"), [("1", "0.0001", "0.0002"), ("10", "0.001", "0.001")])
