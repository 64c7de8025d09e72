"""`labcal review`: what an assessor would question in a budget."""

import argparse
from pathlib import Path

from labcal.language import message
from labcal.metrology import Refusal, evaluate, read_budget
from labcal.procedures.assessor import FIELDS, assess
from labcal.site.terminal import INTERRUPTED, prepare_terminal, print_json, refuse

SEED = 1
"""For a budget that has none: the same budget always gets the same findings."""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("budget", type=Path, help="the budget, a TOML file")
    parser.add_argument("--field", choices=list(FIELDS), help="also look for the usual components of this field")
    parser.add_argument("--json", action="store_true", help="print the findings as JSON")


def run(arguments: argparse.Namespace) -> int:
    language = prepare_terminal()
    try:
        budget = read_budget(arguments.budget)
        settings = budget.get("settings")
        result = evaluate(budget, seed=None if isinstance(settings, dict) and "seed" in settings else SEED)
        findings = assess(budget, field=arguments.field, result=result)
    except KeyboardInterrupt:
        return INTERRUPTED
    except Refusal as refusal:
        return refuse(refusal, language, as_json=arguments.json)
    if arguments.json:
        print_json({"findings": [{"code": each.code, "message": each.message.render(language)} for each in findings]})
    else:
        lines = [f"{each.code}: {each.message.render(language)}" for each in findings]
        print("\n\n".join(lines) or message("No findings.").render(language))
    return 0
