"""Reading PDFs as a reader's program does."""

import io
import subprocess

from pypdf import PdfWriter


def pages_of(pdf):
    """The text of each page, with every kind of space and line break as one space."""
    text = subprocess.run(["pdftotext", "-layout", "-", "-"], input=bytes(pdf), capture_output=True, check=True).stdout
    return [" ".join(page.split()) for page in text.decode().split("\f")[:-1]]


def text_of(pdf):
    return " ".join(pages_of(pdf))


def blank_seal(certificate):
    """In place of rendering and signing, for tests that never open the certificate."""
    from labcal.certificates.proof.sealing import Sealed

    return Sealed(f"%PDF-1.7 {certificate.number}".encode(), f"<dcc>{certificate.number}</dcc>".encode())


def blank_pdf(*_html, **_options):
    """In place of `html_to_pdf`."""
    writer, pdf = PdfWriter(), io.BytesIO()
    writer.add_blank_page(10, 10)
    writer.write(pdf)
    return pdf.getvalue()
