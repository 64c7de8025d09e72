"""What stands in the boxes, as a tree of rows: taken from a budget, or from a posted form."""

import secrets
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from labcal.procedures.budgets.editor.boxes import KIND, Box, Section
from labcal.procedures.budgets.editor.sections import BUDGET


class NoBox(Exception):
    """The budget holds something, at this place, that the forms would lose or change."""


@dataclass(eq=False)
class Row:
    section: Section
    prefix: str = ""
    """Of its boxes' names in the form. It never changes, so the browser can tell which row is which."""
    texts: dict[str, str] = field(default_factory=dict)
    lists: dict[str, list["Row"]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.lists = {key: [] for key in self.section.lists}

    def __getitem__(self, name: str) -> str:
        return self.texts.get(name, "")

    @property
    def name(self) -> str:
        return self["name"].strip()

    @property
    def boxes(self) -> list[Box]:
        return self.section.applying(self.texts)

    @property
    def is_blank(self) -> bool:
        typed = (text.strip() for name, text in self.texts.items() if name not in ("name", KIND))
        return not any(typed) and not any(self.lists.values())

    def add(self, key: str, texts: Mapping[str, str], label: str = "") -> "Row":
        row = Row(self.section.lists[key], f"{self.prefix}{key}-{label or secrets.token_hex(4)}-", dict(texts))
        self.lists[key].append(row)
        return row

    def walk(self) -> Iterator["Row"]:
        yield self
        for rows in self.lists.values():
            for row in rows:
                yield from row.walk()


def posted_rows(data: Mapping[str, Any]) -> Row:
    """Rows come in the order of the page."""
    root = Row(BUDGET)
    known: dict[str, Row] = {}
    for name in data:
        row, (*steps, box) = root, name.split("-")
        for key, label in zip(steps[::2], steps[1::2], strict=False):
            if key not in row.lists or not label:
                break
            prefix = f"{row.prefix}{key}-{label}-"
            row = known[prefix] = known.get(prefix) or row.add(key, {}, label)
        if name == row.prefix + box and any(each.name == box for each in row.section.boxes):
            row.texts[box] = data[name].replace("\r\n", "\n")
    return root


def budget_rows(budget: Mapping[str, Any]) -> Row:
    root = Row(BUDGET)
    _fill(root, {key: value for key, value in budget.items() if (key, value) != ("settings", {})}, "")
    return root


def _fill(row: Row, table: Any, place: str) -> None:
    if not isinstance(table, Mapping):
        raise NoBox(place.rstrip("."))
    values = dict(_flattened({key: value for key, value in table.items() if key not in row.lists}, place))
    try:
        attempts = [_in_boxes(row.section, kind, values) for kind in row.section.kinds]
    except (ValueError, RecursionError):  # an integer of thousands of digits, or lists nested without end
        raise NoBox(place.rstrip(".")) from None
    texts, left_over = min(attempts, key=lambda attempt: len(attempt[1]))
    if left_over:
        raise NoBox(place + left_over[0])
    row.texts |= texts
    for key, section in row.section.lists.items():
        if key not in table:
            continue
        if not isinstance(table[key], dict if section.is_named else list):
            raise NoBox(place + key)
        members = table[key].items() if section.is_named else ((str(n), each) for n, each in enumerate(table[key]))
        for position, (name, member) in enumerate(members):
            if section.is_named and (not name.isprintable() or not name or name != name.strip()):
                raise NoBox(f"{place}{key}.{name}")
            child = row.add(key, {"name": name} if section.is_named else {}, str(position))
            _fill(child, member, f"{place}{key}.{name}.")


def _flattened(table: Mapping[str, Any], place: str, path: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        if "." in key:
            raise NoBox(place + path + key)
        if isinstance(value, Mapping) and value:
            yield from _flattened(value, place, f"{path}{key}.")
        else:
            yield path + key, value


def _in_boxes(section: Section, kind: str, values: Mapping[str, Any]) -> tuple[dict[str, str], list[str]]:
    """The texts under this kind, and the keys that it leaves without a box."""
    shown = {box.name: box.notation.show(values[box.key]) for box in section.boxes if box.key in values}
    boxes = [
        box
        for box in section.applying(shown | {KIND: kind})
        if box.key in values
        and section.stores(box)
        and box.notation.holds(values[box.key])
        and (not box.choices or shown[box.name] in box.choices)
    ]
    placed = {box.key for box in boxes}
    return {box.name: shown[box.name] for box in boxes} | {KIND: kind}, [key for key in values if key not in placed]
