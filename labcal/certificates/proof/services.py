from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from labcal.accounts.access import require_role
from labcal.accounts.models import Laboratory, Role, User
from labcal.audit.services import log, service
from labcal.certificates.proof.identity import Signer
from labcal.certificates.proof.keys import keep, read_key


@service
def install_key(content: bytes, password: str, *, by: User) -> Signer:
    """The audit trail keeps the signer's name and fingerprint, and never the key or its password."""
    require_role(by, Role.ADMINISTRATOR)
    if settings.LABCAL_SIGNING_KEY:
        raise ValidationError(_("The setting LABCAL_SIGNING_KEY names the key. Remove it to install one here."))
    key = read_key(content, password)
    key.check_in_force()
    facts = {"signer": key.signer.name, "fingerprint": key.signer.fingerprint}
    log(Laboratory.get(), gettext_noop("Signing key installed"), by=by, after=facts)
    keep(key, replace=True)
    return key.signer
