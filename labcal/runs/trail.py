"""How readings and evaluations stand in the audit trail, for those who write it and those who check it."""

from collections.abc import Iterable
from typing import Any

from django.utils.translation import gettext_noop

from labcal.audit.models import digest
from labcal.runs.models import Evaluation, Reading

ENTERED = gettext_noop("Readings entered")
CORRECTED = gettext_noop("Readings corrected")
COPIED = gettext_noop("Readings copied")
READING_ACTIONS = (ENTERED, CORRECTED, COPIED)


def cell_key(point_id: int, name: str, repeat: int) -> str:
    return f"{point_id}/{name}/{repeat}"


def listed(readings: Iterable[Reading]) -> dict[str, str]:
    return {cell_key(each.point_id, each.input, each.repeat): each.text for each in readings}


def fingerprint(evaluation: Evaluation) -> dict[str, Any]:
    content = digest([evaluation.budget, evaluation.basis, evaluation.seed, evaluation.result])
    return {"point": evaluation.point_id, "sha256": content, "engine_version": evaluation.engine_version}
