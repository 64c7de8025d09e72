"""Saved budgets: who keeps them, Monte Carlo, and downloads."""

import pytest
from django.utils import translation

from labcal.audit.models import Entry
from labcal.jobs.models import Job
from labcal.jobs.runner import run_until_idle
from labcal.metrology import evaluate, parse_budget
from labcal.procedures.budgets import services
from labcal.procedures.budgets.report import illustrations
from labcal.procedures.models import SavedBudget
from labcal.procedures.previews import by_gum_alone

TEXT = """title = "Box <b>"  # kept
model = "y = x"
settings = { method = "monte-carlo", probability = 0.95, seed = 1 }
outputs.y = {}
inputs.x = { lower = -1, upper = 1 }
"""


@pytest.fixture
def saved(lab):
    return services.import_budget(TEXT.encode("utf-16"), by=lab.technician)


def test_monte_carlo_runs_as_a_job_and_lapses_with_a_change(lab, saved):
    client, address = lab.client(lab.technician), saved.get_absolute_url()
    assert b"Run it first" in client.get(f"{address}report.pdf", follow=True).content
    assert b"Waiting" in client.post(f"{address}monte-carlo/", follow=True).content
    run_until_idle()
    job = Job.objects.get()
    assert job.done == job.total > 0
    page = client.get(address).content.decode()
    assert "± 0.95)" in page and "Box <b>" not in page
    assert client.get(f"{address}report.pdf").content.startswith(b"%PDF")
    assert client.get(f"{address}budget.xlsx").content.startswith(b"PK")
    saved.refresh_from_db()
    assert services.save_budget(saved, TEXT.replace("-1", "0"), by=lab.technician).result is None


def test_failed_job_says_why(lab, saved):
    services.save_budget(saved, TEXT.replace("y = x", "y = sqrt(x + 0.5)"), by=lab.technician)
    services.request_simulation(saved, by=lab.technician)
    run_until_idle()
    cause = Job.objects.get().cause
    assert "trials" in cause
    assert lab.client(lab.technician).get(saved.get_absolute_url()).context["job"].cause == cause


def test_colleague_copies_but_neither_changes_nor_deletes(lab, saved):
    client, address = lab.client(lab.person("technician")), saved.get_absolute_url()
    for step, data in (("edit", {"text": "title = 'Mine'", "step": "save"}), ("delete", {"confirmed": "yes"})):
        assert b"Make a copy" in client.post(f"{address}{step}/", data, follow=True).content
    client.post(f"{address}copy/")
    assert [each.text for each in SavedBudget.objects.all()] == [TEXT.replace("Box", "Copy of Box"), TEXT]


def test_deleted_budget_stays_in_the_audit_trail(lab, saved):
    services.request_simulation(saved, by=lab.technician)
    lab.client(lab.technician).post(f"/budgets/{saved.pk}/delete/", {"confirmed": "yes"})
    run_until_idle()
    assert not SavedBudget.objects.exists()
    assert Entry.objects.get(action="Deleted").before["text"] == TEXT
    assert Job.objects.get().state == Job.State.DONE


def test_page_gives_cross_checks_and_the_assessors_findings(lab):
    text = "model = 'y = x^2'\noutputs.y = {}\ninputs.x = { value = 1, components = [{ name = 'Bias', u = 0.5 }] }"
    address = services.import_budget(text.encode(), by=lab.technician).get_absolute_url()
    page = lab.client(lab.technician).get(address).content.decode()
    # First order 2xu, second order √(4x²u² + 2u⁴), Kragten (x + u)² − x².
    assert '>1.00</td><td class="num">1.06</td><td class="num">1.25<' in page
    assert "What an assessor would ask" in page


def test_plots_that_are_kept_follow_the_language_and_the_figures(saved):
    budget = parse_budget(saved.text)
    result = by_gum_alone(budget).to_dict()
    panels = illustrations(budget, result)["panels"]
    assert illustrations(budget, result)["panels"] is panels
    with translation.override("pt-br"):
        assert illustrations(budget, result)["panels"] is not panels
    assert illustrations(budget, evaluate(budget, trials=10_000).to_dict())["panels"] != panels
