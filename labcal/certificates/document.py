"""The certificate as a PDF, in the customer's language."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from django.template.loader import render_to_string
from django.utils import translation
from django.utils.formats import date_format

from labcal.accounts.models import Laboratory
from labcal.audit.models import StoredFile
from labcal.certificates.glyphs import spell_missing
from labcal.certificates.models import Certificate, CertificateSettings
from labcal.certificates.output_lines import output_lines
from labcal.certificates.override import certificate_html
from labcal.certificates.proof.keys import signer
from labcal.certificates.sentences import Sentence, Wording
from labcal.certificates.statements import conformity_statements, uncertainty_statements
from labcal.certificates.typesetting import qr_code
from labcal.procedures.budgets.display import BudgetView
from labcal.runs.models import Point
from labcal.runs.results import Section, sections
from labcal.runs.tables import tables
from labcal.traceability.models import Calibration
from labcal.ui.pdf import data_url, html_to_pdf

MOST_PAGES_TO_TIGHTEN = 4
"""Beyond these, a page saved is not worth a second layout."""

_NO_INTERPOLATION = "<style>html, img { image-rendering: crisp-edges !important; }</style>"
"""PDF/A forbids a picture to ask for it, and WeasyPrint's do unless told."""


@dataclass(frozen=True)
class Document:
    """All that a certificate is made from. One that was never saved is a draft, and is watermarked."""

    certificate: Certificate
    results: Sequence[Section]
    calibrations: Sequence[Calibration]
    settings: CertificateSettings = field(default_factory=CertificateSettings.get)
    laboratory: Laboratory = field(default_factory=Laboratory.get)

    @property
    def is_draft(self) -> bool:
        return self.certificate.pk is None

    def render(self, **pdf_options: Any) -> bytes:
        with translation.override(self.certificate.language):
            # What is added stands outside the template, so that no override can leave it out.
            html = certificate_html(self._content()) + _NO_INTERPOLATION
            if self.is_draft:
                html += render_to_string("certificates/_watermark.html")
            return html_to_pdf(spell_missing(html), _tighter, **pdf_options)

    def _content(self) -> dict[str, Any]:
        certificate, results, wording = self.certificate, self.results, Wording.of(self.settings)
        run = certificate.run
        lines = [line for section in results for line in section.lines]
        adjusted = any(section.phase == Point.Phase.AS_LEFT for section in results)
        accredited = any(line.in_scope for line in lines)
        content = {
            "certificate": certificate,
            "is_draft": self.is_draft,
            "run": run,
            "instrument": certificate.instrument,
            "customer": run.item.order.customer,
            "laboratory": self.laboratory,
            "settings": self.settings,
            "sentences": wording.without_blanks(),
            "logo": picture_url(self.laboratory.logo),
            "accredited": accredited,
            "mark": picture_url(self.settings.mark) if accredited else None,
            "has_outside": any(line.in_scope is False for line in lines),
            "calibrations": list({each.pk: each for each in self.calibrations}.values()),
            "adjusted": adjusted,
            "tables": tables(results),
            "has_monte_carlo": any(each.is_monte_carlo for line in lines for each in output_lines(line)),
            "states": {section.function.states.value for section in results},
            "uncertainty": uncertainty_statements(results, wording),
            "conformity": conformity_statements(results, wording, adjusted=adjusted),
            "version": lines[0].evaluation.engine_version,
        }
        if run.due_on:
            content["due"] = wording.say(Sentence.DUE, date=date_format(run.due_on))
        if original := certificate.replaces:
            issued_on = date_format(original.issued_on)
            content["replaces"] = wording.say(Sentence.REPLACES, number=original.number, date=issued_on)
        if certificate.has_annex:
            content["annex"] = [
                (line, BudgetView(line.evaluation.budget, line.evaluation.result, line.function.output))
                for line in lines
            ]
        if not self.is_draft:
            content.update(signer=signer(), qr_code=qr_code(certificate.public_url))
        return content


def render_certificate(certificate: Certificate, **pdf_options: Any) -> bytes:
    run = certificate.run
    used = run.standards.select_related("calibration__instrument")
    calibrations = [each.calibration for each in used if each.calibration]
    return Document(certificate, sections(run.load_points()), calibrations).render(**pdf_options)


def picture_url(file: StoredFile | None) -> str | None:
    return data_url(bytes(file.content), "image/png") if file else None


def _tighter(pages: Sequence[Any]) -> str:
    """CSS for a cover that runs over, and for results that end near the top of a page."""
    ends = (page.anchors["end-of-results"][1] / page.height for page in pages if "end-of-results" in page.anchors)
    spills = {
        "cover": any("end-of-cover" in page.anchors for page in pages[1:]),
        "results": 2 < len(pages) <= MOST_PAGES_TO_TIGHTEN and any(depth < 0.4 for depth in ends),
    }
    return render_to_string("certificates/tighter.css", spills).strip()
