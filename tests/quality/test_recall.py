import csv
import io

import openpyxl
import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse

from labcal.audit.verification import faults
from labcal.certificates.services import approve_and_issue
from labcal.instruments.services import save_instrument
from labcal.jobs.runner import run_until_idle
from labcal.quality.models import Recall
from labcal.quality.recall import services
from labcal.quality.recall.downstream import runs_resting_on
from labcal.quality.recall.examination import moves_of
from labcal.runs.models import Evaluation
from labcal.runs.readiness import Readiness
from labcal.traceability.services import void_calibration
from tests.laboratory import VOLTMETER_RANGE, voltmeter_definition
from tests.traceability.chains import Resistors

pytestmark = pytest.mark.usefixtures("blank_documents")


@pytest.fixture
def chain(lab):
    """REF → MIDDLE → WORK → a customer's resistor, 0.7 Ω high and within its 1 Ω."""
    chain = Resistors(lab)
    chain.middle = chain.calibrated("MIDDLE", chain.reference, ago=60)
    chain.work = chain.calibrated("WORK", chain.middle, ago=50)
    chain.certificate = lab.issued(**chain.job(chain.customers(), chain.work, "1.0007", ago=40))
    return chain


def test_error_moves_every_level_and_changes_a_verdict_but_nothing_issued(lab, chain, monkeypatch):
    monkeypatch.setattr(services, "BATCH", 2)
    draft = lab.measured(**chain.job(chain.customers(), chain.work))
    evaluations = list(Evaluation.objects.values_list("budget", "result"))
    recall = lab.recall(chain.reference, offset="500", unit="mΩ")

    finding = recall.findings.first()
    (move,) = moves_of(finding)
    assert (finding.run, finding.through, finding.changed_verdicts) == (chain.certificate.run, "WORK", 1)
    assert (move.before, move.after, move.verdicts) == ("1000.70", "1001.20", ["pass", "fail"])
    assert move.ratio == pytest.approx(0.5 * 1.0007 / float(move.U))
    assert recall.findings.count() == 4
    assert recall.findings.get(run=draft).points == []
    assert recall.standard.status == "withdrawn"
    assert list(Evaluation.objects.values_list("budget", "result")) == evaluations
    assert list(faults()) == []


def test_downstream_is_one_query_and_keeps_to_the_period(lab, chain, django_assert_num_queries):
    with django_assert_num_queries(1):
        assert len(runs_resting_on(chain.reference)) == 3
    assert lab.recall(chain.reference, ago=59, ppm="100").findings.count() == 0


def test_standard_downstream_is_blocked_until_it_is_cleared(lab, chain):
    recall = lab.recall(chain.reference, ppm="1")
    run = lab.measured(**chain.job(chain.customers(), chain.work))
    assert "rests on a recalled standard" in Readiness(run).gaps()[0]

    with pytest.raises(ValidationError, match="without a decision: 3"):
        services.close_recall(recall, by=lab.quality)
    lab.client(lab.quality).post(recall.get_absolute_url(), {"all_unchanged": "on", "decision": "no-effect"})
    services.close_recall(recall, by=lab.quality)
    assert Readiness(run).gaps() == []


def test_standard_recalled_while_its_pdf_is_made_is_blocked_too(lab):
    chain = Resistors(lab)
    certificate = approve_and_issue(lab.submitted(**chain.job(chain.standard("S"), chain.reference)), by=lab.signatory)
    lab.recall(chain.reference)
    certificate.refresh_from_db()
    assert certificate.calibration.is_suspect


def test_error_stated_later_is_examined_and_decided_afresh(lab):
    lab.issued()
    recall = lab.recall(lab.calibrator)
    finding = recall.findings.get()
    assert (finding.is_examined, finding.points) == (True, [])
    services.decide(recall, [finding.pk], "no-effect", "", by=lab.quality)

    recall.ppm = "1000"
    services.restate_error(recall, by=lab.quality)
    run_until_idle()
    finding.refresh_from_db()
    assert [move.move for move in moves_of(finding)] == pytest.approx([-1.0001, -10.001])
    assert (finding.decision, finding.changed_verdicts) == ("", 1)
    with pytest.raises(ValidationError, match="Say in the note"):
        services.decide(recall, [finding.pk], "no-effect", "", by=lab.quality)
    with pytest.raises(PermissionDenied):
        services.decide(recall, [finding.pk], "notify", "", by=lab.technician)


def test_error_keeps_its_sign_through_a_meter(lab):
    meter = lab.standard("METER")
    lab.issued(meter, decision="none")
    last = lab.issued(standards={"source": meter}).run
    recall = lab.recall(lab.calibrator, offset="2", unit="mV")
    # The true voltage was higher, so the meter's correction is higher, and so is what it gave to the last run.
    assert [move.shifts["V_ref"] for move in moves_of(recall.findings.get(run=last))] == pytest.approx([0.002, 0.002])


def test_error_that_could_reach_nothing_is_refused(lab):
    with pytest.raises(ValidationError, match="a unit that converts"):
        lab.recall(lab.calibrator, offset="1", unit="kg")


