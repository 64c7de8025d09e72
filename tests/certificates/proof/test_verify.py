import io
import json
import os
import random
import subprocess
import sys

import pytest
from django.template.loader import render_to_string
from pypdf import PdfWriter

from labcal.certificates import document
from labcal.certificates.proof import keys
from labcal.certificates.proof.faults import Unsound
from labcal.certificates.proof.verification import verify
from tests.certificates.proof.files import attachments, forged, signed_by_another, verified
from tests.laboratory import voltmeter_definition


def assert_fails(pdf, reason, *options):
    status, output = verified(pdf, *options)
    assert status == 1 and reason in output.splitlines()[-1], output


def test_sound_file_passes_alone_and_names_its_signer(lab, tmp_path):
    pdf = bytes(lab.issued().file.content)
    (tmp_path / "c.pdf").write_bytes(pdf)
    program = (
        "import sys; from labcal.site.cli import main; status = main(['verify', 'c.pdf']);"
        "assert not [name for name in sys.modules if name.startswith('labcal') and '.models' in name]; sys.exit(status)"
    )
    variables = {"PATH": os.environ["PATH"], "HOME": str(tmp_path)}
    done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, env=variables, capture_output=True, text=True)
    assert (done.returncode, done.stderr, (tmp_path / ".labcal").exists()) == (0, "", False)
    assert f"{keys.signer().name} (self-signed)" in done.stdout and "the signer was not checked" in done.stdout

    (tmp_path / "own.pem").write_bytes(keys.signer().pem)
    status, output = verified(pdf, "--trust", tmp_path / "own.pem")
    assert status == 0 and "not checked" not in output
    namesake = forged(pdf, attachments(pdf))
    assert verified(namesake)[0] == 0
    assert_fails(namesake, "not the one that you trust", "--trust", tmp_path / "own.pem")
    assert_fails(pdf, "not a public certificate", "--trust", tmp_path / "c.pdf")
    assert_fails(pdf, "cannot be read", "--trust", tmp_path / "absent.pem")


def test_any_change_after_signing_fails(lab):
    pdf = bytes(lab.issued().file.content)
    writer, longer = PdfWriter(io.BytesIO(pdf), incremental=True), io.BytesIO()
    writer.add_blank_page()
    writer.write(longer)
    assert_fails(longer.getvalue(), "were appended")
    assert_fails(pdf + b"\n", "were appended")
    assert_fails(pdf[:5000] + bytes([pdf[5000] ^ 1]) + pdf[5001:], "was changed")
    assert_fails(signed_by_another(pdf.replace(b"(Laboratory)", b"(Laboratorx)")), "second signature")
    assert_fails(pdf[: pdf.index(b"%%EOF") + 6], "no signature")
    assert_fails(pdf[:-300], "damaged")
    assert_fails(b"Not a PDF", "not a PDF")
    assert_fails(forged(pdf, {}), "no dcc.xml")

    envelope, chance = pdf.rindex(b"/Contents <") + 11, random.Random(1)
    for at in [*range(envelope, envelope + 2400, 23), *chance.sample(range(len(pdf)), 20)]:
        with pytest.raises(Unsound):
            list(verify(pdf[:at] + (b"1" if pdf[at] != ord("1") else b"2") + pdf[at + 1 :]))


def page_with(certificate, monkeypatch, *changes):
    def html(content):
        text = render_to_string("certificates/certificate.html", content)
        for right, wrong in changes:
            assert right in text
            text = text.replace(right, wrong, 1)
        return text

    monkeypatch.setattr(document, "certificate_html", html)
    return document.render_certificate(certificate)


def test_wrong_figure_signed_by_another_key_fails_wherever_it_is(lab, monkeypatch):
    certificate = lab.issued()
    pdf = bytes(certificate.file.content)
    files = attachments(pdf)
    for name, right, wrong, reason in [
        ("evaluation.json", '"value": "19.0"', '"value": "9.0"', "point 10: evaluation.json states value as 9.0"),
        ("evaluation.json", '"gum", "value": "1.9"', '"gum", "value": "1.8"', "as 1.8, but the budget gives 1.9"),
        ("evaluation.json", "1.003", "1.004", "point 1: evaluation.json gives E.value"),
        ("evaluation.json", '"points": [', '"points": [7, ', "not as labcal writes it"),
        ("dcc.xml", ">1.3 1.2<", ">1.3 1.1<", "point 10: dcc.xml states U as 1.1, but recomputing gives 1.2"),
        ("dcc.xml", ">pass fail<", ">pass pass<", "dcc.xml states verdict as pass"),
        ("dcc.xml", "\\milli\\volt", "\\micro\\volt", "\\micro\\volt"),
        ("dcc.xml", "basic_measurementError", "labcal_correction", "not as labcal writes it"),
    ]:
        assert right.encode() in files[name]
        assert_fails(forged(pdf, files | {name: files[name].replace(right.encode(), wrong.encode(), 1)}), reason)
    assert_fails(forged(pdf, {"dcc.xml": files["dcc.xml"].replace(b"1.9 19.0", b"1.9 9.0")}), "the page does not show")
    for change in [(">19.0<", ">9.0<"), (">1.0001<", ">−1.0001<"), (">Fail<", ">Pass<"), ('"unit">mV<', '"unit">V<')]:
        assert_fails(forged(page_with(certificate, monkeypatch, change), files), "the page does not show")


def test_wrong_summary_or_curve_on_the_page_fails(lab, monkeypatch):
    points = ["1", "4", "7", "10"]
    source = lab.standard("S")
    lab.calibrate(source, [(point, point, "0.2 mV") for point in points])
    readings = {"V_ind": [f"{text} " * 3 for text in ("1.001", "4.005", "7.006", "10.010")]}
    revision = lab.procedure(voltmeter_definition(points=points, curve=2))
    curve = lab.issued(None, revision, standards={"source": source}, readings=readings)
    revision = lab.procedure(voltmeter_definition(points=["1"], states="deviation", indication=""))
    measure = lab.issued(None, revision, readings={"V_ind": ["1.001 1.002 1.003"]})
    assert verified(bytes(curve.file.content))[0] == 0
    for certificate, change, reason in [
        (curve, (">0.93<", ">0.39<"), "does not show the curve"),
        (measure, ("± 1.3", "± 0.3"), "is not the result in dcc.xml"),
    ]:
        files = attachments(bytes(certificate.file.content))
        assert_fails(forged(page_with(certificate, monkeypatch, change), files), reason)


def test_budget_that_would_run_for_long_is_stopped(lab):
    pdf = bytes(lab.issued().file.content)
    files = attachments(pdf)
    attached = json.loads(files["evaluation.json"])
    attached["points"] *= 1000
    files["evaluation.json"] = json.dumps(attached).encode()
    assert_fails(forged(pdf, files), "did not end within 1 s", "--time-limit", 1)


def test_budget_cannot_name_a_file(lab, tmp_path):
    pdf = bytes(lab.issued().file.content)
    files = attachments(pdf)
    attached = json.loads(files["evaluation.json"])
    attached["points"][0]["budget"] = str(tmp_path / "budget.toml")
    assert_fails(forged(pdf, files | {"evaluation.json": json.dumps(attached).encode()}), "not as labcal writes it")
