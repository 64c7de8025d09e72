"""The library's procedures go through the same checks in tests/procedures/test_library_certificates.py."""

import io
import json

import pytest
from lxml import etree
from pypdf import PdfReader

from labcal.certificates.life import start_replacement
from labcal.certificates.models import CertificateSettings
from labcal.certificates.printing.services import save_settings
from labcal.certificates.proof import sealing
from labcal.metrology import evaluate
from labcal.runs.services import setup, workflow
from labcal.traceability.dcc.xml import NAMESPACES
from labcal.ui.uploads import Upload
from tests.certificates.pictures import png
from tests.certificates.proof.archival import assert_archival
from tests.certificates.proof.files import assert_proves_itself, assert_valid, attachments, verified
from tests.documents import text_of
from tests.laboratory import VOLTMETER_BUDGET, VOLTMETER_READINGS, voltmeter_definition


def texts(certificate, path):
    return etree.fromstring(bytes(certificate.dcc.content)).xpath(f"{path}/text()", namespaces=NAMESPACES)


def test_file_is_marked_as_pdf_a3_and_holds_the_figures(lab):
    """At 1 V: 1.002 − 1.0001 V = 1.9 mV, and U = 2·√(1/3 + 1/12 + 0.01) mV = 1.3 mV. At 10 V: 19 mV and 1.2 mV."""
    save_settings(CertificateSettings(), logo=Upload("logo.png", png(31, 17)), by=lab.admin)
    certificate = lab.issued()
    pdf = bytes(certificate.file.content)
    catalogue = PdfReader(io.BytesIO(pdf)).root_object
    assert_archival(pdf)
    assert b"/ETSI.CAdES.detached" in pdf
    assert {(each["/UF"], each["/AFRelationship"], each["/EF"]["/F"]["/Subtype"]) for each in catalogue["/AF"]} == {
        ("dcc.xml", "/Alternative", "/text/xml"),
        ("evaluation.json", "/Data", "/application/json"),
    }
    error = "//*[@refType='basic_measurementError']/si:realListXMLList"
    assert texts(certificate, f"{error}/*[position() < 3]") == ["1.9 19.0", "\\milli\\volt"]
    assert texts(certificate, f"{error}//si:valueExpandedMUXMLList") == ["1.3 1.2"]
    for point in json.loads(attachments(pdf)["evaluation.json"])["points"]:
        assert evaluate(point["budget"], seed=point["seed"]).to_dict() == point["result"]
    assert_valid(bytes(certificate.dcc.content))


def test_adjusted_item_with_odd_text_in_portuguese_and_its_replacement(lab):
    odd = '<b>Ω & "µ" ]]> \x0b \x01 ﬁ 計 \U0010fffd'
    owner = lab.new_customer(odd, language="pt-br", address=odd)
    revision = lab.procedure(voltmeter_definition(name="Tensão <CC> & ν"))
    run = lab.measured(lab.instrument(owner=owner, maker=odd, model=odd, serial=odd), revision, interval_months=6)
    setup.add_as_left_points(run, by=lab.technician)
    lab.enter(run, {"V_ind": [*VOLTMETER_READINGS["V_ind"], "1.000 1.000 1.000", "10.001 10.001 10.001"]})
    lab.evaluate(run)
    workflow.submit_run(run, by=lab.technician)
    original = lab.issue(run)
    run = start_replacement(original, reason=odd, by=lab.technician)
    lab.evaluate(run)
    workflow.submit_run(run, by=lab.technician)
    replacement = lab.issue(run)
    assert texts(replacement, "//dcc:replacedUniqueIdentifier") == [original.number]
    assert texts(replacement, "//dcc:status") == ["beforeAdjustment", "afterAdjustment"]
    assert texts(replacement, "//dcc:usedLangCodeISO639_1") == ["pt"]
    assert "[U+10FFFD]" in text_of(replacement.file.content)
    assert_proves_itself(lab, replacement)


