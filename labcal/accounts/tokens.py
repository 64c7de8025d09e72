"""API tokens. They are long and random, so a plain hash is enough to keep them by."""

import hashlib
import secrets

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from labcal.accounts.models import Token, User
from labcal.audit.services import log, service

PREFIX = "labcal_"


def _hash(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


@service
def issue_token(user: User) -> str:
    """For the command line, whose operator holds the whole installation. The token cannot be read again."""
    if not user.is_active:
        raise ValidationError(
            _("%(login)s may not log in, so a token would not work. Ask an administrator to allow it.")
            % {"login": user.username}
        )
    secret = PREFIX + secrets.token_urlsafe(32)
    token = Token.objects.create(user=user, sha256=_hash(secret))
    log(user, gettext_noop("API token issued"), by=None, after={"token": token.pk})
    return secret


@service
def revoke_tokens(user: User) -> int:
    tokens = user.tokens.filter(is_revoked=False)
    if revoked := list(tokens.values_list("pk", flat=True)):
        tokens.update(is_revoked=True)
        log(user, gettext_noop("API tokens revoked"), by=None, after={"tokens": revoked})
    return len(revoked)


def holder_of(secret: str) -> User | None:
    return User.objects.filter(is_active=True, tokens__sha256=_hash(secret), tokens__is_revoked=False).first()
