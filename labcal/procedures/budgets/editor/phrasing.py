"""The engine's messages for somebody at the forms: boxes by their labels, where the engine names keys."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from django.utils.translation import gettext as _

from labcal.language import Message
from labcal.procedures.budgets.display import Notice
from labcal.procedures.budgets.editor.boxes import Box
from labcal.procedures.budgets.editor.inputs import INPUT, SCALES
from labcal.procedures.budgets.editor.rows import Row
from labcal.procedures.budgets.editor.sections import BUDGET
from labcal.ui.refusals import say

Places = Mapping[str, tuple[Row, Box | None]]
_ADVISED = {
    box.key.removeprefix("settings."): box
    for box in (*BUDGET.boxes, *INPUT.boxes)
    if box.key in ("settings.method", "settings.max_trials", "type_a", "simultaneous")
}


def advice(message: Message) -> str:
    """A warning or a finding. Translations leave the keys as they are, so this serves every language."""
    text = say(message)
    for key, box in _ADVISED.items():
        for value, label in box.choices.items():
            if f"{key} = " in message.template:
                text = text.replace(f'{key} = "{value}"', f"“{box.label}: {label}”").replace(f'"{value}"', f"“{label}”")
        if re.search(rf"\b(under|Raise) {key}\b", message.template):
            text = re.sub(rf"\b{key}\b", f"“{box.label}”", text)
    return text


def worded_notices(result: Mapping[str, Any]) -> list[Notice]:
    return [Notice(each["level"], advice(Message.from_dict(each))) for each in result["warnings"]]


def fault(message: Message, places: Places) -> str:
    return say(_relabelled(message, places))


def _relabelled(message: Message, places: Places) -> Message:
    for box in SCALES:
        if message.template.endswith(f"Add the key {box.key}."):
            text = _("%(text)s needs “%(box)s”. Fill it in under “More” on this quantity's card.")
            return _said(text % {"text": message.parameters["text"], "box": box.label})
    parameters = {
        name: _relabelled(value, places) if isinstance(value, Message) else value
        for name, value in message.parameters.items()
    }
    place, keys = parameters.get("place"), parameters.get("keys")
    if isinstance(place, str) and isinstance(keys, str):
        boxes = _labels((f"{place}.{key}" for key in keys.split(", ")), places)
        if "exclude each other" in message.template:
            return _said(_("Fill in only one of these: %(boxes)s.") % {"boxes": boxes})
        return _said(_("Fill in one of these: %(boxes)s.") % {"boxes": boxes})
    if isinstance(key := parameters.get("key"), str) and key in places:
        parameters["key"] = _labels([key], places)
    return Message(message.template, parameters)


def _said(text: str) -> Message:
    return Message("%(text)s", {"text": text})


def _labels(paths: Iterable[str], places: Places) -> str:
    """A key that holds a table, such as `process`, goes by the first of its boxes."""
    found = []
    for path in paths:
        boxes = (box for each, (_row, box) in places.items() if box and f"{each}.".startswith(f"{path}."))
        found += [f"“{box.label}”" for box in [next(boxes, None)] if box] or [path.rpartition(".")[2]]
    return ", ".join(found)
