"""The components of a budget as an assessor reads them: what each is about, by its structure and by its words."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from labcal.metrology.budget import Budget
from labcal.metrology.budget.quantities import Component, EvaluationType, Input
from labcal.metrology.distributions import Distribution
from labcal.procedures.assessor.vocabulary import STANDARD, Topic, plain, says, topics_of

if TYPE_CHECKING:
    from labcal.procedures.definition import Function, Source

_USUAL = {Topic.REPEATABILITY, Topic.RESOLUTION, Topic.CALIBRATION, Topic.DRIFT}
_DATA_KEYS = {"s", "duplicates", "replicates"}


@dataclass(frozen=True)
class Entry:
    """One component."""

    input: Input
    name: str
    topics: frozenset[Topic]
    """What it is."""
    mentions: frozenset[Topic]
    """What it is, and what else its source or its input say that it covers."""
    source: str = ""
    u: float | None = None
    """None where a run supplies it."""
    from_data: bool = False
    """It is the scatter of the input's own readings, fit or count."""
    is_expanded: bool = False

    @property
    def is_term(self) -> bool:
        return is_term(self.input)

    @cached_property
    def words(self) -> str:
        return f"{plain(self.name)} {words_of(self.input)}"


@dataclass(frozen=True)
class Inventory:
    """Inputs that no output uses are left out: they count for nothing."""

    budget: Budget
    inputs: tuple[Input, ...]
    entries: tuple[Entry, ...]
    sources: Mapping[str, "Source"]

    def has(self, *topics: Topic) -> bool:
        return any(not entry.mentions.isdisjoint(topics) for entry in self.entries)

    def about(self, topic: Topic) -> list[Entry]:
        return [entry for entry in self.entries if topic in entry.topics]

    def is_from_standard(self, name: str) -> bool:
        return name in self.sources and self.sources[name].origin == "standard"


def words_of(quantity: Input) -> str:
    return f"{plain(quantity.name)} {plain(quantity.description)}".strip()


def is_term(quantity: Input) -> bool:
    """An input that is there only to carry an effect: a correction of zero, or a factor of one."""
    return quantity.readings is None and (quantity.value == 0 or (quantity.value == 1 and not quantity.unit.text))


def is_standard(quantity: Input) -> bool:
    return says(words_of(quantity), STANDARD)


def take_inventory(written: Mapping[str, Any], budget: Budget, function: "Function | None") -> Inventory:
    sources = function.sources if function else {}
    outputs = [function.output] if function and function.output in budget.outputs else budget.outputs
    used = set[str]().union(*(budget.model.inputs_of(name) for name in outputs))
    inputs = tuple(each for name, each in budget.inputs.items() if name in used)
    tables = written.get("inputs", {})
    entries = (entry for each in inputs for entry in _entries(each, tables.get(each.name), sources.get(each.name)))
    return Inventory(budget, inputs, tuple(entries), sources)


def _entries(quantity: Input, table: Mapping[str, Any] | None, source: "Source | None") -> Iterator[Entry]:
    """As they will be in a run, where the input has a source. Only a fit's inputs have no table."""
    if table is None:
        fitted = frozenset({Topic.SCATTER, Topic.CORRECTION})
        yield Entry(quantity, quantity.name, fitted, fitted, u=quantity.u, from_data=True)
        return
    if source and source.origin == "standard":
        yield _supplied(quantity, Topic.CALIBRATION, Topic.CORRECTION)
        if source.drift:
            yield _supplied(quantity, Topic.DRIFT)
        return
    listed = table.get("components", [])
    own = len(quantity.components) - len(listed)
    if not source or source.origin == "budget":
        yield from (_entry(quantity, component, {}) for component in quantity.components[:own])
    elif source.origin == "readings" and source.repeats > 1 and table.get("type_a") != "none":
        yield _supplied(quantity, Topic.REPEATABILITY)
    for component, keys in zip(quantity.components[own:], listed, strict=True):
        yield _entry(quantity, component, keys)


def _supplied(quantity: Input, topic: Topic, *covered: Topic) -> Entry:
    return Entry(quantity, "", frozenset({topic}), frozenset({topic, *covered}), from_data=topic is Topic.REPEATABILITY)


def _entry(quantity: Input, component: Component, keys: Mapping[str, Any]) -> Entry:
    around, name = words_of(quantity), "" if component.generated else plain(component.name)
    named, noted = topics_of(name, around), topics_of(plain(component.source or ""), around)
    described = topics_of(around)
    topics = _by_structure(component, keys, named) or named or noted
    if not topics:
        # What describes a whole reading or standard is no name for each of its components.
        topics = described if is_term(quantity) or len(quantity.components) == 1 else described - _USUAL
    is_quoted = component.shape.distribution is Distribution.NORMAL and component.type is EvaluationType.B
    if not topics and is_quoted and says(f"{name} {around}", STANDARD):
        topics = frozenset({Topic.CALIBRATION})
    if is_term(quantity) and Topic.DRIFT in described and len(quantity.components) == 1 and "expanded" not in keys:
        topics = topics - {Topic.CALIBRATION} | {Topic.DRIFT}
    mentions = topics | named | (described if is_term(quantity) else described - _USUAL)
    mentions |= noted - {Topic.CALIBRATION} if topics & _USUAL else noted
    if component.type is EvaluationType.A and Topic.CALIBRATION not in topics:
        mentions |= {Topic.SCATTER}
    if _is_in_digits(component, quantity):
        mentions |= {Topic.RESOLUTION}
    from_data = component.generated and bool(topics & {Topic.REPEATABILITY, Topic.SCATTER}) and not is_term(quantity)
    return Entry(
        quantity, component.name, topics, mentions, component.source or "", component.u, from_data, "expanded" in keys
    )


def _by_structure(component: Component, keys: Mapping[str, Any], named: frozenset[Topic]) -> frozenset[Topic]:
    if "resolution" in keys:
        return frozenset({Topic.RESOLUTION})
    if component.generated and component.type is EvaluationType.A:
        return frozenset({Topic.REPEATABILITY})
    if component.shape.distribution in (Distribution.GAMMA, Distribution.SAMPLES):
        return frozenset({Topic.SCATTER})
    return frozenset({Topic.REPEATABILITY} if keys.keys() & _DATA_KEYS and not named else ())


def _is_in_digits(component: Component, quantity: Input) -> bool:
    """A size such as "0.5 digit", or a specification whose digits are those of the display that was read."""
    size = component.quoted_as or ""
    return says(plain(size), "digit|count") and ("+" not in size or quantity.readings is not None)
