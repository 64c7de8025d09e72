"""The two ways in which the engine speaks up: a refusal ends the evaluation, a notice travels with the result."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from enum import StrEnum

from labcal.language import Message, message

_LONGEST_QUOTE = 120
# By spelling alone, "uniform" would be nearest to "normal".
_SYNONYMS = {"uniform": "rectangular", "uniforme": "rectangular", "gaussian": "normal", "u-shaped": "arcsine"}


class Code(StrEnum):
    INVALID_BUDGET = "invalid-budget"
    SYNTAX = "syntax"
    UNKNOWN_NAME = "unknown-name"
    CIRCULAR_MODEL = "circular-model"
    UNIT_MISMATCH = "unit-mismatch"
    INVALID_CORRELATION = "invalid-correlation"
    MODEL_DOMAIN = "model-domain"
    INVALID_READINGS = "invalid-readings"
    TOO_LARGE = "too-large"


class Refusal(Exception):
    """Why there is no result. `where` is a dotted path into the budget, such as `inputs.d.components.1.u`."""

    def __init__(self, code: str, message: Message, where: str) -> None:
        super().__init__(code, message, where)
        self.code = str(code)
        self.message = message
        self.where = where

    def __str__(self) -> str:
        return str(self.message)

    def to_dict(self, language: str = "en") -> dict[str, object]:
        text = self.message.render(language)
        return {"code": self.code, "message": text, "where": self.where, **self.message.to_dict()}


@dataclass(frozen=True)
class Notice:
    """A warning beside a result."""

    code: str
    message: Message
    output: str | None = None

    @property
    def level(self) -> str:
        return "note" if self.code in ("no-variance", "cmc-floor") else "warning"

    def to_dict(self, language: str = "en") -> dict[str, object]:
        return {
            "code": self.code,
            "level": self.level,
            "message": self.message.render(language),
            "output": self.output,
            **self.message.to_dict(),
        }


def quoted(value: object) -> str:
    """A value as a budget writes it, cut short where it would swamp the message."""
    if isinstance(value, bool):
        return str(value).lower()
    try:
        text = f'"{value}"' if isinstance(value, str) else str(value)
    except (ValueError, RecursionError):  # an integer of thousands of digits, or lists nested without end
        return "…"
    return text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…"


def suggestion(word: str, known: Iterable[str], *, always: bool = False) -> Message | str:
    """A closing sentence that names the nearest known word, or nothing if none is near."""
    folded = {candidate.casefold(): candidate for candidate in known}
    word = word[:_LONGEST_QUOTE].casefold()
    meant = _SYNONYMS.get(word, word)
    nearest = get_close_matches(meant if meant in folded else word, folded, n=1, cutoff=0 if always else 0.6)
    return message(" Did you mean %(word)s?", word=folded[nearest[0]]) if nearest else ""
