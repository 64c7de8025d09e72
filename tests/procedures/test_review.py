import random
import statistics
from math import sqrt

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse

from labcal.jobs.runner import run_until_idle
from labcal.procedures import services
from labcal.procedures.review.changes import changes
from labcal.procedures.review.findings import findings_of
from labcal.procedures.samples import as_many
from labcal.runs.models import Evaluation
from labcal.runs.rehearsal import comparisons
from tests.laboratory import VOLTMETER_BUDGET, voltmeter_definition
from tests.procedures.drafting import revised

WITH_LEADS = VOLTMETER_BUDGET.replace('"1 digit" }', '"1 digit" }, { name = "Leads", u = "1 mV" }')
UNUSED = VOLTMETER_BUDGET + "[inputs.spare]\nvalue = 1\n"
SOURCES = voltmeter_definition().to_document()["functions"][0]["sources"]


def sizes(comparison):
    return [size and size.size for each in comparison.effects for size in (each.before, each.after)]


def test_changes_are_put_in_words():
    new = voltmeter_definition(budget=WITH_LEADS.replace("k = 2", "k = 3"), points=["1"], standard={"drift": True})
    found = {each.subject: (each.before, each.after) for each in changes(voltmeter_definition(), new)}
    assert found == {
        "Fixed points": ("1\u00a0V; 10\u00a0V", "1\u00a0V"),
        "Setting: coverage factor": ("2", "3"),
        "V_ind: “Leads”": ("", "standard uncertainty 1 mV"),
        "V_ref: comes from": tuple(f"The value of “Voltage source”; {each} its drift" for each in ("without", "with")),
    }


def test_renamed_function_is_not_taken_for_a_new_one():
    found = changes(voltmeter_definition(scope="V"), voltmeter_definition(scope="V", name="Voltage"))
    assert [(each.subject, each.before, each.after) for each in found] == [("Name", "DC voltage", "Voltage")]


def test_earlier_run_is_resolved_under_both_revisions(lab):
    """In mV: the readings scatter by 1 and 0, one digit is 1, and the standard's u is 0.1 and 0.5."""
    run = lab.evaluated()
    renamed = {"shown": SOURCES["V_ind"] | {"repeats": 6}, "V_ref": SOURCES["V_ref"]}
    budget = WITH_LEADS.replace("V_ind", "shown")
    draft = revised(
        lab, run.revision, voltmeter_definition(budget=budget, indication="shown", sources=renamed, points=[1, 5, 10])
    )

    real, sample = comparisons(draft)
    variances = [1 / 3 + 0.01, 1 / 6 + 0.01 + 1, 0.25, 0.25 + 1]
    assert sizes(real) == pytest.approx([2 * sqrt(each + 1 / 12) for each in variances])
    assert (real.run, sample.run, [each.point for each in sample.effects]) == (run, None, ["5\u00a0V"])
    assert real.effects[1].change == "+100.0\u00a0%"
    assert Evaluation.objects.count() == 2
    page = lab.client(lab.quality).get(draft.get_absolute_url()).text
    assert "real readings" in page and "Sample figures" in page


def test_run_that_lacks_what_the_revision_needs_says_so_and_samples_stand_in(lab):
    run = lab.evaluated()
    draft = revised(lab, run.revision, voltmeter_definition(sources=SOURCES | {"V_ref": {"from": "readings"}}))
    real, sample = comparisons(draft)
    assert real.effects[0].problem == "The run has no readings of V_ref."
    assert len(sample.effects) == 2


def test_without_runs_the_samples_are_used_and_a_changed_sample_is_no_effect(lab):
    draft = revised(
        lab, lab.voltmeter_procedure, voltmeter_definition(budget=VOLTMETER_BUDGET.replace("u = 5", "u = 4"))
    )
    (sample,) = comparisons(draft)
    assert sizes(sample) == pytest.approx([2000 * sqrt(1 / 3 + 49 / 12 + 16)] * 4)


def test_another_number_of_readings_keeps_their_mean_and_scatter():
    chance = random.Random(5)
    for _case in range(200):
        readings = [float(chance.randint(0, 3)) for _each in range(chance.randint(2, 8))]
        taken = as_many(readings, count := chance.randint(2, 12))
        figures = (count, statistics.fmean(readings), statistics.stdev(readings))
        assert (len(taken), statistics.fmean(taken), statistics.stdev(taken)) == pytest.approx(figures)


@pytest.fixture
def questioned(lab):
    revision = lab.draft(voltmeter_definition(budget=UNUSED))
    services.send_for_review(revision, by=lab.technician)
    return revision


def test_approval_needs_a_recorded_reason_for_every_finding(lab, questioned):
    reasons = {each.fingerprint: "Kept for later" for each in findings_of(questioned)}
    with pytest.raises(ValidationError, match="“unused-input” is open"):
        services.approve_revision(questioned, by=lab.quality)
    with pytest.raises(PermissionDenied):
        services.accept_findings(questioned, reasons, by=lab.technician)
    with pytest.raises(ValidationError, match="blank"):
        services.accept_findings(questioned, dict.fromkeys(reasons, " "), by=lab.quality)

    typed = {f"reason-{key}": text for key, text in reasons.items()}
    lab.client(lab.quality).post(reverse("accept_findings", args=[questioned.pk]), typed)
    with pytest.raises(ValidationError, match="has changed since"):
        services.approve_revision(questioned, seen="older", by=lab.quality)
    services.approve_revision(questioned, seen=questioned.fingerprint, by=lab.quality)
    assert {each.acceptance.reason for each in findings_of(questioned)} == {"Kept for later"}


def test_acceptance_lapses_when_the_budget_changes(lab, questioned):
    services.accept_findings(
        questioned, {each.fingerprint: "Small" for each in findings_of(questioned)}, by=lab.quality
    )
    services.return_revision(questioned, reason="Check the spare", by=lab.quality)
    services.edit_draft(
        questioned, voltmeter_definition(budget=UNUSED.replace("value = 1", "value = 2")), by=lab.technician
    )
    unused = next(each for each in findings_of(questioned) if each.code == "unused-input")
    assert (unused.acceptance, unused.earlier_reason) == (None, "Small")


def test_author_sees_comments_and_why_it_was_returned_as_text(lab, questioned):
    reviewer = lab.client(lab.quality)
    reviewer.post(reverse("comment_on_revision", args=[questioned.pk]), {"text": "Why <b>three</b>?"})
    reviewer.post(reverse("return_revision", args=[questioned.pk]), {"reason": "Take five readings"})
    page = lab.client(lab.technician).get(questioned.get_absolute_url())
    assert page.context["returned"].text == "Take five readings"
    assert "Why &lt;b&gt;three&lt;/b&gt;?" in page.text


def test_review_shows_what_only_monte_carlo_finds(lab):
    # Three readings dominate, and ±2 u holds only 82 % of Student's t for 2 degrees of freedom.
    budget = VOLTMETER_BUDGET.replace("u = 5", "u = 0.01").replace("step = 7", "step = 0.01")
    draft = lab.draft(voltmeter_definition(budget=budget))
    (finding,) = (each for each in findings_of(draft) if each.code == "gum-too-narrow")
    assert "“Report the result of: The GUM if Monte Carlo validates it”" in finding.text


def test_budget_of_a_function_is_simulated_as_a_copy(lab, questioned):
    client = lab.client(lab.quality)
    address = client.post(reverse("simulate_function", args=[questioned.pk, 0])).url
    run_until_idle()
    page = client.get(address).content.decode()
    assert f"Copy of {questioned.reference}" in page
    assert "Check by Monte Carlo" in page
