import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from labcal.procedures import services
from labcal.procedures.checks import faults
from tests.laboratory import VOLTMETER_BUDGET, voltmeter_definition


def test_approved_revision_is_frozen(lab):
    with pytest.raises(ValidationError, match="Approved"):
        services.edit_draft(lab.voltmeter_procedure, voltmeter_definition(points=["5"]), by=lab.technician)


def test_new_revision_retires_the_old_one_and_runs_keep_theirs(lab):
    first, run = lab.voltmeter_procedure, lab.evaluated()
    second = services.revise(first.procedure, by=lab.technician)
    services.edit_draft(second, voltmeter_definition(points=["5"]), by=lab.technician)
    lab.approve(second)

    first.reload()
    run.refresh_from_db()
    assert (first.state, second.state, second.number, run.revision) == ("retired", "approved", 2, first)
    with pytest.raises(ValidationError, match="not approved"):
        lab.start(revision=first)


def test_only_another_quality_manager_approves(lab):
    revision = lab.draft(voltmeter_definition())
    services.edit_draft(revision, voltmeter_definition(points=["5"]), by=lab.quality)
    services.send_for_review(revision, by=lab.technician)
    with pytest.raises(PermissionDenied):
        services.approve_revision(revision, by=lab.signatory)
    with pytest.raises(ValidationError, match="your own work"):
        services.approve_revision(revision, by=lab.quality)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"output": "X"}, "no output named X"),
        ({"unit": "kg"}, "does not convert"),
        ({"indication": "nothing"}, "no input or output named nothing"),
        ({"standard": {"standard": "other"}}, "does not list"),
        ({"standard": {"at": "V_ref"}}, "no standard gives"),
        ({"budget": ""}, "The budget is empty"),
        ({"curve": 2}, "needs more points"),
        ({"tolerance": "budget", "budget": VOLTMETER_BUDGET.replace("tolerance", "# ")}, "gives E none"),
        ({"sources": {}}, "No input comes from readings"),
        ({"budget": VOLTMETER_BUDGET + "lower = 50\nupper = 60\n"}, "cannot have lower, upper"),
    ],
)
def test_definition_that_cannot_run_is_refused_with_its_cause(changes, cause):
    assert any(cause in fault for fault in faults(voltmeter_definition(**changes)))


def test_point_too_long_to_write_out_is_refused():
    with pytest.raises(ValueError, match="80 digits"):
        voltmeter_definition(points=["1e999999"])
