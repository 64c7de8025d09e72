"""What a budget asks of a readings file. The budget has not been validated yet, and may lack its estimates."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from labcal.language import Message, message
from labcal.metrology import Refusal

_ESTIMATES = ("value", "readings", "groups", "group_means", "lower", "upper", "count", "samples")


@dataclass(frozen=True)
class Input:
    name: str
    unit: str
    aliases: tuple[str, ...]
    has_estimate: bool


@dataclass(frozen=True)
class Needs:
    inputs: Mapping[str, Input]
    simultaneous: tuple[tuple[str, ...], ...]
    converts_units: bool

    @classmethod
    def of(cls, budget: Mapping[str, Any]) -> "Needs":
        tables = _table(_table(budget, "budget").get("inputs", {}), "inputs")
        inputs = {name: _input(name, table) for name, table in tables.items()}
        sets = budget.get("simultaneous", [])
        if not isinstance(sets, list | tuple):
            sets = [sets]
        labels = _table(budget.get("settings", {}), "settings").get("units") == "labels"
        return cls(
            inputs,
            tuple(_texts(names, "simultaneous") for names in sets),
            converts_units=not labels and any(wanted.unit for wanted in inputs.values()),
        )


def _input(name: object, table: object) -> Input:
    key = f"inputs.{name}"
    fields = _table(table, key)
    unit = fields.get("unit") or ""
    if not isinstance(name, str) or not isinstance(unit, str):
        raise _malformed(message("%(key)s must be text, in quotation marks.", key=f"{key}.unit"), f"{key}.unit")
    aliases = _texts(fields.get("columns") or [], f"{key}.columns")
    return Input(name, unit.strip(), aliases, any(fields.get(source) is not None for source in _ESTIMATES))


def _table(value: object, key: str) -> Mapping[str, Any]:
    if not isinstance(value, Mapping):
        raise _malformed(message("%(key)s must be a table of keys and values.", key=key), key)
    return value


def _texts(value: object, key: str) -> tuple[str, ...]:
    if not isinstance(value, list | tuple) or not all(isinstance(text, str) for text in value):
        raise _malformed(message('%(key)s must hold names in a list, such as ["A", "B"].', key=key), key)
    return tuple(value)


def _malformed(cause: Message, key: str) -> Refusal:
    return Refusal("invalid-budget", cause, key)
