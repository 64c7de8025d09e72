"""Runs a budget, `NAME.toml`, and compares its result with the figures in `NAME.expect.toml` beside it."""

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from pathlib import Path
from typing import Any

from labcal.language import Message, message
from labcal.metrology import Refusal, evaluate, read_budget
from labcal.resources import FIXTURES

PUBLISHED = FIXTURES / "validation"
SEED = 17025  # any seed passes; a fixed one lets an assessor repeat the report figure for figure
_SUFFIX = ".expect.toml"
_KEYS = {"published", "computed", "warnings", "no_warnings", "error", "mentions"}
_MISSING = "–"


class Origin(StrEnum):
    PUBLISHED = "published"
    COMPUTED = "computed"


@dataclass(frozen=True)
class Check:
    figure: str
    origin: Origin
    expected: str
    obtained: str
    tolerance: str
    agrees: bool


@dataclass(frozen=True)
class Example:
    name: str
    title: str
    source: str
    checks: tuple[Check, ...]
    fault: Message | None = None  # why it could not be run at all

    @property
    def agrees(self) -> bool:
        return self.fault is None and bool(self.checks) and all(check.agrees for check in self.checks)


def find_examples(folder: Path) -> list[Path]:
    return sorted(folder.rglob(f"*{_SUFFIX}"))


def fingerprint(folder: Path) -> str:
    """One SHA-256 of all the examples, which ties a report to the files that it checked."""
    digest = hashlib.sha256()
    for path in sorted(path for path in folder.rglob("*.toml") if path.is_file()):
        digest.update(path.relative_to(folder).as_posix().encode() + b"\0" + hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()


def run_example(expectations: Path, seed: int = SEED) -> Example:
    stem = expectations.name.removesuffix(_SUFFIX)
    name = f"{expectations.parent.name}/{stem}"
    budget: Mapping[str, Any] = {}
    try:
        expected = read_budget(expectations)
        budget = read_budget(expectations.with_name(f"{stem}.toml"))
        checks, fault = tuple(_checks(budget, expected, seed)), None
    except Refusal as refusal:
        checks, fault = (), refusal.message
    except (AttributeError, KeyError, TypeError, ValueError):
        checks, fault = (), message("%(file)s is not a table of expected figures.", file=expectations.name)
    if not checks and not fault:
        fault = message("%(file)s expects nothing. Add a figure under [published].", file=expectations.name)
    return Example(name, str(budget.get("title", stem)), str(budget.get("source", "")), checks, fault)


def _checks(budget: Mapping[str, Any], expected: Mapping[str, Any], seed: int) -> Iterator[Check]:
    if unknown := expected.keys() - _KEYS:
        raise KeyError(unknown)  # a mistyped table must not pass as one with nothing to check
    try:
        result = evaluate(budget, seed=seed).to_dict()
    except Refusal as refusal:
        if "error" not in expected:
            raise
        yield _exact("error", Origin.COMPUTED, expected["error"], refusal.code)
        for word in expected.get("mentions", ()):
            yield _exact(f"error: {word}", Origin.COMPUTED, True, word in f"{refusal} {refusal.where}")
        return
    if "error" in expected:
        yield _exact("error", Origin.COMPUTED, expected["error"], None)
    for origin in Origin:
        for path, figure in expected.get(origin, {}).items():
            obtained = _look_up(result, path)
            yield (_near if isinstance(figure, Mapping) else _exact)(path, origin, figure, obtained)
    codes = {warning["code"] for warning in result["warnings"]}
    for key, is_wanted in (("warnings", True), ("no_warnings", False)):
        for code in expected.get(key, ()):
            yield _exact(f"warnings.{code}", Origin.COMPUTED, is_wanted, code in codes)


def _look_up(result: Any, path: str) -> object:
    try:
        for key in path.split("."):
            result = result[int(key)] if isinstance(result, list) else result[key]
    except (LookupError, TypeError, ValueError):
        return _MISSING
    return result


def _exact(path: str, origin: Origin, expected: object, obtained: object) -> Check:
    wanted = None if expected == "null" else expected
    agrees = type(obtained) is type(wanted) and obtained == wanted
    return Check(path, origin, _written(wanted), _written(obtained), "", agrees)


def _near(path: str, origin: Origin, expected: Mapping[str, float], obtained: object) -> Check:
    value, within = float(expected["value"]), float(expected["within"])
    if isinstance(obtained, bool) or not isinstance(obtained, int | float):
        return Check(path, origin, _written(value), _written(obtained), _written(within), agrees=False)
    shown = round(obtained, 1 - Decimal(repr(within)).adjusted()) + 0.0  # one digit finer than the tolerance
    return Check(path, origin, _written(value), _written(shown), _written(within), abs(obtained - value) <= within)


def _written(figure: object) -> str:
    if isinstance(figure, float):
        return repr(figure).removesuffix(".0")
    return "null" if figure is None else str(figure).lower() if isinstance(figure, bool) else str(figure)
