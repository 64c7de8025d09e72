"""Refusals of a file, and how they quote a cell and say where it is."""

from labcal.language import Message
from labcal.metrology import Refusal

LONGEST_QUOTE = 60


def invalid(cause: Message, where: str = "") -> Refusal:
    return Refusal("invalid-readings", cause, where)


def too_large(cause: Message) -> Refusal:
    return Refusal("too-large", cause, "")


def quote(text: str) -> str:
    """A cell as a message shows it: on one line, and short."""
    line = " ".join(text.split())
    return line if len(line) <= LONGEST_QUOTE else line[:LONGEST_QUOTE] + "…"


def column_letter(column: int) -> str:
    """A spreadsheet's name for the column of that index: A for 0, AA for 26."""
    more, letter = divmod(column, 26)
    return (column_letter(more - 1) if more else "") + chr(ord("A") + letter)


def address(row: int, column: int) -> str:
    return f"{column_letter(column)}{row}"
