"""`labcal restore`: a backup into an empty installation."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from labcal.language import message
from labcal.site.backup.archive import BackupError
from labcal.site.bootstrap import open_home
from labcal.site.database import open_database
from labcal.site.terminal import worded


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="what `labcal backup` wrote")


def run(arguments: Namespace) -> int:
    open_home()
    open_database()

    from labcal.site.backup.restoring import restore_backup

    try:
        manifest = restore_backup(arguments.file)
    except BackupError as refusal:
        raise SystemExit(worded(refusal.text)) from refusal
    text = message("The laboratory is restored as it was at %(time)s. `labcal audit` checks it.", time=manifest.made_at)
    print(worded(text))
    return 0
