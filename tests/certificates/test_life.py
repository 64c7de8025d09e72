import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse

from labcal.accounts.models import User
from labcal.certificates import life
from labcal.certificates.services import approve_and_issue
from labcal.quality.models import Recall
from labcal.quality.recall.services import decide
from labcal.runs.readiness import Readiness
from labcal.runs.services.workflow import submit_run
from tests.laboratory import lines_of
from tests.traceability.chains import Resistors

pytestmark = pytest.mark.usefixtures("blank_documents")


def finish(lab, run):
    lab.evaluate(run)
    submit_run(run, by=lab.technician)
    return lab.issue(run)


def test_replacement_has_its_own_number_and_the_original_stays_byte_for_byte(lab):
    original = lab.issued()
    pdf = bytes(original.file.content)
    run = life.start_replacement(original, reason="A reading at 10 V was mistyped", by=lab.signatory)
    with pytest.raises(ValidationError, match="already under way"):
        life.start_replacement(original, reason="Again", by=lab.technician)
    lab.enter(run, {"V_ind": ["", "10.002 10.002 10.002"]}, reason="Mistyped")
    replacement = finish(lab, run)

    original.refresh_from_db()
    assert (original.state, replacement.replaces, replacement.sequence) == ("replaced", original, 2)
    assert [line.verdict for line in lines_of(original.run) + lines_of(run)] == ["pass", "fail", "pass", "pass"]
    assert lines_of(run)[0].evaluation.result == lines_of(original.run)[0].evaluation.result
    customer = lab.client(lab.person("customer", customer=lab.customer))
    assert customer.get(reverse("certificate_pdf", args=[original.pk])).content == pdf
    assert "It is replaced by" in customer.get(original.get_absolute_url()).text


def test_only_a_signatory_withdraws_and_says_why(lab):
    certificate = lab.issued()
    with pytest.raises(PermissionDenied):
        life.withdraw_certificate(certificate, reason="No", by=lab.technician)
    with pytest.raises(ValidationError, match="Give the reason"):
        life.withdraw_certificate(certificate, reason=" ", by=lab.signatory)
    life.withdraw_certificate(certificate, reason="It is another instrument's", by=lab.signatory)
    assert (certificate.state, certificate.calibration.is_void) == ("withdrawn", True)


def test_chain_survives_a_clerical_replacement_and_not_a_withdrawal(lab):
    chain = Resistors(lab)
    middle = chain.calibrated("MIDDLE", chain.reference)
    run = lab.measured(**chain.job(chain.customers(), chain.calibrated("WORK", middle)))
    original = middle.calibrations.get().certificate
    replacement = finish(lab, life.start_replacement(original, reason="Wrong serial number", by=lab.technician))
    assert (Readiness(run).gaps(), Recall.objects.exists()) == ([], False)

    life.withdraw_certificate(replacement, reason="The bridge was faulty", by=lab.signatory)
    assert "its record was voided" in Readiness(run).gaps()[0]
    assert Recall.objects.get().standard == middle


def test_replacements_after_a_recall_carry_the_correction_once(lab):
    chain = Resistors(lab)
    middle = chain.calibrated("MIDDLE", chain.reference, ago=30)
    last = lab.issued(**chain.job(chain.customers(), middle, ago=20))
    recall = lab.recall(chain.reference, offset="0.5", unit="Ω")
    decide(recall, recall.findings.values_list("pk", flat=True), "replace", "", by=lab.quality)

    for original in (middle.calibrations.get().certificate.run, last.run):
        address = reverse("replace_recalled", args=[recall.pk, original.findings.get().pk])
        lab.client(lab.quality).post(address, {"reason": "The reference was 0.5 Ω high"})
        (line,) = lines_of(finish(lab, original.amendments.get()).run)
        assert line.reported["value"] == "1000.50"


def test_signatory_who_has_lost_the_role_cannot_issue(lab):
    run = lab.submitted()
    User.objects.filter(pk=lab.signatory.pk).update(roles=["technician"])
    with pytest.raises(PermissionDenied):
        approve_and_issue(run, by=lab.signatory)
