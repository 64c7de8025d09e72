from math import sqrt

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from labcal.runs import integrity
from labcal.runs.models import Reading
from labcal.runs.readiness import Readiness
from labcal.runs.services import omitting, setup, workflow
from labcal.runs.services.amending import copy_for_amendment
from tests.documents import text_of
from tests.laboratory import VOLTMETER_BUDGET, lines_of, voltmeter_definition


def leave(lab, run, *repeats, reason="Lead came loose"):
    point = run.load_points()[0]
    chosen = [each.pk for each in point.current_readings if each.repeat in repeats and each.input == "V_ind"]
    omitting.leave_readings_out(run, point, chosen, reason=reason, by=lab.technician)


def inputs(run):
    return Readiness(run).points[0].resolved.budget["inputs"]


def test_reading_left_out_needs_a_reason_stays_on_record_and_can_come_back(lab):
    run = lab.measured()
    with pytest.raises(ValidationError, match="Say why"):
        leave(lab, run, 3, reason=" ")
    with pytest.raises(ValidationError, match="Too few"):
        leave(lab, run, 2, 3)
    leave(lab, run, 3)
    assert inputs(run)["V_ind"]["readings"] == [1.001, 1.002]
    page = lab.client(lab.signatory).get(run.get_absolute_url()).text
    assert all(words in page for words in ("Left out", "1.003", "Lead came loose"))
    leave(lab, run, reason="It was sound")
    assert inputs(run)["V_ind"]["readings"] == [1.001, 1.002, 1.003]
    assert list(integrity.readings()) == []


@pytest.mark.parametrize(("more", "dof"), [(", dof = 40", 40), ("", 2)])
def test_known_s_is_divided_by_the_readings_that_remain(lab, more, dof):
    pooled = f'type_a = "none"\ncomponents = [{{ name = "Pooled", s = 0.006, n = 3{more} }}, {{ name = "Resolution"'
    budget = VOLTMETER_BUDGET.replace('components = [{ name = "Resolution"', pooled)
    run = lab.measured(revision=lab.procedure(voltmeter_definition(budget=budget)))
    leave(lab, run, 1)
    lab.evaluate(run)
    rows = [next(row for row in line.output["gum"]["budget"] if row["component"] == "Pooled") for line in lines_of(run)]
    assert [row["u"] for row in rows] == pytest.approx([0.006 / sqrt(2), 0.006 / sqrt(3)])
    assert [row["dof"] for row in rows] == [dof, dof]


def test_readings_taken_together_leave_together(lab):
    budget = VOLTMETER_BUDGET.replace('V_ref"\n', 'V_ref - z"\nsimultaneous = [["V_ind", "z"]]\n', 1)
    budget += '[inputs.z]\nunit = "V"\nreadings = [1, 3, 2]\n'
    sources = voltmeter_definition().to_document()["functions"][0]["sources"] | {
        "z": {"from": "readings", "repeats": 3}
    }
    run = lab.measured(revision=lab.procedure(voltmeter_definition(budget=budget, sources=sources)))
    lab.enter(run, {"z": ["0.001 0.002 0.004", ""]})
    leave(lab, run, 2)
    assert inputs(run)["z"]["readings"] == [0.001, 0.004]


def test_point_left_out_is_a_deviation_on_the_certificate_and_in_an_amendment(lab):
    run = lab.measured(readings={"V_ind": ["1.001 1.002 1.003", "10.02"]})
    leave(lab, run, 3)
    first, second = run.load_points()
    address = reverse("leave_out", args=[run.pk, second.pk])
    assert "Say why" in lab.client(lab.technician).post(address, {"whole": "on"}).text
    lab.client(lab.technician).post(address, {"whole": "on", "reason": "The display overloads"})
    with pytest.raises(ValidationError, match="last point"):
        omitting.leave_point_out(run, first, reason="Also", by=lab.technician)
    with pytest.raises(ValidationError, match="is left out"):
        lab.enter(run, {"V_ind": ["", "10.02 10.03"]})
    setup.remove_empty_points(run, by=lab.technician)
    lab.evaluate(run)
    workflow.submit_run(run, by=lab.technician)
    text = " ".join(text_of(bytes(lab.issue(run).file.content)).split())
    assert "the point 10 V" in text
    assert "Reason: The display overloads" in text

    run.refresh_from_db()
    copy = copy_for_amendment(run, "Wrong serial", {}, by=lab.technician)
    assert (copy.stated_deviations, Readiness(copy).obstacles()) == (run.stated_deviations, [])
    assert Reading.objects.get(point__run=copy, is_left_out=True).replaces.text == "1.003"
    assert [*integrity.readings(), *integrity.evaluations()] == []


def test_empty_points_of_the_procedure_are_stated_and_not_dropped(lab):
    run = lab.start(lab.instrument(), lab.procedure(voltmeter_definition(points=["1", "2", "10"])))
    lab.enter(run, {"V_ind": ["1.001 1.002 1.003", "", ""]})
    setup.add_point(run, 0, "as-found", "5", by=lab.technician)
    setup.add_as_left_points(run, by=lab.technician)
    client, today = lab.client(lab.technician), str(run.performed_on)
    asking = client.post(reverse("bench", args=[run.pk]), {"performed_on": today, "then": "remove-empty"}).url
    assert "required" in client.post(asking, {"reason": " "}).text
    client.post(asking, {"reason": "Not asked for"})
    assert list(run.points.values_list("nominal", "omission")) == [
        ("1", ""),
        ("2", "Not asked for"),
        ("10", "Not asked for"),
    ]
    assert "the points 2 V; 10 V, on the range" in " ".join(run.stated_deviations.split())
