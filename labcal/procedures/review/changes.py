"""What differs between two definitions, in words."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import Any

from django.utils.translation import gettext as _

from labcal.procedures.definition import Definition, Function
from labcal.procedures.drafting.renames import successors
from labcal.procedures.review import wording
from labcal.procedures.review.wording import Facts, in_words, key_label

LONGEST_MARKED = 2000
"""Words. Matching takes time by the square of their number."""


@dataclass(frozen=True)
class Change:
    """`before` is empty for something new, and `after` for something removed."""

    function: str
    subject: str
    before: str
    after: str

    @property
    def marked(self) -> tuple[list[tuple[str, bool]], list[tuple[str, bool]]]:
        """Both texts in pieces, each with whether it differs from the other text."""
        old, new = (re.findall(r"\S+\s*", text) for text in (self.before, self.after))
        if max(len(old), len(new)) > LONGEST_MARKED:
            return [(self.before, True)], [(self.after, True)]
        steps = SequenceMatcher(None, [each.strip() for each in old], [each.strip() for each in new]).get_opcodes()
        return (
            [("".join(old[start:end]), kind != "equal") for kind, start, end, _a, _b in steps if end > start],
            [("".join(new[start:end]), kind != "equal") for kind, _a, _b, start, end in steps if end > start],
        )


def counterpart(function: Function, own: Definition, other: Definition) -> Function | None:
    """The same function in another revision: by its name, or else the only renamed one with its unit and output."""
    by_name = {each.name.casefold(): each for each in other.functions}
    if function.name.casefold() in by_name:
        return by_name[function.name.casefold()]
    own_names = {each.name.casefold() for each in own.functions}
    alike = [
        [
            each
            for each in side.functions
            if each.name.casefold() not in names and (each.unit, each.output) == (function.unit, function.output)
        ]
        for side, names in ((own, set(by_name)), (other, own_names))
    ]
    return alike[1][0] if len(alike[0]) == len(alike[1]) == 1 else None


def changes(old: Definition, new: Definition) -> list[Change]:
    found = list(_differences("", _general(old), _general(new)))
    for key in old.standards | new.standards:
        before, after = (
            f"{need.description} · {need.kind}" if (need := each.standards.get(key)) else "" for each in (old, new)
        )
        if before != after:
            found.append(Change("", _("Standard"), before, after))
    for function in old.functions:
        if not counterpart(function, old, new):
            found.append(Change("", _("Function"), function.name, ""))
    for function in new.functions:
        if earlier := counterpart(function, new, old):
            found += _function_changes(earlier, function, old, new)
        else:
            found.append(Change("", _("Function"), "", function.name))
    return found


def _differences(function: str, old: Facts, new: Facts) -> Iterator[Change]:
    for label in new | old:
        if old.get(label, "") != new.get(label, ""):
            yield Change(function, label, old.get(label, ""), new.get(label, ""))


def _general(definition: Definition) -> Facts:
    return {_("Title"): definition.title, _("Method"): definition.method.strip(), **wording.general_facts(definition)}


def _function_changes(old: Function, new: Function, was_in: Definition, now_in: Definition) -> Iterator[Change]:
    before, after = ({_("Name"): each.name, **wording.function_facts(each), **_budget(each)} for each in (old, new))
    names = successors(old, new)
    for name in old.outputs | old.inputs:
        if names.get(name, name) != name:
            yield Change(new.name, _("Renamed"), name, names[name])
        before |= _quantity(name, names.get(name, name), old, was_in)
    for name in new.outputs | new.inputs:
        after |= _quantity(name, name, new, now_in)
    yield from _differences(new.name, before, after)


def _budget(function: Function) -> Facts:
    """All but the inputs and the outputs."""
    labels = {
        "title": _("Title of the budget"),
        "source": _("Source of the budget"),
        "correlations": _("Correlations"),
        "simultaneous": _("Readings taken in sets"),
    }
    facts = {}
    for key, value in function.parsed_budget.items():
        if key == "model":
            facts[_("Model")] = str(value).strip()
        elif key in ("settings", "fits") and isinstance(value, Mapping):
            label = _("Setting: %(name)s") if key == "settings" else _("Fit: %(name)s")
            facts |= {label % {"name": key_label(name)}: in_words(each, name) for name, each in value.items()}
        elif key not in ("inputs", "outputs"):
            facts[labels.get(key, key)] = in_words(value, "source" if key in ("title", "source") else key)
    return facts


def _quantity(name: str, shown: str, function: Function, definition: Definition) -> Facts:
    source, unit = function.source_of(name), function.unit_of(name)
    table: dict[str, Any] = function.inputs[name] if name in function.inputs else function.outputs[name]
    samples = wording.sample_keys(source)

    def label(what: str, key: str) -> str:
        text = _("%(name)s: %(what)s (a sample, which runs replace)") if key in samples else _("%(name)s: %(what)s")
        return text % {"name": shown, "what": what}

    if name in function.inputs:
        facts = {label(_("comes from"), ""): wording.source_in_words(source, definition)}
    else:
        facts = {_("Output %(name)s") % {"name": shown}: _("Evaluated")}
    facts |= {
        label(key_label(key), key): in_words(value, key, unit) for key, value in table.items() if key != "components"
    }
    return facts | {label(f"“{part}”", "components"): text for part, text in wording.components_of(table).items()}
