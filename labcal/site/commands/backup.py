"""`labcal backup`: the whole laboratory in one file, while it works."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from labcal.site.bootstrap import back_up, find_laboratory


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="an earlier backup of this name is replaced")


def run(arguments: Namespace) -> int:
    find_laboratory()
    back_up(arguments.file)
    return 0
