import io
import subprocess

import numpy as np
import pytest
import segno
from django.urls import reverse
from PIL import Image

from labcal.certificates.life import withdraw_certificate
from labcal.certificates.models import Certificate, CertificateSettings
from labcal.certificates.printing.services import save_settings
from tests.certificates.pictures import page_size, reader_of
from tests.documents import pages_of, text_of


def test_draft_is_watermarked_on_every_page_and_has_no_number(lab):
    run, client = lab.measured(), lab.client(lab.technician)
    address = reverse("draft_certificate", args=[run.pk])
    assert address not in client.get(run.get_absolute_url()).text
    assert "Evaluate the run" in client.get(address, follow=True).text
    lab.evaluate(run)
    assert address in client.get(run.get_absolute_url()).text
    pdf = client.get(address).content
    assert all("DRAFT" in page.extract_text() for page in reader_of(pdf).pages)
    text = text_of(pdf)
    assert "no number" in text and "OUT-" in text and "1.0020" in text
    assert "No. " not in text and "signed" not in text and not Certificate.objects.exists()
    assert lab.client(lab.person("customer", customer=lab.customer)).get(address).status_code == 403


@pytest.mark.usefixtures("blank_documents")
def test_label_has_the_public_address_as_its_code_and_no_due_date_unless_agreed(lab):
    instrument = lab.instrument(interval_months=12, serial="8" * 60)
    certificate, client = lab.issued(instrument), lab.client(lab.technician)
    address = reverse("certificate_label", args=[certificate.pk])
    pdf = client.get(address).content
    assert page_size(pdf) == (62, 29)
    assert certificate.number in text_of(pdf) and "Next calibration" not in text_of(pdf)
    assert f"Calibrated on {certificate.run.performed_on}" in text_of(pdf)

    # 254 dots an inch are ten to the millimetre; the code is 17 mm wide.
    drawn = subprocess.run(["pdftoppm", "-r", "254", "-gray"], input=pdf, capture_output=True, check=True).stdout
    expected = np.array(segno.make_qr(certificate.public_url, error="m").matrix, dtype=bool)
    modules = Image.open(io.BytesIO(drawn)).crop((425, 60, 595, 230)).resize(expected.shape, Image.Resampling.NEAREST)
    assert np.array_equal(np.array(modules) < 128, expected)

    withdraw_certificate(certificate, reason="Wrong item", by=lab.signatory)
    assert "still valid has a label" in client.get(address, follow=True).text


@pytest.mark.usefixtures("blank_documents")
@pytest.mark.parametrize(("paper", "places", "size"), [("A4", 24, (210, 297)), ("letter", 30, (216, 279))])
def test_sheet_starts_at_the_first_free_label(lab, paper, places, size):
    save_settings(CertificateSettings(paper=paper), by=lab.admin)
    first, second = (lab.issued(lab.instrument(serial="S-1"), interval_months=6) for _ in range(2))
    client = lab.client(lab.technician)
    pdf = client.post(reverse("label_sheet"), {"certificates": [first.pk, second.pk], "start": places}).content
    one, two = pages_of(pdf)
    assert page_size(pdf) == size and first.number in one
    assert second.number in two and all(f"Next calibration {second.run.due_on}" in page for page in (one, two))
    assert "Tick at least one" in client.post(reverse("label_sheet"), {"start": 1}).text
