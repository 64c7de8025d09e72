"""Certificates as files: verifying them, importing them, and forging them with a key of the test's own."""

import io
from contextlib import redirect_stdout
from decimal import Decimal
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from lxml import etree
from pypdf import PdfReader, PdfWriter

from labcal.certificates.proof.keys import generate_key
from labcal.certificates.proof.signature import sign
from labcal.metrology.units import parse_label
from labcal.site.cli import main
from tests.certificates.proof.archival import assert_archival
from tests.traceability.entering import EntryPage

SCHEMA = Path(__file__).parents[4] / "shared/dcc/schema/v3.3.0/dcc.xsd"


def verified(pdf, *options):
    """The exit status of `labcal verify`, and what it printed."""
    with TemporaryDirectory() as folder, redirect_stdout(io.StringIO()) as output:
        Path(folder, "c.pdf").write_bytes(pdf)
        status = main(["verify", f"{folder}/c.pdf", *map(str, options)])
    return status, output.getvalue()


def attachments(pdf):
    return {name: content for name, [content] in PdfReader(io.BytesIO(pdf)).attachments.items()}


@cache
def other_key():
    return generate_key("Test Laboratory")


def signed_by_another(pdf):
    return sign(pdf, other_key().private, [other_key().signer.certificate])


def forged(pages, files):
    """The pages of one PDF with these attachments, soundly signed by another key."""
    writer, result = PdfWriter(), io.BytesIO()
    for page in PdfReader(io.BytesIO(pages)).pages:
        writer.add_page(page, excluded_keys=["/Annots"])
    for name, content in files.items():
        writer.add_attachment(name, content)
    writer.write(result)
    return signed_by_another(result.getvalue())


@cache
def _schema():
    return etree.XMLSchema(file=str(SCHEMA))


def assert_valid(dcc):
    if not SCHEMA.exists():
        pytest.skip("The DCC schemas are not in ../shared/dcc.")
    _schema().assertValid(etree.fromstring(dcc))


def _figures(row):
    units = [parse_label(unit) for unit in (row.unit, row.figure_unit)]
    texts = row.function, row.states, row.figure, row.expanded, row.k, row.dof, row.before_adjustment
    return (
        units,
        texts,
        Decimal(row.nominal),
        Decimal(row.full_scale or 0),
        [end and float(f"{end:.12g}") for end in row.limits],
    )


def assert_proves_itself(lab, certificate):
    """It verifies and is PDF/A, and its DCC is valid and imports as the rows that the laboratory recorded."""
    pdf, dcc = bytes(certificate.file.content), bytes(certificate.dcc.content)
    status, output = verified(pdf)
    assert (status, "Points recomputed" in output, "on the page show" in output) == (0, True, True), output
    assert attachments(pdf)["dcc.xml"] == dcc
    assert_archival(pdf)
    page = EntryPage(lab).press("read", source=("dcc.xml", dcc))
    page.save()
    assert (page.saved.number, page.saved.date) == (certificate.number, certificate.run.performed_on)
    for imported, own in zip(page.saved.rows.all(), certificate.calibration.rows.all(), strict=True):
        assert _figures(imported) == _figures(own), (_figures(imported), _figures(own))
    if SCHEMA.exists():
        assert_valid(dcc)
