"""From a numbered certificate to its issued bytes: PDF/A-3, with its attachments, signed."""

import io
from dataclasses import dataclass

from django.core.exceptions import ValidationError
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from pypdf import PdfReader

from labcal.certificates.document import render_certificate
from labcal.certificates.models import Certificate, CertificateSettings
from labcal.certificates.override import override_path
from labcal.certificates.proof import dcc_tables, evaluation
from labcal.certificates.proof.dcc import write_dcc
from labcal.certificates.proof.faults import Unsound
from labcal.certificates.proof.keys import signing_key
from labcal.certificates.proof.page import Pages
from labcal.certificates.proof.signature import sign
from labcal.certificates.proof.stated import stated_tables
from labcal.certificates.proof.verification import as_in_dcc, attachments_of
from labcal.runs.results import sections


@dataclass(frozen=True)
class Sealed:
    pdf: bytes
    dcc: bytes


def seal(certificate: Certificate) -> Sealed:
    key = signing_key()
    key.check_in_force()
    results = sections(certificate.run.load_points())
    stated = stated_tables(results)
    with translation.override(certificate.language):
        files = {dcc_tables.FILE_NAME: write_dcc(certificate, results, stated)}
    if CertificateSettings.get().attach_budgets:
        files[evaluation.FILE_NAME] = evaluation.write_evaluation(certificate.number, results, stated)
    pdf = _render(certificate, files)
    if override_path().exists():
        try:
            pages = Pages(PdfReader(io.BytesIO(pdf)), certificate.language)
            pages.check(certificate.number, list(map(as_in_dcc, stated)))
        except Unsound:
            # Left unsaid, a layout of the laboratory's own would pass for a forgery.
            with translation.override(certificate.language):
                files[dcc_tables.FILE_NAME] = write_dcc(certificate, results, stated, own_layout=True)
            pdf = _render(certificate, files)
    return Sealed(sign(pdf, key.private, [key.signer.certificate, *key.chain]), files[dcc_tables.FILE_NAME])


def _render(certificate: Certificate, files: dict[str, bytes]) -> bytes:
    from weasyprint import Attachment

    now = timezone.now()
    roles = {
        dcc_tables.FILE_NAME: {"relationship": "Alternative", "description": "Digital Calibration Certificate"},
        evaluation.FILE_NAME: {"relationship": "Data", "description": "labcal verify"},
    }
    attachments = [
        Attachment(file_obj=io.BytesIO(content), name=name, created=now, modified=now, **roles[name])
        for name, content in files.items()
    ]
    pdf = render_certificate(certificate, pdf_variant="pdf/a-3b", attachments=attachments)
    # WeasyPrint only logs an attachment that fails.
    if not files.items() <= attachments_of(PdfReader(io.BytesIO(pdf))).items():
        raise ValidationError(_("The attachments did not reach the PDF, so it was not issued. Try again."))
    return pdf
