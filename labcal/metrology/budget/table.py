"""One table of a budget, read key by key. A key that is unknown, or that nothing reads, is refused."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import TypeVar

import numpy as np

from labcal.language import Message, message
from labcal.metrology.refusal import Code, Refusal, quoted, suggestion

_Choice = TypeVar("_Choice", bound=str)
_LARGEST = 1e150  # so that a square is still a number


@dataclass(frozen=True)
class Bounds:
    wanted: Message
    low: float = -_LARGEST
    high: float = _LARGEST
    whole: bool = False

    def hold(self, number: float) -> bool:
        return self.low <= number <= self.high and (not self.whole or number.is_integer())


ANY = Bounds(message("a finite number"))
NOT_NEGATIVE = Bounds(message("a finite number, zero or more"), low=0)
POSITIVE = Bounds(message("a finite number above zero"), low=1 / _LARGEST)
PROBABILITY = Bounds(message("a number between 0 and 1, such as 0.95"), 1e-15, 1 - 1e-15)
COUNT = Bounds(message("a whole number, 1 or more"), 1, 1e15, whole=True)


@dataclass(frozen=True)
class Field:
    """One value with its place. Each method gives it as one type, or refuses it."""

    value: object
    where: str

    def wrong(self, wanted: Message, code: Code = Code.INVALID_BUDGET, hint: Message | str = "") -> Refusal:
        text = message(
            "%(key)s is %(value)s, but must be %(wanted)s.%(hint)s",
            key=self.where or message("The budget"),
            value=quoted(self.value),
            wanted=wanted,
            hint=hint,
        )
        return Refusal(code, text, self.where)

    def number(self, bounds: Bounds = ANY) -> float:
        if isinstance(self.value, str) and self.value == "inf":
            return self.within(math.inf, bounds)
        if isinstance(self.value, bool) or not isinstance(self.value, float | Real | Decimal):
            raise self.wrong(bounds.wanted)
        try:
            return self.within(float(self.value), bounds)
        except (OverflowError, ValueError):
            raise self.wrong(bounds.wanted) from None

    def within(self, number: float, bounds: Bounds) -> float:
        if not bounds.hold(number):
            raise self.wrong(bounds.wanted)
        return number

    def text(self) -> str:
        if not isinstance(self.value, str):
            raise self.wrong(message("text in quotes"))
        return self.value

    def flag(self) -> bool:
        if not isinstance(self.value, bool):
            raise self.wrong(message("true or false"))
        return self.value

    def choice(self, choices: Collection[_Choice]) -> _Choice:
        for choice in choices:
            if isinstance(self.value, str) and self.value == choice:
                return choice
        hint = suggestion(self.value, choices) if isinstance(self.value, str) else ""
        raise self.wrong(message("one of %(choices)s", choices=", ".join(choices)), hint=hint)

    @property
    def is_list(self) -> bool:
        return isinstance(self.value, list | tuple) or (isinstance(self.value, np.ndarray) and self.value.ndim > 0)

    def items(self, least: int = 0) -> list["Field"]:
        if not self.is_list or not isinstance(self.value, Collection):
            raise self.wrong(message("a list in square brackets"))
        if len(self.value) < least:
            raise self.wrong(message("a list of at least %(count)s", count=least))
        return [self.child(position, item) for position, item in enumerate(self.value)]

    def numbers(self, least: int = 1, bounds: Bounds = ANY) -> list[float]:
        return [item.number(bounds) for item in self.items(least)]

    def one_each(self, count: int) -> list["Field"]:
        """A list of `count` items, or a single item that stands for them all."""
        fields = self.items() if self.is_list else [self] * count
        if len(fields) != count:
            raise self.wrong(message("one number or a list of %(count)s", count=count))
        return fields

    def entries(self) -> dict[str, "Field"]:
        """A null, which JSON can hold and TOML cannot, counts as a key left out."""
        if not isinstance(self.value, Mapping):
            raise self.wrong(message("a table of keys and values"))
        return {str(key): self.child(key, value) for key, value in self.value.items() if value is not None}

    def child(self, key: object, value: object) -> "Field":
        return Field(value, f"{self.where}.{key}" if self.where else str(key))


class Table:
    def __init__(self, field: Field, known: Sequence[str]) -> None:
        self.where = field.where
        self._place = field.where or message("the budget")
        self._fields = field.entries()
        self._unread = dict(self._fields)
        for key, entry in self._fields.items():
            if key not in known:
                hint = suggestion(key, known, always=True)
                text = message(
                    "The key %(key)s in %(place)s is unknown.%(hint)s", key=quoted(key), place=self._place, hint=hint
                )
                raise Refusal(Code.INVALID_BUDGET, text, entry.where)

    def __contains__(self, key: str) -> bool:
        return key in self._fields

    def peek(self, key: str) -> Field | None:
        return self._fields.get(key)

    def get(self, key: str) -> Field | None:
        self._unread.pop(key, None)
        return self._fields.get(key)

    def get_or(self, key: str, default: object) -> Field:
        return self.get(key) or Field(None, self.where).child(key, default)

    def __getitem__(self, key: str) -> Field:
        if field := self.get(key):
            return field
        text = message("The key %(key)s is missing from %(place)s. Add it.", key=key, place=self._place)
        raise Refusal(Code.INVALID_BUDGET, text, Field(None, self.where).child(key, None).where)

    def one_of(self, *keys: str) -> str | None:
        """The one of these keys that is present, if any."""
        present = [key for key in self._fields if key in keys]
        if len(present) > 1:
            text = message(
                "%(place)s has %(keys)s, which exclude each other. Keep one.",
                place=self._place,
                keys=", ".join(present),
            )
            raise Refusal(Code.INVALID_BUDGET, text, self._fields[present[1]].where)
        return present[0] if present else None

    def needs_one_of(self, *keys: str) -> str:
        if key := self.one_of(*keys):
            return key
        text = message("%(place)s needs one of these keys: %(keys)s.", place=self._place, keys=", ".join(keys))
        raise Refusal(Code.INVALID_BUDGET, text, self.where)

    def finish(self, companions: Mapping[str, str]) -> None:
        """Refuse what was never read. `companions` says, for each such key, what would give it an effect."""
        for key, field in self._unread.items():
            raise no_effect(field, companions[key])


def no_effect(field: Field, companion: str) -> Refusal:
    text = message(
        "%(key)s = %(value)s would have no effect here: it goes with %(companion)s. Remove it, or add what it needs.",
        key=field.where,
        value=quoted(field.value),
        companion=companion,
    )
    return Refusal(Code.INVALID_BUDGET, text, field.where)
