"""How readings and evaluations stand in the audit trail, for those who write it and those who check it."""

from collections.abc import Iterable
from typing import Any

from django.utils.translation import gettext_noop

from labcal.audit.models import digest
from labcal.runs.models import Evaluation, Reading

ENTERED = gettext_noop("Readings entered")
CORRECTED = gettext_noop("Readings corrected")
COPIED = gettext_noop("Readings copied")
LEFT_OUT = gettext_noop("Readings left out")
TAKEN_BACK = gettext_noop("Readings taken back")
READING_ACTIONS = (ENTERED, CORRECTED, COPIED, LEFT_OUT, TAKEN_BACK)


def cell_key(point_id: int, name: str, repeat: int) -> str:
    return f"{point_id}/{name}/{repeat}"


def cell_text(text: str, is_left_out: bool) -> str:
    return f"({text})" if is_left_out else text


def listed(readings: Iterable[Reading]) -> dict[str, str]:
    return {
        cell_key(each.point_id, each.input, each.repeat): cell_text(each.text, each.is_left_out) for each in readings
    }


def fingerprint(evaluation: Evaluation) -> dict[str, Any]:
    content = digest([evaluation.budget, evaluation.basis, evaluation.seed, evaluation.result])
    return {"point": evaluation.point_id, "sha256": content, "engine_version": evaluation.engine_version}
