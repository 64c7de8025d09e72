"""Finding changes that were made behind labcal's back."""

import hashlib
from collections.abc import Iterator

from django.utils.translation import gettext as _

from labcal.audit.models import Entry, Head, StoredFile


def faults() -> Iterator[str]:
    yield from _chain_faults()
    yield from _file_faults()


def _chain_faults() -> Iterator[str]:
    head = Head.objects.first() or Head()
    number, previous = 0, ""
    for entry in Entry.objects.filter(number__lte=head.number).iterator():
        if entry.number != number + 1:
            yield _("Audit entry %(number)s was removed.") % {"number": number + 1}
        elif entry.hash != entry.hash_after(previous):
            yield _("Audit entry %(number)s was changed.") % {"number": entry.number}
        number, previous = entry.number, entry.hash
    if (number, previous) != (head.number, head.hash):
        yield _("The audit trail should end at entry %(number)s, and does not.") % {"number": head.number}


def _file_faults() -> Iterator[str]:
    """Each file against the hash in its audit entry, which the chain protects."""
    for entry in Entry.objects.filter(record_type=StoredFile._meta.label_lower).iterator():
        file = StoredFile.objects.filter(pk=entry.record_id).first()
        if file is None:
            yield _("The file %(name)s was removed.") % {"name": entry.after.get("name")}
        elif not hashlib.sha256(file.content).hexdigest() == file.sha256 == entry.after.get("sha256"):
            yield _("The file %(name)s was changed.") % {"name": file.name}
