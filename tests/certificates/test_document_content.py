import re
import subprocess

import numpy as np
import pytest
from dateutil.relativedelta import relativedelta
from django.urls import reverse
from matplotlib.figure import Figure

from labcal.certificates.document import render_certificate
from labcal.certificates.life import start_replacement
from labcal.certificates.models import CertificateSettings
from labcal.certificates.plots import paint_errors
from labcal.certificates.printing.services import save_settings
from labcal.certificates.statements import uncertainty_statements
from labcal.certificates.typesetting import unbroken
from labcal.jobs.runner import run_until_idle
from labcal.procedures.models import ScopeLine
from labcal.runs.results import sections
from labcal.runs.services import workflow
from labcal.runs.tables import tables
from labcal.ui.uploads import Upload
from tests.certificates.pictures import picture_sizes, png
from tests.documents import pages_of, text_of
from tests.laboratory import PASSWORD, VOLTMETER_BUDGET, VOLTMETER_RANGE, days_ago, voltmeter_definition


def many_points(lab, count, instrument=None, **changes):
    """A submitted run whose error grows by 1 mV for each volt."""
    points = [f"{1 + 9 * n / (count - 1):.2f}" for n in range(count)]
    changes.setdefault("budget", VOLTMETER_BUDGET.replace("trials = 20000", "trials = 10000"))
    source = lab.standard(f"S-{next(lab.numbers)}")
    lab.calibrate(source, [(point, point, "0.2 mV") for point in points])
    readings = {"V_ind": [" ".join([f"{float(point) * 1.001:.5f}"] * 3) for point in points]}
    revision = lab.procedure(voltmeter_definition(points=points, **changes))
    return lab.submitted(instrument, revision, standards={"source": source}, readings=readings)


@pytest.mark.parametrize(("upper", "is_marked", "outside"), [(None, False, 0), ("0.5", False, 2), ("5", True, 1)])
def test_accreditation_appears_only_with_a_result_in_scope(lab, upper, is_marked, outside):
    settings = CertificateSettings(sentences={"en": {"ACCREDITATION": "Accredited as CAL 7."}})
    save_settings(settings, mark=Upload("mark.png", png(31, 17)), by=lab.admin)
    if upper:
        ScopeLine.objects.create(quantity="DC voltage", lower="0", upper=upper, unit="V", cmc="0.1 mV")
    pdf = lab.issued().file.content
    text = text_of(pdf)
    assert ((31, 17) in picture_sizes(pdf)) == ("Accredited as CAL 7." in text) == is_marked
    assert len(re.findall(r"(?:Pass|Fail) \*", text)) == outside


def test_agreed_due_date_and_replacement_are_stated(lab):
    original = lab.issued(interval_months=6)
    assert f"Next calibration {days_ago(0) + relativedelta(months=6)}, as agreed" in text_of(original.file.content)
    run = start_replacement(original, reason="The serial number was mistyped.", by=lab.signatory)
    lab.evaluate(run)
    workflow.submit_run(run, by=lab.technician)
    cover = pages_of(lab.issue(run).file.content)[0]
    assert f"replaces certificate {original.number}, issued on {original.issued_on}" in cover
    assert "The serial number was mistyped." in cover


def test_signature_block_names_the_key_the_attachments_and_the_public_page(lab):
    certificate = lab.issued()
    cover = pages_of(certificate.file.content)[0]
    for words in ("signed by Test Laboratory", "self-signed", "dcc.xml", "evaluation.json", certificate.public_url):
        assert words in cover
    save_settings(CertificateSettings(attach_budgets=False), by=lab.admin)
    assert "evaluation.json" not in text_of(lab.issued().file.content)


@pytest.mark.parametrize(("choice", "has_annex"), [({}, True), ({"annex": "no"}, False)])
def test_annex_follows_the_settings_unless_the_signatory_chooses(lab, choice, has_annex):
    save_settings(CertificateSettings(annex=True), by=lab.admin)
    run = lab.submitted()
    lab.client(lab.signatory).post(reverse("approve_run", args=[run.pk]), {"password": PASSWORD, **choice})
    run_until_idle()
    run.refresh_from_db()
    pages = pages_of(run.certificate.file.content)
    assert " ".join(pages).count("Combined standard uncertainty") == 2 * has_annex
    assert "End of certificate" in pages[-1]


def test_several_outputs_are_stated_with_their_correlation(lab):
    """At 10 V, u(V_ref) = 0.5 mV and u(V_ind) = 1 mV/√12, so r(E, S) = (1/12 − 1/4)/(1/12 + 1/4) = −0.5."""
    budget = VOLTMETER_BUDGET.replace('"E = V_ind - V_ref"', '"""\nE = V_ind - V_ref\nS = V_ind + V_ref\n"""')
    revision = lab.procedure(voltmeter_definition(budget=budget + '[outputs.S]\nunit = "V"\ndescription = "Sum"'))
    certificate = lab.issued(None, revision)
    text = text_of(certificate.file.content)
    assert "S V 20.0210 0.0012 2.00 ∞ −0.500 1.000" in text
    assert "−0.500" in lab.client(lab.technician).get(certificate.run.get_absolute_url()).text


