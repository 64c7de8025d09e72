"""The software-validation report, for an assessor. It needs Django's templates but no database."""

import platform
from collections.abc import Sequence
from datetime import UTC, datetime
from importlib.metadata import version

from django.utils import translation

from labcal import __version__
from labcal.quality.validation.examples import SEED, Example, Origin
from labcal.ui.pdf import render_pdf


def render_report(examples: Sequence[Example], fingerprint: str, language: str) -> bytes:
    checks = [check for example in examples for check in example.checks]
    context = {
        "examples": [(example, example.fault and example.fault.render(language)) for example in examples],
        "failed": [example for example in examples if not example.agrees],
        "figures": len(checks),
        "published": sum(check.origin is Origin.PUBLISHED for check in checks),
        "version": __version__,
        "versions": {"Python": platform.python_version(), "NumPy": version("numpy"), "SciPy": version("scipy")},
        "system": platform.platform(),
        "moment": f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC",
        "seed": str(SEED),
        "fingerprint": fingerprint,
    }
    with translation.override(language):
        return render_pdf("quality/validation_report.html", context)
