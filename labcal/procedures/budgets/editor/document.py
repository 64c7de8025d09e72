"""The TOML text of a budget. Only what changed is written anew, so that comments and layout stay."""

import re
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT, Array, InlineTable

from labcal.language import message
from labcal.metrology import Refusal, parse_budget
from labcal.metrology.refusal import Code
from labcal.metrology.source import plain_lines
from labcal.procedures.budgets.editor.notation import number_text

_STRING_OR_COMMENT = re.compile(
    r'''"""(?:\\.|[^\\])*?"{3,5}|\'\'\'.*?'{3,5}|"(?:\\.|[^"\\])*"|'[^']*'|(#[^\n]*)''', re.S
)


def read_document(text: str) -> dict[str, Any]:
    """The budget with its numbers as decimals, which keep their trailing zeros."""
    parse_budget(text)
    return tomllib.loads(plain_lines(text), parse_float=_decimal)


def _decimal(text: str) -> Decimal:
    try:
        return Decimal(text)
    except InvalidOperation:  # an exponent beyond all bounds
        return Decimal(float(text))


def with_floats(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: with_floats(member) for key, member in value.items()}
    if isinstance(value, list):
        return [with_floats(member) for member in value]
    return float(value) if isinstance(value, Decimal) else value


def write_document(budget: Mapping[str, Any], earlier: str) -> str:
    earlier = plain_lines(earlier)
    comments = "".join(f"{comment}\n" for comment in _STRING_OR_COMMENT.findall(earlier) if comment)
    # tomlkit cannot edit every layout that TOML allows, so what it makes is read back before it is trusted.
    for start in (earlier, comments):
        with suppress(TOMLKitError, ValueError, LookupError, TypeError, RecursionError):
            document = tomlkit.parse(start)
            _update(document, read_document(start), budget, 0)
            text = document.as_string()
            if tomllib.loads(text) == with_floats(budget):
                return text
    raise Refusal(Code.INVALID_BUDGET, message("A box holds text that TOML cannot store. Type it again."), "")


def _update(table: Any, old: Mapping[str, Any], new: Mapping[str, Any], depth: int) -> None:
    for key in old.keys() - new.keys():
        del table[key]
    for key, value in new.items():
        before = old.get(key)
        if before == value:
            continue
        if isinstance(before, dict) and isinstance(value, dict):
            _update(table[key], before, value, depth + 1)
        elif _are_tables(before) and _are_tables(value):
            _update_list(table[key], list(old[key]), value)
        else:
            table[key] = _item(value, inline=depth > 1 or isinstance(table, InlineTable), depth=depth)


def _are_tables(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(member, dict) for member in value)


def _update_list(array: AoT | Array, old: list[dict[str, Any]], new: list[dict[str, Any]]) -> None:
    """Those that were removed go first, so that a comment stays with its own component."""
    for index in reversed(range(len(old))):
        if len(old) > len(new) and old[index] not in new:
            del array[index], old[index]
    for index in reversed(range(len(new), len(old))):
        del array[index], old[index]
    for index, table in enumerate(new):
        if index < len(old):
            _update(array[index], old[index], table, 2)
        else:
            array.append(_item(table, inline=isinstance(array, Array), depth=1))


def _item(value: Any, *, inline: bool, depth: int) -> Any:
    if isinstance(value, dict):
        holds_tables = depth == 0 and all(isinstance(member, dict) for member in value.values())
        table = tomlkit.inline_table() if inline else tomlkit.table(is_super_table=holds_tables)
        _update(table, {}, value, depth + 1)
        return table
    if isinstance(value, list):
        # One parse of the whole list: appending to an array takes quadratic time.
        members = [_item(member, inline=True, depth=depth).as_string() for member in value]
        lines = "".join(f"\n  {member}," for member in members) + "\n" if _are_tables(value) else ", ".join(members)
        return tomlkit.array(f"[{lines}]")
    if isinstance(value, Decimal):
        return tomlkit.value(number_text(value))
    return tomlkit.string(value, multiline="\n" in value) if isinstance(value, str) else tomlkit.item(value)
