import pytest

from labcal.accounts.models import Laboratory, User
from labcal.accounts.services import found_laboratory
from labcal.certificates.services import approve_and_issue
from labcal.procedures.library import library
from labcal.procedures.services import copy_procedure, send_for_review
from labcal.quality.guide.steps import Guide
from tests.laboratory import PASSWORD, Lab, voltmeter_definition


def next_task(lab, number):
    """Whoever is offered it gets its page, and nobody else is offered it."""
    step = Guide().current
    assert step.number == number and step.task.people
    for person in Guide().team.staff:
        client = lab.client(person)
        banner = client.get("/runs/").text.split('id="next-step"')[1].split("</aside>")[0]
        assert (step.task.button in banner) == (person in step.task.people)
        if person in step.task.people:
            assert client.get(step.task.address).status_code == 200
    return step.task


def test_team_is_led_step_by_step_and_nobody_is_offered_what_they_cannot_do(lab):
    assert next_task(lab, 1).people == [lab.admin]
    Laboratory.objects.update(address="1 Main Street")
    next_task(lab, 3)
    standard = lab.standard("CAL-9")
    assert "CAL-9 has no valid certificate" in next_task(lab, 3).advice
    lab.calibrate(standard, [("1", "1.0001", "0.2 mV"), ("10", "10.0010", "1.0 mV")])
    assert next_task(lab, 4).people == [lab.technician], "the only quality manager could not approve their own copy"

    revision = copy_procedure("R", library()["resistor"].definition, by=lab.technician)
    assert "“resistor”" in next_task(lab, 3).advice
    lab.calibrate(lab.standard("R-1", "Resistor"), [("100", "100.001", "0.0003")], unit="Ω")
    send_for_review(revision, by=lab.technician)
    assert next_task(lab, 4).people == [lab.quality]
    approved = lab.procedure(voltmeter_definition())
    next_task(lab, 5)
    run = lab.submitted(lab.instrument(), approved, standards={"source": standard})
    task = next_task(lab, 5)
    assert (task.address, task.people) == (run.get_absolute_url(), [lab.signatory])
    approve_and_issue(run, by=lab.signatory)
    assert "next-step" not in lab.client(lab.admin).get("/runs/").text


@pytest.fixture
def founder(db):
    return Lab.client(found_laboratory(name="New", username="admin", password=PASSWORD))


def test_working_alone_gives_every_role_but_needs_a_job_title(founder):
    assert "needs a job title" in founder.post("/setup/people/", {"name": "Ana", "way": "alone"}).text
    assert not Laboratory.get().one_person_mode
    founder.post("/setup/people/", {"name": "Ana", "function": "Head", "way": "alone"})
    assert User.objects.get().roles == ["technician", "quality", "signatory", "administrator"]
    assert Laboratory.get().one_person_mode and not Guide().team.gaps()


def test_team_of_one_is_told_whom_it_lacks(founder):
    everything = {"name": "Ana", "function": "Head", "way": "team", "roles": ["technician", "quality", "signatory"]}
    page = founder.post("/setup/people/", everything, follow=True).text
    assert "other than its author" in page and "other than its technician" in page
    founder.post("/people/new/", {"name": "Rui", "username": "rui", "roles": ["technician"]})
    assert not Guide().team.gaps()
