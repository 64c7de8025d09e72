"""`labcal validate`: check this installation against published examples. It needs no laboratory and no database."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from pathlib import Path

from labcal.language import Message, message
from labcal.quality.validation.examples import PUBLISHED, Example, find_examples, fingerprint, run_example
from labcal.site.terminal import prepare_terminal


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, metavar="FILE.pdf", help="write the validation report here")
    parser.add_argument(
        "--examples", type=Path, default=PUBLISHED, metavar="DIR", help="your own examples, in place of the published"
    )


def run(arguments: Namespace) -> int:
    language = prepare_terminal()
    examples = [run_example(path) for path in find_examples(arguments.examples)]
    if not examples:
        text = message("There is no NAME.expect.toml in %(folder)s, so nothing was checked.", folder=arguments.examples)
        print(text.render(language), file=sys.stderr)
        return 1
    for line in _findings(examples):
        print(line.render(language), flush=True)
    if arguments.out:
        from labcal.quality.validation.report import render_report
        from labcal.site.bootstrap import start_django

        start_django()
        try:
            arguments.out.write_bytes(render_report(examples, fingerprint(arguments.examples), language))
        except OSError as problem:
            cause = problem.strerror or problem
            text = message("The report cannot be written to %(path)s: %(cause)s.", path=arguments.out, cause=cause)
            print(text.render(language), file=sys.stderr)
            return 1
    return 0 if all(example.agrees for example in examples) else 1


def _findings(examples: Sequence[Example]) -> Iterator[Message]:
    for example in examples:
        if example.fault:
            yield message("%(example)s could not be run: %(cause)s", example=example.name, cause=example.fault)
        for check in (check for check in example.checks if not check.agrees):
            yield message(
                "%(example)s: %(figure)s is %(obtained)s, and should be %(expected)s.",
                example=example.name,
                figure=check.figure,
                obtained=check.obtained,
                expected=f"{check.expected} ± {check.tolerance}" if check.tolerance else check.expected,
            )
    yield message(
        "%(agreeing)s of %(total)s examples agree; %(figures)s figures were checked.",
        agreeing=sum(example.agrees for example in examples),
        total=len(examples),
        figures=sum(len(example.checks) for example in examples),
    )
