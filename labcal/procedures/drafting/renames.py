"""Keeping a function in step with its budget, when inputs and outputs are renamed, added or removed."""

import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from django.utils.translation import gettext as _

from labcal.procedures.definition import MOST_REPEATS, Function, Origin, Source

Tables = Mapping[str, Mapping[str, Any]]


def successors(old: Function, new: Function) -> dict[str, str]:
    """The name in `new` of each input and output of `old` that is still there."""
    in_model = _substitutions(old, new)
    return _follow(old.outputs, new.outputs, in_model) | _follow(old.inputs, new.inputs, in_model)


def _follow(old: Tables, new: Tables, in_model: Mapping[str, str]) -> dict[str, str]:
    """A name that went is taken for one that came only where nothing else fits as well."""
    found = {name: name for name in old if name in new}
    likenesses: tuple[Callable[[str, str], bool], ...] = (
        lambda was, now: in_model.get(was) == now,
        lambda was, now: bool(old[was].get("description")) and old[was]["description"] == new[now].get("description"),
        lambda was, now: bool(old[was]) and old[was] == new[now],
    )
    for alike in likenesses:
        gone, come = old.keys() - found.keys(), new.keys() - found.values()
        pairs = [(was, now) for was in gone for now in come if alike(was, now)]
        sides = [name for pair in pairs for name in pair]
        found |= {was: now for was, now in pairs if sides.count(was) == sides.count(now) == 1}
    return found


def _substitutions(old: Function, new: Function) -> dict[str, str]:
    """Where two models differ in nothing but words: the word that took each one's place."""
    before, after = (re.findall(r"\w+|\S", str(each.parsed_budget.get("model", ""))) for each in (old, new))
    pairs = set(zip(before, after, strict=False))
    is_same_shape = len(before) == len(after) and all(was == now or was.isidentifier() for was, now in pairs)
    return dict(pairs) if is_same_shape and len(dict(pairs)) == len(pairs) else {}


def with_budget(old: Function, text: str) -> tuple[Function, list[str]]:
    """The function with a new budget, and a sentence for each thing that had to follow."""
    new = Function.model_validate({**old.model_dump(), "budget": text})
    names = successors(old, new)
    sources = {
        names[name]: source.model_copy(update={"at": names.get(source.at, "")})
        for name, source in old.sources.items()
        if names.get(name) in new.inputs
    }
    for name, table in new.inputs.items():
        had_readings = any(now == name and "readings" in old.inputs.get(was, {}) for was, now in names.items())
        if name not in sources and not had_readings and isinstance(sample := table.get("readings"), list):
            repeats = min(max(len(sample), 1), MOST_REPEATS)
            sources[name] = Source.model_validate({"from": Origin.READINGS, "repeats": repeats})
    following = {
        "sources": sources,
        "output": names.get(old.output) or (next(iter(new.outputs)) if len(new.outputs) == 1 else ""),
        "indication": names.get(old.indication, ""),
        "columns": tuple(names[name] for name in old.columns if name in names),
    }
    return new.model_copy(update=following), list(_notes(old, names))


def _notes(old: Function, names: Mapping[str, str]) -> Iterator[str]:
    used = {old.output, old.indication, *old.columns, *old.sources, *(each.at for each in old.sources.values())}
    for name in sorted(used - {""}):
        if name not in names:
            yield _("%(name)s is no longer in the budget, so the function no longer uses it.") % {"name": name}
        elif names[name] != name:
            yield _("%(old)s is now %(new)s, and the function follows.") % {"old": name, "new": names[name]}
