import datetime

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from labcal.accounts.models import Laboratory
from labcal.certificates.models import Certificate, CertificateSettings
from labcal.certificates.numbering import next_number
from labcal.certificates.override import override_path
from labcal.certificates.printing.services import save_settings
from labcal.certificates.services import RENDER, approve_and_issue, render_again
from labcal.jobs.models import Job
from labcal.jobs.runner import run_until_idle
from tests.certificates.pictures import page_size, picture_sizes, png
from tests.documents import pages_of, text_of


def post(lab, **fields):
    data = {"pattern": "{year}-{number:4}", "paper": "A4", "attach_budgets": "on"} | fields
    return lab.client(lab.admin).post(reverse("certificate_settings"), data)


def set_pattern(lab, pattern):
    save_settings(CertificateSettings(pattern=pattern), by=lab.admin)


def test_saved_settings_shape_the_next_certificate_in_each_language(lab):
    words = {"en-terms": "Ours <b>alone</b>, 100 %s.", "pt-br-fixed_k": "Fator {k} para {probability} %."}
    logo = SimpleUploadedFile("l.png", png(40, 20))
    assert post(lab, pattern="LAB/{number:3}", paper="letter", new_logo=logo, **words).status_code == 302
    english = lab.issued()
    portuguese = lab.issued(lab.instrument(owner=lab.new_customer("Aço", language="pt-br")))
    assert (english.number, english.file.name) == ("LAB/001", "LAB-001.pdf")
    assert page_size(english.file.content) == (216, 279)
    assert (40, 20) in picture_sizes(english.file.content)
    assert words["en-terms"] in text_of(english.file.content)
    assert "Fator 2,00 para 95,45 %." in text_of(portuguese.file.content)
    assert "Ours" not in text_of(portuguese.file.content)


def test_form_sent_back_unchanged_keeps_labcals_wording(lab):
    form = lab.client(lab.admin).get(reverse("certificate_settings")).context["form"]
    post(lab, **{field.name: field.value() for language in form.languages() for field in language["fields"]})
    assert CertificateSettings.get().sentences == {"en": {}, "pt-br": {}}


def test_preview_shows_what_is_typed_and_saves_nothing(lab):
    mark = SimpleUploadedFile("m.png", png(31, 17))
    pdf = post(lab, preview="en", pattern="Z{number}", annex="on", new_mark=mark, **{"en-end": "Finis"}).content
    assert all(words in text_of(pdf) for words in ("No. Z1", "Finis", "Annex"))
    assert (31, 17) in picture_sizes(pdf) and page_size(pdf) == (210, 297)
    assert not (CertificateSettings.objects.exists() or Certificate.objects.exists() or Laboratory.get().logo)


@pytest.mark.parametrize(
    ("field", "typed", "cause"),
    [
        ("pattern", "{year}", "Put {number} in the pattern"),
        ("pattern", "{ano}-{number}", "{ano} is not understood"),
        ("pattern", "{number:99}", "is not understood"),
        ("pattern", "../{number}", "names a file"),
        ("en-fixed_k", "k is 2 for {probability} %.", "Keep {k}"),
        ("pt-br-terms", "Para {cliente}.", "in place of {cliente}"),
    ],
)
def test_bad_setting_is_refused_and_kept_in_its_box(lab, field, typed, cause):
    response = post(lab, **{field: typed})
    assert cause in response.context["form"].errors[field][0]
    assert typed in response.text and not CertificateSettings.objects.exists()


@pytest.mark.parametrize("button", [{}, {"preview": "en"}])
def test_mark_that_is_no_picture_is_refused(lab, button):
    response = post(lab, new_mark=SimpleUploadedFile("mark.png", b"text"), **button)
    assert "cannot be read as a picture" in response.context["form"].errors["new_mark"][0]


def test_count_starts_again_only_where_the_pattern_has_a_year(lab):
    later = datetime.date(2099, 3, 1)
    for pattern, expected in [("{yy}.{month}-{number:2}", "99.03-01"), ("C{number}", "C2")]:
        set_pattern(lab, pattern)
        approve_and_issue(lab.submitted(), by=lab.signatory)
        assert next_number(later)[2] == expected


def test_changed_pattern_gives_no_number_or_file_name_twice(lab):
    first = approve_and_issue(lab.submitted(), by=lab.signatory)
    set_pattern(lab, f"{first.year}/{{number:4}}")
    assert approve_and_issue(lab.submitted(), by=lab.signatory).number == f"{first.year}/0002"


@pytest.fixture
def override(settings, tmp_path):
    settings.LABCAL_HOME = tmp_path
    override_path().parent.mkdir(parents=True)
    return override_path()


def test_override_extends_the_template_and_replaces_no_other(lab, override):
    override.write_text('{% extends "certificates/certificate.html" %}{% block remarks %}Our own part{% endblock %}')
    override.with_name("certificate.css").write_text("body { display: none }")
    assert "Our own part" in pages_of(lab.issued().file.content)[-1]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"\n{% endfor %}", "line 2"),
        (b'{% include "gone.html" %}', "gone.html, which does not exist"),
        (b"Calibra\xe7\xe3o", "UTF-8"),
        (b"", "does not print the certificate's number"),
    ],
)
def test_broken_override_gives_its_cause_and_can_be_mended(lab, override, content, cause):
    override.write_bytes(content)
    certificate = lab.issue(lab.submitted())
    said = Job.objects.latest_for(RENDER, certificate).cause
    assert cause in said and str(override) in said
    override.write_text("Number {{ certificate.number }}")
    render_again(certificate, by=lab.signatory)
    run_until_idle()
    certificate.refresh_from_db()
    assert text_of(certificate.file.content) == f"Number {certificate.number}"
