"""Many certificates as one ZIP file."""

import re
import tempfile
import zipfile
from typing import IO

from django.db.models import QuerySet

from labcal.certificates.models import Certificate


def archive_of(certificates: QuerySet[Certificate]) -> IO[bytes]:
    """Built on disk, a few at a time. Those that no longer hold go in a folder named for their state."""
    file = tempfile.TemporaryFile()  # noqa: SIM115 (the response closes it)
    taken = set()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for certificate in certificates.select_related("file", "dcc").order_by("pk").iterator(chunk_size=20):
            name = re.sub(r"[^\w.-]+", "-", certificate.number).strip(".-")
            if name.casefold() in taken:
                name = f"{name} ({certificate.pk})"
            taken.add(name.casefold())
            folder = "" if certificate.state == Certificate.State.VALID else f"{certificate.get_state_display()}/"
            for stored, suffix in ((certificate.file, "pdf"), (certificate.dcc, "xml")):
                if stored:
                    archive.writestr(f"{folder}{name}.{suffix}", bytes(stored.content))
    file.seek(0)
    return file
