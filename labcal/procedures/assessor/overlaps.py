"""One effect counted twice (the assessors' guide of Rede Metrológica RS, 4.5.1 and 4.5.2 e)."""

import math
import re
from collections.abc import Iterator
from itertools import combinations, groupby

from labcal.language import Message, message
from labcal.metrology import conversion_factor
from labcal.metrology.refusal import Refusal
from labcal.procedures.assessor.finding import Finding
from labcal.procedures.assessor.inventory import Entry, Inventory, is_standard, is_term, words_of
from labcal.procedures.assessor.vocabulary import Topic, plain, says, subject_of

CODE = "double-counting"
_COUNTED_ONCE = (Topic.REPEATABILITY, Topic.RESOLUTION, Topic.CALIBRATION, Topic.DRIFT)
_WHOLE_RESULT = (
    r"overall|whole|complet|global|total|final|method|metodo|result|measurand|mensurando"
    r"|process|procedure|ensaio|test\b"
)
# Words that make another effect of the same kind: the resolution at zero is not the resolution under load.
_APART = frozenset({"zero", "tare", "tara", "blank", "branco", "standard", "second", "segunda", "segundo"})
_APART |= {"positioning", "posicionamento", "mounting", "montagem", "operator", "operador", "sampling", "amostragem"}
_MOST_COMPARED = 50


def overlaps(inventory: Inventory) -> Iterator[Finding]:
    for name, group in groupby(inventory.entries, lambda entry: entry.input.name):
        yield from _within(name, list(group))
    for topic in _COUNTED_ONCE:
        entries = inventory.about(topic)
        terms = [each for each in entries if _stands_apart(each, topic)]
        holders = [each for each in entries if each.u is None or not (each.is_term or _stands_apart(each, topic))]
        unserved = _has_indication_without(topic, inventory)
        for term in terms:
            others = (each for each in holders if each.input is not term.input)
            if holder := next((each for each in others if _repeats(term, each, topic, inventory, unserved)), None):
                yield Finding(CODE, _across(term, holder, topic), f"{term.input.name}:{topic.name.lower()}")


def _within(name: str, entries: list[Entry]) -> Iterator[Finding]:
    # Each with its next few only, so that an input of thousands of components is still read quickly.
    blocks = (entries[start : start + 2 * _MOST_COMPARED] for start in range(0, len(entries), _MOST_COMPARED))
    for first, second in (pair for block in blocks for pair in combinations(block, 2) if _is_one_effect(*pair)):
        if first.from_data:
            text = message(
                "The readings of %(input)s already give its repeatability, and “%(name)s” counts it again. Remove that "
                'component, or keep it and set type_a = "none".',
                input=name,
                name=second.name,
            )
        else:
            text = message(
                "“%(first)s” and “%(second)s” of %(input)s seem to be one effect, counted twice. Remove one, or name "
                "them so that the difference shows.",
                first=first.name,
                second=second.name,
                input=name,
            )
        yield Finding(CODE, text, f"{name}:{plain(second.name)}")
    alone = {topic for each in entries if len(each.topics) == 1 and each.u for topic in each.topics}
    if {Topic.SPECIFICATION, Topic.CALIBRATION, Topic.DRIFT} <= alone:
        text = message(
            "%(input)s has a limit of error beside its calibration and its drift, which that limit usually includes. "
            "Apply the certificate's correction and remove the limit, or keep the limit and remove the drift.",
            input=name,
        )
        yield Finding(CODE, text, f"{name}:specification")


def _is_one_effect(first: Entry, second: Entry) -> bool:
    if second.u == 0 or (first.u == 0 and not first.from_data) or second.u is None:
        return False
    if plain(first.name) == plain(second.name) and first.source == second.source and _same_size(first, second):
        return True
    if _includes(first, second) or _includes(second, first):
        return True
    if first.topics != second.topics or first.topics.isdisjoint(_COUNTED_ONCE):
        return False
    one, other = frozenset() if first.from_data else subject_of(plain(first.name)), subject_of(plain(second.name))
    if ((one ^ other) & _APART) - subject_of(words_of(first.input)):
        return False
    if one == other:
        return _same_size(first, second) or first.source == second.source or not (first.source and second.source)
    return (one < other or other < one) and (Topic.REPEATABILITY in first.topics or _same_size(first, second))


def _includes(whole: Entry, part: Entry) -> bool:
    """A certificate or a limit whose own words say that it includes the drift."""
    said = re.findall(r"\b(?:includ(?:es|ing)|inclui|incluindo) (.*)", plain(f"{whole.name} {whole.source}"))
    return Topic.DRIFT in part.topics and any(says(words, Topic.DRIFT.value) for words in said)


def _same_size(first: Entry, second: Entry) -> bool:
    """A resolution is often taken once as half a step and once as a whole one."""
    if not (first.u and second.u):
        return False
    try:
        factor = conversion_factor(first.input.unit.text, second.input.unit.text)
    except Refusal:
        return False
    ratios = (0.5, 1, 2) if Topic.RESOLUTION in first.topics else (1,)
    return any(math.isclose(first.u * factor * ratio, second.u, rel_tol=0.02) for ratio in ratios)


def _stands_apart(entry: Entry, topic: Topic) -> bool:
    """It is an input of its own that holds nothing but this effect."""
    if entry.topics != {topic} or not entry.u:
        return False
    if topic is Topic.REPEATABILITY:  # an `s` of another name may be the scatter of another experiment
        return says(entry.words, topic.value) if entry.is_term else says(words_of(entry.input), "repeatab|repeti[bt]i")
    return entry.is_term


def _repeats(term: Entry, holder: Entry, topic: Topic, inventory: Inventory, unserved: bool) -> bool:
    if topic is Topic.REPEATABILITY and says(term.words, _WHOLE_RESULT):
        return True
    whose = {word for word in subject_of(term.words) if len(word) > 2 or word.isdigit()}
    holders = subject_of(holder.words) | ({"standard"} if inventory.is_from_standard(holder.input.name) else set())
    if topic in (Topic.CALIBRATION, Topic.DRIFT):
        if holder.u is None:
            takes_its_own = any(each.origin == "standard" and not each.drift for each in inventory.sources.values())
            return whose <= holders and not (topic is Topic.DRIFT and takes_its_own)
        return whose <= holders | {"standard"} and _same_size(term, holder)
    if (whose - holders) & _APART or (is_standard(holder.input) and "standard" not in whose):
        return False
    if unserved and not whose & holders:
        return False
    return topic is Topic.REPEATABILITY or _same_size(term, holder)


def _has_indication_without(topic: Topic, inventory: Inventory) -> bool:
    """Then a separate term may well be that indication's."""
    served = {each.input.name for each in inventory.about(topic)}
    return any(
        each.name not in served and not is_term(each) and (each.readings or says(words_of(each), "indica|read|leitura"))
        for each in inventory.inputs
    )


def _across(term: Entry, holder: Entry, topic: Topic) -> Message:
    names = {"term": term.input.name, "input": holder.input.name}
    if topic is Topic.REPEATABILITY:
        return message(
            "%(term)s is a repeatability, and %(input)s has its own. The scatter of complete measurements already "
            "holds that of each input: keep one of the two.",
            **names,
        )
    if holder.u is None:
        return message(
            "A run gives %(input)s the calibration and the drift of its standard, and %(term)s counts one of them "
            "again. Remove %(term)s or, if it is the drift, turn off the drift of that source.",
            **names,
        )
    return message(
        "%(term)s seems to repeat “%(name)s” of %(input)s, with the same size. Remove one, or describe them so "
        "that the difference shows.",
        name=holder.name,
        **names,
    )
