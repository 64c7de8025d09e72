"""`labcal evaluate`: a budget's result, as tables for a person or as JSON for a program."""

import argparse
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from labcal.language import Message, message
from labcal.metrology import Refusal, Result, evaluate, read_budget
from labcal.site.terminal import INTERRUPTED, prepare_terminal, print_json, refuse


@dataclass(frozen=True)
class _Outcome:
    results: Sequence[tuple[str | None, Result]]
    file_warnings: Sequence[Mapping[str, Any]] | None = None  # None without a readings file


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("budget", type=Path, help="the budget, a TOML file")
    parser.add_argument("--readings", type=Path, metavar="FILE", help="a CSV, text or XLSX table of readings")
    parser.add_argument("--json", action="store_true", help="print the whole result as JSON")
    parser.add_argument("--trials", type=_number, metavar="N", help="Monte Carlo trials: a number, 0 or adaptive")
    parser.add_argument("--seed", type=_number, metavar="N", help="repeat an earlier Monte Carlo run")
    parser.add_argument("--threads", type=int, choices=range(1, 257), metavar="N", help="default: the cores, up to 8")


def run(arguments: argparse.Namespace) -> int:
    language = prepare_terminal()
    try:
        with _progress(language) as progress:
            outcome = _evaluate(arguments, progress)
    except KeyboardInterrupt:
        return INTERRUPTED
    except Refusal as refusal:
        return refuse(refusal, language, as_json=arguments.json)
    if arguments.json:
        print_json(_as_json(outcome, language))
    else:
        from labcal.site.printing import print_results  # rich is slow to import, and JSON does without it

        print_results(outcome.results, [Message.from_dict(each) for each in outcome.file_warnings or ()], language)
    return 0


def _number(text: str) -> int | float | str:
    """What is no number goes on as text, so that the engine refuses it in its own words, and in JSON if asked."""
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    return text


def _evaluate(arguments: argparse.Namespace, progress: Callable[[int, int], None] | None) -> _Outcome:
    budget = read_budget(arguments.budget)
    options = {"trials": arguments.trials, "seed": arguments.seed, "threads": arguments.threads}
    if arguments.readings is None:
        return _Outcome([(None, evaluate(budget, progress=progress, **options))])

    from labcal.tables import read_file
    from labcal.tables.readings import read_readings

    sheet = read_readings(read_file(arguments.readings), budget)
    results = []
    for done, point in enumerate(sheet.points, 1):
        try:
            results.append((point.point, evaluate(point.budget(budget), **options)))
        except Refusal as refusal:
            if point.point is None:
                raise
            text = message("At point %(point)s: %(cause)s", point=point.point, cause=refusal.message)
            raise Refusal(refusal.code, text, refusal.where) from None
        if progress:
            progress(done, len(sheet.points))
    return _Outcome(results, [warning.to_dict() for warning in sheet.warnings])


@contextmanager
def _progress(language: str) -> Iterator[Callable[[int, int], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from labcal.site.printing import progress_bar

    with progress_bar(language) as advance:
        yield advance


def _as_json(outcome: _Outcome, language: str) -> Mapping[str, object]:
    if outcome.file_warnings is None:
        return outcome.results[0][1].to_dict(language)
    return {
        "points": [{"point": point, **result.to_dict(language)} for point, result in outcome.results],
        "warnings": [{**each, "message": Message.from_dict(each).render(language)} for each in outcome.file_warnings],
    }
