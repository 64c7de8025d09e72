"""`labcal audit`: verify the audit chain and the hash of every stored file."""

from argparse import ArgumentParser, Namespace

from django.utils import translation

from labcal.language import message
from labcal.site.bootstrap import open_laboratory
from labcal.site.terminal import terminal_language, worded


def configure(parser: ArgumentParser) -> None:
    """The command takes no arguments."""


def run(arguments: Namespace) -> int:
    open_laboratory()

    from labcal.audit.models import Entry, StoredFile
    from labcal.audit.verification import faults

    with translation.override(terminal_language()):
        found = list(faults())
    intact = message(
        "%(entries)s audit entries and %(files)s files are intact.",
        entries=Entry.objects.count(),
        files=StoredFile.objects.count(),
    )
    print("\n".join(found) or worded(intact))
    return 1 if found else 0
