import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils import timezone

from labcal.certificates import services
from labcal.jobs.runner import run_until_idle

pytestmark = pytest.mark.usefixtures("blank_documents")


def test_numbers_run_on_and_a_run_is_issued_once(lab):
    first, second = lab.issued(), lab.issued()
    year = timezone.localdate().year
    assert (first.number, second.number) == (f"{year}-0001", f"{year}-0002")
    with pytest.raises(ValidationError, match="not waiting for approval"):
        services.approve_and_issue(first.run, by=lab.signatory)
    with pytest.raises(ValidationError, match="already issued"):
        services.render_again(first, by=lab.signatory)


def test_failed_rendering_keeps_the_number_and_hides_it_from_the_customer(lab, monkeypatch):
    def fail(certificate):
        raise OSError("No fonts")

    with monkeypatch.context() as patch:
        patch.setattr("labcal.certificates.proof.sealing.seal", fail)
        certificate = lab.issue(lab.submitted())
    signatory, customer = lab.client(lab.signatory), lab.client(lab.person("customer", customer=lab.customer))
    assert "No fonts" in signatory.get(certificate.run.get_absolute_url()).text
    assert customer.get(certificate.get_absolute_url()).status_code == 404

    signatory.post(reverse("render_again", args=[certificate.pk]))
    run_until_idle()
    download = customer.get(reverse("certificate_pdf", args=[certificate.pk]))
    assert download.content.startswith(b"%PDF")
    assert download["Content-Disposition"] == f'attachment; filename="{certificate.number}.pdf"'


def test_customer_reaches_only_their_own_certificates(lab):
    certificate = lab.issued()
    stranger = lab.client(lab.person("customer", customer=lab.new_customer("Other")))
    assert certificate.number not in stranger.get(reverse("certificates")).text
    assert stranger.get(reverse("certificate_pdf", args=[certificate.pk])).status_code == 404
    assert stranger.get(certificate.run.get_absolute_url()).status_code == 403


def test_certificate_becomes_a_calibration_record_resting_on_its_standard(lab):
    calibration = lab.issued().calibration
    row = calibration.rows.first()
    assert list(calibration.rests_on.all()) == [lab.calibrator.calibrations.get()]
    assert (row.nominal, row.states, row.figure, row.figure_unit, row.expanded) == ("1", "error", "1.9", "mV", "1.3")
