"""`labcal audit`: verify the audit chain and the hash of every stored file."""

from argparse import ArgumentParser, Namespace

from labcal.site.bootstrap import open_laboratory


def configure(parser: ArgumentParser) -> None:
    """The command takes no arguments."""


def run(arguments: Namespace) -> int:
    open_laboratory()

    from labcal.audit.models import Entry, StoredFile
    from labcal.audit.verification import faults

    found = list(faults())
    print(
        "\n".join(found) or f"{Entry.objects.count()} audit entries and {StoredFile.objects.count()} files are intact."
    )
    return 1 if found else 0