@pytest.mark.parametrize(("lookup", "shifts"), [("exact", [0.001, 0.049]), ("specification", [0.0011, 0.05])])
def test_standard_that_fails_as_found_proposes_its_own_recall(lab, lookup, shifts):
    standard = lab.standard("S", lookup=lookup, ranges=[VOLTMETER_RANGE])
    earlier = lab.calibrate(standard, [("1", "1.0001", "0.001"), ("10", "10.001", "0.001")])
    lab.issued(revision=lab.procedure(voltmeter_definition()), standards={"source": standard}, ago=30)
    assert not Recall.objects.exists()
    found = lab.calibrate(standard, [("1", "1.0011", "0.001"), ("10", "10.050", "0.001")], ago=2)

    recall = Recall.objects.get()
    assert (recall.state, recall.since, recall.found) == ("proposed", earlier.date, found)
    form = {"since": recall.since.isoformat(), "reason": "Failed", "found": found.pk}
    lab.client(lab.quality).post(reverse("accept_recall", args=[recall.pk]), form)
    run_until_idle()
    assert [move.shifts["V_ref"] for move in moves_of(recall.findings.get())] == pytest.approx(shifts)


def test_standard_that_fails_a_run_here_proposes_its_own_recall(lab):
    meter = lab.standard("METER")
    lab.calibrate(meter, [("1", "1", "0.001"), ("10", "10", "0.001")])
    assert lab.issued(meter).calibration == Recall.objects.get(standard=meter, state="proposed").found


def test_list_is_exported_by_customer_with_formulas_as_text(lab):
    other = lab.new_customer("=1+1")
    lab.issued()
    lab.issued(lab.instrument(owner=other))
    address, client = (
        reverse("export_recall", args=[lab.recall(lab.calibrator, ppm="1000").pk]),
        lab.client(lab.quality),
    )

    sheet = openpyxl.load_workbook(io.BytesIO(client.get(address).content)).active
    assert sorted((cell.value, cell.data_type) for cell in sheet["A"][1:])[::2] == [("=1+1", "s"), ("Acme Works", "s")]
    text = client.get(address, {"customer": other.pk, "format": "csv"}).content.decode("utf-8-sig")
    assert [(row[0], *row[-6:]) for row in csv.reader(io.StringIO(text))][2:] == [
        ("'=1+1", "19.0", "9.0", "1.2", "-8.3", "Fail", "Pass")
    ]


def test_recalled_standard_returns_only_with_a_new_calibration(lab):
    lab.issued(ago=30)
    recall = lab.recall(lab.calibrator, ago=120)
    lab.calibrator.status = "active"
    with pytest.raises(ValidationError, match="A recall withdrew"):
        save_instrument(lab.calibrator, list(lab.calibrator.ranges.all()), by=lab.technician)
    with pytest.raises(ValidationError, match="Record a new calibration"):
        services.put_back_in_service(recall, by=lab.quality)

    lab.calibrate(lab.calibrator, [("1", "1", "0.001"), ("10", "10", "0.001")], ago=5)
    services.put_back_in_service(recall, by=lab.quality)
    assert [bool(Readiness(lab.measured(ago=ago)).gaps()) for ago in (6, 5)] == [True, False]


def test_false_alarm_lifts_all_that_it_blocked(lab, chain):
    services.dismiss_recall(lab.recall(chain.reference), reason="The check was wrong", by=lab.quality)
    for standard in (chain.reference, chain.work):
        assert Readiness(lab.measured(**chain.job(chain.customers(), standard, ago=10))).gaps() == []


def test_move_passes_through_a_standard_used_within_its_specification(lab):
    meter = lab.standard("METER", lookup="specification")
    lab.issued(meter, readings={"V_ind": ["1 1 1", "10 10 10"]})
    last = lab.issued(standards={"source": meter}).run
    finding = lab.recall(lab.calibrator, offset="50", unit="mV").findings.get(run=last)
    assert [move.move for move in moves_of(finding)] == pytest.approx([-50, -50])


def test_run_in_two_recalls_is_marked_and_never_decided_in_bulk(lab):
    lab.issued()
    first, second = lab.recall(lab.calibrator, ppm="1"), lab.recall(lab.calibrator, ppm="2")
    page = lab.client(lab.quality).post(second.get_absolute_url(), {"all_unchanged": "on", "decision": "no-effect"})
    assert f"Also in {first}" in page.text
    assert second.findings.get().decision == ""


def test_point_that_cannot_be_checked_is_said_and_the_others_still_move(lab):
    lab.issued(ago=30)
    found = lab.calibrate(lab.calibrator, [("1", "1.0011", "0.001")], ago=5)
    finding = lab.recall(lab.calibrator, found=found).findings.get()
    assert [move.move for move in moves_of(finding)] == pytest.approx([-1])
    assert "gives no value at 10" in finding.fault


def test_voiding_a_calibration_in_use_proposes_a_recall(lab):
    lab.issued()
    void_calibration(lab.calibrator.calibrations.get(), reason="Mistyped", by=lab.quality)
    assert Recall.objects.get().state == "proposed"
