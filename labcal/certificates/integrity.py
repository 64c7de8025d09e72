"""What `labcal audit` checks of certificates. A file swapped for another shows as a changed row."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from labcal.audit.services import snapshot
from labcal.audit.verification import check, differences
from labcal.certificates.models import Certificate


@check
def certificates() -> Iterator[str]:
    return differences(Certificate.objects.all(), snapshot, _("Certificate %(number)s"))
