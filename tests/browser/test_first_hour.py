"""An empty laboratory, from `labcal init` to its first certificate: in Portuguese, by one person, led by the guide."""

import re
from math import sqrt
from statistics import mean, stdev

import numpy as np
import pytest
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from django.utils.translation import pgettext
from playwright.sync_api import expect

from tests.browser.visitor import Visitor
from tests.documents import text_of
from tests.services.installation import Installation

RATIOS = ["1,000020", "1,000030", "1,000025", "1,000027", "1,000023"]
REGISTER = (
    "Código;Descrição;Cliente;Nº de série;Valor nominal;Vencimento\n0042;Resistor;Ótica Sul;00917;100 Ω;03/04/2026\n"
)


def follow_the_guide(visitor, button):
    visitor.page.locator("#next-step").get_by_role("link", name=_(button), exact=True).click()


def fill(visitor, boxes):
    visitor.fill({_(label): text for label, text in boxes.items()})


def describe_laboratory_and_people(visitor):
    follow_the_guide(visitor, "Describe the laboratory")
    visitor.page.fill("[name=address]", "Rua das Medidas, 10")
    visitor.press(_("Save"))
    follow_the_guide(visitor, "Say who does what")
    visitor.page.fill("[name=name]", "Ana Conceição")
    visitor.page.fill("[name=function]", "Gerente técnica")
    visitor.box(_("I work alone: give me every role, and let me approve my own work")).check()
    visitor.press(_("Save"))


def add_standard(visitor):
    page = visitor.page
    follow_the_guide(visitor, "Add the standard")
    visitor.choose(_("Kind of standard"), pgettext("library", "Resistor, by its ratio to a standard"))
    for name, text in {"code": "RP-100", "description": "Resistor padrão", "interval_months": "12"}.items():
        page.fill(f"main [name={name}]", text)
    visitor.press(_("Save"))
    for name, text in {"issuer": "Instituto", "number": "I-77", "date": str(timezone.localdate())}.items():
        page.fill(f"main [name={name}]", text)
    page.set_input_files("[name=pdf]", {"name": "i.pdf", "mimeType": "application/pdf", "buffer": b"%PDF-1.7 x"})
    fill(visitor, {"Paste the table": "Nominal (Ω)\tValor (Ω)\tU (Ω)\tk\n100\t100,0012\t0,0004\t2"})
    visitor.press(_("Read the table"))
    visitor.press(_("Save"))


def adopt_procedure(visitor):
    follow_the_guide(visitor, "Choose a procedure")
    visitor.press(_("Use this one"))
    visitor.sees("ELE-02")
    visitor.press(_("Send for review"))
    visitor.press(_("Approve"))


def import_register(visitor):
    visitor.page.locator("#next-step").get_by_role(
        "link", name=_("Set-up, step %(number)s of %(count)s") % {"number": 5, "count": 5}
    ).click()
    visitor.press(_("Import instruments"))
    visitor.box(_("File")).set_input_files({"name": "r.csv", "mimeType": "text/csv", "buffer": REGISTER.encode()})
    visitor.press(_("Read the file"))
    visitor.box(_("Day first")).check()
    visitor.box(_("A nominal value, as of a weight")).check()
    visitor.press(_("Update the preview"))
    visitor.press(_("Import"))


def calibrate(visitor):
    page = visitor.page
    follow_the_guide(visitor, "Calibrate it")
    visitor.choose(_("Procedure"), "ELE-02")
    page.fill("[name=condition]", "Bom estado")
    visitor.press(_("Start the run"))
    visitor.fill({f"{_('Temperature')} (°C)": "23,0"})
    page.get_by_label(_("Relative humidity")).first.fill("45,5")
    visitor.choose(pgettext("library", "Standard resistors"), "RP-100")
    for repeat, ratio in enumerate(RATIOS, start=1):
        visitor.box(f"100 Ω, {pgettext('library', 'Ratio of the two voltages')} {repeat}").fill(ratio)
    visitor.press(_("Save and evaluate"))
    visitor.press(_("Submit for approval"))
    visitor.sign(_("Approve and issue"))
    return visitor.download(_("Download the certificate"))


def expected_expanded(ratios):
    """In Ω, by NumPy's own draws of each size in ppm: the standard's U at k = 2, its drift, then the procedure's."""
    draw, trials = np.random.default_rng(1), 1_000_000
    ppm = draw.normal(0, 2, trials) + draw.standard_t(4, trials) * 1e6 * stdev(ratios) / sqrt(5)
    ppm += sum(draw.uniform(-size, size, trials) for size in (4, 1, 0.5, 1)) + draw.triangular(-0.1, 0, 0.1, trials)
    ppm += draw.uniform(-3, 3, trials) * draw.uniform(-0.3, 0.3, trials)
    return 100e-6 * np.quantile(abs(ppm), 0.9545)


def test_empty_laboratory_reaches_its_first_certificate_in_portuguese(browser, tmp_path):
    labcal = Installation(tmp_path)
    forgotten = labcal.labcal("init", "--name", "Metrologia Ipê", "--language", "pt-BR").stdout.split()[-1]
    assert "admin" in labcal.labcal("password", "nobody", check=False).stderr
    password = labcal.labcal("password", "admin").stdout.split()[-1]
    assert password != forgotten
    with labcal.serving() as address, Visitor(browser, address, {"admin": password}) as visitor:
        visitor.log_in("admin")
        with translation.override("pt-br"):
            for step in (describe_laboratory_and_people, add_standard, adopt_procedure, import_register):
                step(visitor)
            text = text_of(calibrate(visitor))
        expect(visitor.page.locator("#next-step")).to_have_count(0)

    ratios = [float(ratio.replace(",", ".")) for ratio in RATIOS]
    row = re.search(r"(100,\d{3} \d\d)\s+(0,\d{3} \d\d)\s+(0,\d{3} \d\d)", " ".join(text.split()))
    value, deviation, expanded = (float(each.replace(" ", "").replace(",", ".")) for each in row.groups())
    assert value == round(100.0012 * mean(ratios), 5)
    assert deviation == round(value - 100, 5)
    assert expanded == pytest.approx(expected_expanded(ratios), abs=1.5e-5)
    for words in (
        "Certificado de calibração",
        "Incerteza",
        "Ana Conceição",
        "Gerente técnica",
        "Ótica Sul",
        "00917",
        "I-77",
    ):
        assert words.casefold() in text.casefold()
    assert "intact" in labcal.labcal("audit").stdout