def test_sentence_of_the_gum_does_not_claim_the_monte_carlo_results(lab):
    """At 1 V three scattered readings make Student's t too narrow; at 10 V the standard's normal error rules."""
    budget = VOLTMETER_BUDGET.replace("k = 2", 'method = "auto"\ndigits = 1').replace("20000", "200000")
    run = lab.evaluated(None, lab.procedure(voltmeter_definition(budget=budget)))
    monte_carlo, gum = uncertainty_statements(sections(run.load_points()))
    assert monte_carlo.startswith("For results marked MC") and gum.startswith("Results not marked MC: ")


def test_plot_shows_errors_with_bars_limits_and_curve(lab):
    run = many_points(lab, 4, curve=1)
    axes = Figure().add_subplot()
    paint_errors(axes, tables(sections(run.load_points()))[0])
    drawn = {line.get_label(): line.get_xydata() for line in axes.lines}
    assert drawn["Result and expanded uncertainty"][:, 1] == pytest.approx([1, 4, 7, 10])
    assert -drawn["Tolerance"][:, 1] == pytest.approx([4, 7, 10, 13], abs=0.02)
    assert drawn["Fitted curve"][[0, -1], 1] == pytest.approx([1, 10], abs=0.01)
    lengths = [top - bottom for (_x, bottom), (_x, top) in axes.collections[0].get_segments()]
    assert lengths == pytest.approx([4 * np.hypot(0.1, 12**-0.5)] * 4, abs=0.02)


def test_long_table_repeats_its_heading_and_long_names_stay_within_the_margins(lab):
    owner = lab.new_customer("Ωμέγα Μετρολογία 計量 " + "W" * 150)
    instrument = lab.instrument(owner=owner, description="Voltmeter " * 19, serial="8" * 100)
    pdf = bytes(lab.issue(many_points(lab, 70, instrument, columns=["V_ind", "V_ref"] * 3)).file.content)
    pages = pages_of(pdf)
    assert "Ωμέγα Μετρολογία" in pages[0] and "Authorised by" in pages[0]
    with_rows = [page for page in pages if "Pass" in page]
    assert len(with_rows) > 1 and all("Verdict" in page for page in with_rows)
    boxes = subprocess.run(["pdftotext", "-bbox", "-", "-"], input=pdf, capture_output=True, check=True).stdout
    assert max(map(float, re.findall(rb'xMax="([\d.]+)"', boxes))) < (210 - 17.5) * 72 / 25.4


def test_results_that_would_just_spill_are_set_tighter(lab, monkeypatch):
    certificate = lab.issue(many_points(lab, 6))
    assert len(pages_of(certificate.file.content)) == 2
    monkeypatch.setattr("labcal.certificates.document.MOST_PAGES_TO_TIGHTEN", 0)
    assert len(pages_of(render_certificate(certificate))) == 3


@pytest.mark.parametrize(
    "whole", ["&lt;\xa00.1 %", "k = 2.00", "5 mV/V", "−20,5 °C", "50.000 838 mm", "10 µΩ", "ILAC-G8", "JCGM 101:2008"]
)
def test_figure_stays_with_its_sign_and_unit(whole):
    text = whole.replace("&lt;", "<")
    assert (
        unbroken(f"<b> is {text}.").replace(".</span>", "</span>.")
        == f'&lt;b&gt; is <span class="nowrap">{whole}</span>.'
    )


@pytest.mark.parametrize(("upper", "plotted", "unit"), [("10", 1, "mV"), ("1000", 25, "% of the tolerance")])
def test_plot_keeps_a_small_range_readable_beside_a_large_one(lab, upper, plotted, unit):
    source = lab.standard("S", ranges=())
    lab.calibrate(source, [("1", "1", "0.2 mV"), (upper, upper, "1 mV")])
    meter = lab.instrument([VOLTMETER_RANGE | {"upper": each} for each in ("1", upper)])
    revision = lab.procedure(voltmeter_definition(points=["1", upper]))
    readings = {"V_ind": ["1.001 1.001 1.001", " ".join([upper] * 3)]}
    run = lab.evaluated(meter, revision, standards={"source": source}, readings=readings)
    axes = Figure().add_subplot()
    paint_errors(axes, tables(sections(run.load_points()))[0])
    # An error of 1 mV under a limit of 4 mV. The other range's limit is 13 mV, or 1003 mV.
    results = next(line for line in axes.lines if line.get_label().startswith("Result"))
    assert (list(results.get_ydata()), axes.get_ylabel()) == (pytest.approx([plotted, 0], abs=0.01), f"Error ({unit})")
