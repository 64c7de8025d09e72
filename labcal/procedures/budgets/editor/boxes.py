"""What the forms are made of: sections of boxes, each box standing for one key of the budget."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from labcal.procedures.budgets.editor.notation import TEXT, Notation

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

Condition = Callable[[Mapping[str, str]], bool]
KIND = "kind"
"""The box that chooses among a section's other boxes. No budget holds it: the keys that are there imply it."""
ROLE = "role"
"""Whether a name of the model is reported. No budget holds it either: the name is under `outputs`, or it is not."""


@dataclass(frozen=True)
class Box:
    key: str
    label: "StrOrPromise"
    notation: Notation = TEXT
    help: "StrOrPromise" = ""
    choices: Mapping[str, "StrOrPromise"] = field(default_factory=dict)
    """The first is the engine's default."""
    when: Condition = lambda earlier: True
    needed: bool = False
    unless: str = ""
    """The box that may be filled in its place."""
    rare: bool = False
    example: "StrOrPromise" = ""
    alias: str = ""
    """Tells apart two boxes of one key."""

    @property
    def name(self) -> str:
        return self.alias or self.key


def where(key: str, *values: str) -> Condition:
    return lambda earlier: earlier.get(key, "") in values


def kind(*values: str) -> Condition:
    return where(KIND, *values)


@dataclass(frozen=True)
class Section:
    boxes: tuple[Box, ...]
    lists: Mapping[str, "Section"] = field(default_factory=dict)
    is_named: bool = False
    """Its rows are a table by name, not an array."""

    @property
    def kinds(self) -> list[str]:
        return next((list(box.choices) for box in self.boxes if box.key == KIND), [""])

    def stores(self, box: Box) -> bool:
        return box.key not in (KIND, ROLE) and not (self.is_named and box.key == "name")

    def applying(self, texts: Mapping[str, str]) -> list[Box]:
        """The boxes that the choices so far call for."""
        found: list[Box] = []
        earlier: dict[str, str] = {}
        for box in self.boxes:
            if box.when(earlier):
                found.append(box)
                earlier[box.key] = texts.get(box.name, "").strip() or next(iter(box.choices), "")
        return found
