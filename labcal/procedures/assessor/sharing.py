"""Inputs that rest on one standard and are treated as independent (JCGM 100 5.2.2 and F.1.2.3)."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import combinations
from typing import Any

from labcal.language import message
from labcal.procedures.assessor.finding import Finding
from labcal.procedures.assessor.inventory import Entry, Inventory, words_of
from labcal.procedures.assessor.vocabulary import Topic, plain, subject_of

_NO_TAG = re.compile(
    r"\b(ISO|IEC|DIN|OIML|NBR|ASTM|JCGM|GUM|EA|EURAMET|ITS|Pt)\b[ A-Za-z-]*[\d/:.-]+|\bk ?= ?[\d.,]+|[\d.,]+ ?%"
    r"|\b\d{1,4}[/-]\d\d[/-]\d{1,4}\b",
    re.IGNORECASE,
)
_TAG = re.compile(r"\b[A-Z]{1,6}-\d[\w/-]*|\b\d+/\d+\b", re.IGNORECASE)
_SAME = re.compile(
    r"\b(?:same|mesm[oa]) (?!type|tipo|model|class|nominal|size|day|dia|valu?|maker|fabricante|lab)(\w+)"
)


def shared_standards(inventory: Inventory, declared: Sequence[Mapping[str, Any]]) -> Iterator[Finding]:
    """A run correlates the standards that it supplies by itself. A declared r of zero is a decision, and stands."""
    entries = [each for each in inventory.entries if each.u and each.topics & {Topic.CALIBRATION, Topic.SPECIFICATION}]
    said_same = {word for each in inventory.entries for word in _SAME.findall(f"{each.words} {plain(each.source)}")}
    users: dict[object, set[str]] = defaultdict(set)
    for entry in entries:
        for mark in _marks(entry, said_same):
            users[mark].add(entry.input.name)
    partners: dict[str, set[str]] = defaultdict(set)
    for each in declared:
        for name in each["between"]:
            partners[name].update(each["between"])
    reached = [inventory.budget.model.inputs_of(name) for name in inventory.budget.outputs]
    groups = {frozenset(names & inputs) for names in users.values() if len(names) > 1 for inputs in reached}
    for group in sorted(sorted(each) for each in groups if not any(each < other for other in groups)):
        if any(second not in partners[first] for first, second in combinations(group, 2)):
            names = ", ".join(group)
            text = message(
                "%(inputs)s seem to rest on the same standard, whose error is then common to them, but no correlation "
                "is declared. Make the standard one input, or declare the correlation; if the standards differ, name "
                "each in its component's source.",
                inputs=names,
            )
            yield Finding("shared-standard", text, names)


def _marks(entry: Entry, said_same: Collection[str]) -> Collection[object]:
    """What identifies the standard behind a component: the best evidence that there is."""
    source = plain(_NO_TAG.sub("", entry.source))
    if tags := _tags(f"{entry.name} {entry.source}"):
        return tags
    if re.search(r"\d", source):
        return {source}
    if tags := _tags(entry.input.description):
        return tags
    marks: set[object] = {("same", word) for word in f"{entry.words} {source}".split() if word in said_same}
    if Topic.CALIBRATION in entry.topics:
        whose = subject_of(f"{plain(_NO_TAG.sub('', entry.name))} {source}")
        if whose - {"standard"}:
            # "The reference weight" may be another piece of a set; "the balance" is one thing at any load.
            marks.add((whose, entry.u) if "standard" in whose and not source else whose)
        else:  # "Certificate" alone says nothing: only inputs that are alike in every other way are suspected
            described = (
                frozenset() if whose else subject_of(words_of(entry.input)) - set(plain(entry.input.name).split())
            )
            if whose or described:
                marks.add((whose, described, entry.u, entry.input.unit.text))
    return marks


def _tags(text: str) -> set[str]:
    return {tag.upper() for tag in _TAG.findall(_NO_TAG.sub("", text))}
