"""The `labcal` command. Only the chosen subcommand is imported, so `labcal evaluate` never loads Django."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from labcal import __version__

COMMANDS = {
    "init": "make an empty laboratory in LABCAL_HOME",
    "demo": "fill an empty LABCAL_HOME with an invented laboratory",
    "serve": "serve the laboratory",
    "worker": "run jobs from the broker",
    "scheduler": "start the daily jobs, and take back those whose worker died",
    "backup": "write the whole laboratory and its keys into one file",
    "restore": "fill an empty installation from a backup",
    "audit": "verify the audit trail, certificates, files, evaluations and readings",
    "password": "give a login a new password, when nobody can reset it in the browser",
    "token": "print a new API token for a login",
    "evaluate": "evaluate an uncertainty budget",
    "review": "check a budget as an assessor would",
    "verify": "check a certificate's signature and recompute its figures",
    "validate": "check this installation against published examples",
}


def main(argv: Sequence[str] | None = None) -> int:
    # The engine has threads of its own, and those of BLAS would fight them. NumPy reads these as it loads.
    for variable in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(variable, "1")
    words = list(sys.argv[1:] if argv is None else argv)
    parser = argparse.ArgumentParser(prog="labcal", description="The system that a calibration laboratory runs on.")
    parser.add_argument("--version", action="version", version=f"labcal {__version__}")
    subparsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        subparser = subparsers.add_parser(name, help=summary, description=summary)
        if words[:1] == [name]:
            command = import_module(f"labcal.site.commands.{name}")
            command.configure(subparser)
            subparser.set_defaults(run=command.run)
    arguments = parser.parse_args(words)
    return int(arguments.run(arguments))
