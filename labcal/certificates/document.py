"""The certificate as a PDF, in the customer's language."""

from typing import Any

from django.utils import translation

from labcal.accounts.models import Laboratory
from labcal.certificates.models import Certificate
from labcal.certificates.statements import conformity_statements, uncertainty_statements
from labcal.runs.models import Point
from labcal.runs.results import sections
from labcal.runs.tables import tables
from labcal.ui.pdf import data_url, render_pdf


def render_certificate(certificate: Certificate, **pdf_options: Any) -> bytes:
    with translation.override(certificate.language):
        return render_pdf("certificates/certificate.html", _content(certificate), **pdf_options)


def _content(certificate: Certificate) -> dict[str, Any]:
    run, laboratory = certificate.run, Laboratory.get()
    results = sections(run.load_points())
    adjusted = any(section.phase == Point.Phase.AS_LEFT for section in results)
    used = run.standards.select_related("calibration__instrument")
    return {
        "certificate": certificate,
        "run": run,
        "instrument": run.instrument,
        "customer": run.item.order.customer,
        "laboratory": laboratory,
        "logo": data_url(bytes(laboratory.logo.content), "image/png") if laboratory.logo else None,
        "calibrations": list(dict.fromkeys(each.calibration for each in used)),
        "adjusted": adjusted,
        "tables": tables(results),
        "states": {section.function.states.value for section in results},
        "uncertainty": uncertainty_statements(results),
        "conformity": conformity_statements(results, adjusted=adjusted),
        "version": results[0].lines[0].evaluation.engine_version,
    }
