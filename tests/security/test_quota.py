from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.db.models import F
from django.urls import reverse

from labcal.accounts.models import Demand
from labcal.jobs.models import Job
from labcal.jobs.quota import require_room, trials_of
from labcal.procedures.budgets.services import request_simulation, save_budget
from labcal.procedures.models import SavedBudget
from labcal.procedures.trial import sample_sheet
from tests.laboratory import voltmeter_definition

BUDGET = "model = 'y = x'\nsettings.trials = 600\ninputs.x = { value = 1, u = 0.1 }"


@pytest.fixture(autouse=True)
def _small_limit(settings):
    settings.LABCAL_MOST_TRIALS = 1000


def saved(lab):
    return save_budget(SavedBudget(owner=lab.technician), BUDGET, by=lab.technician)


@pytest.mark.parametrize(
    ("chosen", "count"),
    [({"trials": 5000}, 5000), ({"trials": 0}, 0), ({}, 10**6), ({"max_trials": 10**8}, 10**7), ("nonsense", 0)],
)
def test_budget_counts_as_its_trials(chosen, count):
    assert trials_of({"settings": chosen}) == count


def test_trials_of_a_large_budget_count_in_proportion_to_its_size():
    def sum_of(count, left="y ="):
        inputs = {f"x{index}": {"value": 1, "components": [{"name": "Own", "u": 1}]} for index in range(count)}
        return trials_of({"model": left + "+".join(inputs), "inputs": inputs, "outputs": {"y": {}}}, 1000)

    assert sum_of(2) == sum_of(10) == 1000
    assert sum_of(1000) == pytest.approx(10 * sum_of(100), rel=0.02) and sum_of(100) > 1000
    assert sum_of(100, "0 = -y +") > 2 * sum_of(100)


def test_each_person_has_their_own_room_and_a_refusal_costs_nothing(lab):
    require_room(lab.technician, 600)
    with pytest.raises(ValidationError, match="recent requests"):
        require_room(lab.technician, 401)
    require_room(lab.technician, 400)
    with pytest.raises(ValidationError, match="Use fewer trials"):
        require_room(lab.quality, 1001)
    require_room(lab.quality, 1000)


def test_room_comes_back_with_time_but_not_while_the_work_waits(lab):
    request_simulation(saved(lab), by=lab.technician)
    Demand.objects.update(at=F("at") - timedelta(hours=1))
    Job.objects.update(created_at=F("created_at") - timedelta(hours=1))
    with pytest.raises(ValidationError):
        require_room(lab.technician, 600)
    Job.objects.update(state=Job.State.DONE)
    require_room(lab.technician, 1000)


def test_saved_budget_past_the_limit_is_not_queued(lab):
    client = lab.client(lab.technician)
    pages = [client.post(reverse("simulate_budget", args=[saved(lab).pk]), follow=True).text for _ in range(2)]
    assert ["recent requests" in page for page in pages] == [False, True]
    assert Job.objects.count() == 1


def test_run_past_the_limit_is_not_queued(lab):
    run = lab.measured()
    page = lab.client(lab.technician).post(reverse("evaluate_run", args=[run.pk]), follow=True)
    assert "Use fewer trials" in page.text
    assert not Job.objects.filter(kind="evaluate-run").exists()


def test_trial_of_a_procedure_counts_too(lab):
    definition = voltmeter_definition()
    function = definition.functions[0]
    function = function.model_copy(
        update={"budget": function.budget.replace("[settings]", "[settings]\nmethod = 'monte-carlo'")}
    )
    draft = lab.draft(definition.model_copy(update={"functions": (function,)}))
    readings = {"readings": sample_sheet(function)}
    assert (
        "Use fewer trials"
        in lab.client(lab.technician).post(reverse("try_function", args=[draft.pk, 0]), readings).text
    )
