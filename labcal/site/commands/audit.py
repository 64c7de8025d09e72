"""`labcal audit`: verify the audit chain, and the records that certificates rest on against it."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace

from django.utils import translation

from labcal.language import message
from labcal.site.bootstrap import open_laboratory
from labcal.site.terminal import terminal_language, worded


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--head", type=_head, metavar="NUMBER:HASH", help="a head that an earlier audit printed")


def _head(text: str) -> dict[str, object]:
    if not (parts := re.fullmatch(r"(\d{1,18}):([0-9a-f]{64})", text.strip().lower())):
        raise ArgumentTypeError("give the entry's number, a colon and the 64 digits of its hash")
    return {"number": int(parts[1]), "hash": parts[2]}


def run(arguments: Namespace) -> int:
    open_laboratory()

    from labcal.audit.models import Head, StoredFile
    from labcal.audit.verification import faults, holds

    # Read first, so that the head that is printed is one that the checks have covered.
    head, files = Head.objects.first() or Head(), StoredFile.objects.count()
    is_intact = True
    if arguments.head and not holds(Head(**arguments.head)):
        text = message("The trail does not hold that head: it was rewritten, or is older than that head.")
        print(worded(text))
        is_intact = False
    with translation.override(terminal_language()):
        for fault in faults():
            print(fault)
            is_intact = False
    if not is_intact:
        return 1
    print(
        worded(message("%(entries)s audit entries and %(files)s files are intact.", entries=head.number, files=files))
    )
    print(worded(message("Keep this head elsewhere, for --head: %(head)s", head=f"{head.number}:{head.hash}")))
    return 0
