import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse

from labcal.accounts.models import Laboratory
from labcal.accounts.services import save_laboratory, save_person
from labcal.audit.models import Entry
from labcal.certificates.services import approve_and_issue
from labcal.instruments.services import save_instrument
from labcal.jobs.runner import run_until_idle
from labcal.runs.services import setup, workflow
from tests.laboratory import VOLTMETER_BUDGET, lines_of, voltmeter_definition


def test_missing_standard_blocks_submission(lab):
    with pytest.raises(ValidationError, match="No standard is chosen for “Voltage source”"):
        workflow.submit_run(lab.measured(standards={}), by=lab.technician)


def test_expired_standard_blocks_submission(lab):
    old = lab.standard("OLD-1")
    calibration = lab.calibrate(old, [("1", "1", "0.1"), ("10", "10", "0.1")], ago=400)
    with pytest.raises(ValidationError, match=f"OLD-1 was valid until {calibration.valid_until}"):
        workflow.submit_run(lab.measured(standards={"source": old}), by=lab.technician)


def test_standard_of_another_kind_is_refused(lab):
    with pytest.raises(ValidationError, match="not a standard of the kind"):
        lab.measured(standards={"source": lab.standard("W-1", kind="weight")})


def test_environment_outside_the_limits_must_be_stated_as_a_deviation(lab):
    run = lab.evaluated(circumstances={"temperature": "29"})
    with pytest.raises(ValidationError, match="outside the procedure's 20 to 26"):
        workflow.submit_run(run, by=lab.technician)
    setup.describe_run(run, {"deviations": "The room was at 29 °C."}, by=lab.technician)
    workflow.submit_run(run, by=lab.technician)


def test_returned_run_shows_the_comment_and_can_be_submitted_again(lab):
    run = lab.submitted()
    workflow.return_run(run, reason="Check the 10 V point", by=lab.signatory)
    assert "Check the 10 V point" in lab.client(lab.technician).get(run.get_absolute_url()).text
    workflow.submit_run(run, by=lab.technician)
    assert (run.state, run.return_comment) == ("submitted", "")


def test_only_a_signatory_approves(lab):
    with pytest.raises(PermissionDenied):
        approve_and_issue(lab.submitted(), by=lab.quality)


def test_own_work_is_approved_only_in_one_person_mode_and_the_trail_says_so(lab):
    lab.technician.roles.append("signatory")
    save_person(lab.technician, by=lab.admin)
    run = lab.submitted()
    with pytest.raises(ValidationError, match="your own work"):
        approve_and_issue(run, by=lab.technician)

    laboratory = Laboratory.get()
    laboratory.one_person_mode = True
    save_laboratory(laboratory, by=lab.admin)
    approve_and_issue(run, by=lab.technician)
    assert Entry.objects.about(run).last().action == "Approved own work in one-person mode"


def test_standard_withdrawn_after_submission_blocks_approval(lab):
    run = lab.submitted()
    lab.calibrator.status = "withdrawn"
    save_instrument(lab.calibrator, list(lab.calibrator.ranges.all()), by=lab.quality)
    with pytest.raises(ValidationError, match="CAL-1"):
        approve_and_issue(run, by=lab.signatory)


def test_failed_job_shows_its_cause_and_can_be_run_again(lab):
    budget = VOLTMETER_BUDGET.replace("E = V_ind - V_ref", "E = sqrt(V_ind * 1 [V]) - V_ref")
    revision = lab.procedure(voltmeter_definition(budget=budget.replace("[77, 78, 79]", "[77, 77, 77]")))
    run = lab.measured(revision=revision, readings={"V_ind": ["-1 -1 -1", "10 10 10"]})
    job = lab.evaluate(run)
    client = lab.client(lab.technician)
    page = client.get(run.get_absolute_url()).text

    assert (job.state, len(lines_of(run))) == ("failed", 1)
    assert job.cause.startswith("1\u00a0V: ")
    assert "The evaluation failed" in page
    assert "Evaluate again" in page

    lab.enter(run, {"V_ind": ["1 1 1", ""]}, reason="Leads were reversed")
    client.post(reverse("evaluate_run", args=[run.pk]))
    run_until_idle()
    assert "Every point is evaluated" in client.get(run.get_absolute_url()).text