@pytest.mark.parametrize(
    ("settings", "term", "has_interval"),
    [('method = "monte-carlo"', "0", False), ('method = "auto"', "w**2 * q", True), ("probability = 0.5", "0", False)],
)
def test_monte_carlo_results_several_outputs_and_a_coverage_factor_below_one(lab, settings, term, has_interval):
    model = f'"""\nE = V_ind - V_ref + q * 0 * w + {term} * q / q\nS = V_ind / V_ref\n"""'.replace(" + 0 * q / q", "")
    budget = VOLTMETER_BUDGET.replace('"E = V_ind - V_ref"', model).replace("k = 2", settings)
    budget += '[inputs.w]\nvalue = 0\ncomponents = [{ name = "w", u = 1 }]\n[inputs.q]\nvalue = 3\nunit = "mV"\n'
    certificate = lab.issued(None, lab.procedure(voltmeter_definition(budget=budget)))
    assert bool(texts(certificate, "//*[@id='table1.column.interval_low']//si:valueXMLList")) == has_interval
    assert_proves_itself(lab, certificate)


def test_monte_carlo_result_states_the_standard_uncertainty_that_u_over_k_is_not(lab):
    """E = 3 mV·w·z, a product of standard normals, has a standard deviation of 3 mV, which first order misses."""
    budget = VOLTMETER_BUDGET.replace("V_ind - V_ref", "V_ind - V_ref + q * w * z").replace("k = 2", 'method = "auto"')
    budget += '[inputs.q]\nvalue = 3\nunit = "mV"\n'
    budget += "".join(f'[inputs.{name}]\nvalue = 0\ncomponents = [{{ name = "n", u = 1 }}]\n' for name in "wz")
    budget = budget.replace("trials = 20000", "trials = 200000")
    revision = lab.procedure(voltmeter_definition(budget=budget, points=["10"]))
    certificate = lab.issued(None, revision, readings={"V_ind": ["10.020 10.020 10.020"]})
    [u] = texts(certificate, "//*[@id='table1.column.u_mc']//si:valueXMLList")
    assert float(u) == pytest.approx((3**2 + 0.5**2 + 1 / 12) ** 0.5, abs=0.1)
    assert f"∞ MC {u} ±13" in text_of(certificate.file.content)


@pytest.mark.parametrize(
    ("unit", "written"), [("psi", "|psi"), ("lbf in", "|lbf·in"), ("m^3/h", None), ("%", None), ("1", None)]
)
def test_odd_units(lab, unit, written):
    budget = VOLTMETER_BUDGET.replace('"mV"', f'"{unit}"').replace('"V"', f'"{unit}"')
    source = lab.standard("S", ranges=())
    lab.calibrate(source, [("1", "1.0001", "0.0002"), ("10", "10.001", "0.001")], unit=unit)
    spans = [{"lower": low, "upper": up, "unit": unit, "resolution": "0.001"} for low, up in (("0", "2"), ("0", "20"))]
    revision = lab.procedure(voltmeter_definition(budget=budget, unit=unit))
    certificate = lab.issued(lab.instrument(spans), revision, standards={"source": source}, decision="none")
    assert not written or written in texts(certificate, "//si:unitXMLList")
    assert_proves_itself(lab, certificate)


def test_private_budgets_are_left_out_and_verify_says_so(lab):
    settings = CertificateSettings.get()
    settings.attach_budgets = False
    settings.save()
    pdf = bytes(lab.issued().file.content)
    status, output = verified(pdf)
    assert (status, list(attachments(pdf))) == (0, ["dcc.xml"])
    assert "the figures were not recomputed" in output


def test_layout_without_the_tables_is_declared_and_does_not_pass_for_a_forgery(lab, settings, tmp_path):
    settings.LABCAL_HOME = tmp_path
    (tmp_path / "templates/certificates").mkdir(parents=True)
    (tmp_path / "templates/certificates/certificate.html").write_text("{{ certificate.number }}")
    status, output = verified(bytes(lab.issued().file.content))
    assert status == 0 and "the page was not compared" in output


def test_nothing_is_issued_when_an_attachment_is_lost(lab, monkeypatch):
    render = sealing.render_certificate
    monkeypatch.setattr(sealing, "render_certificate", lambda certificate, **options: render(certificate))
    certificate = lab.issue(lab.submitted())
    assert (certificate.file, certificate.dcc) == (None, None)
    assert "did not reach the PDF" in lab.client(lab.signatory).get(certificate.run.get_absolute_url()).text
